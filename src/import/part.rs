//! The tables of a sheet, each as a sheet of its own.

use super::cells::row::Row;
use super::cells::sheet::Sheet;
use super::doubts::Doubts;
use super::layouts::{is_yearly_series, tidied};
use super::source::ReadOptions;
use super::tables::block::{Block, Search, blocks, clear_page_numbers, is_header, names_something};
use crate::error::Result;
use crate::records::TableKind;

/// A longer sheet is most often a system's export, so its cells are held apart only once that is seen to be needed.
const LONG: usize = 1 << 21;

pub struct Part<'a> {
    pub sheet: Sheet<'a>,
    /// The table's title among the tables of its sheet, or the sheet's name if it is the only one.
    pub label: String,
    /// The label of the table that it was cut from, if it was.
    pub outer_label: String,
    /// It holds premiums or an index with the years across the columns, and so no claims, whatever its headers say.
    pub is_series: bool,
}

/// The parts of a sheet, as they are to be read for one kind of table.
pub fn parts<'a>(
    sheet: &'a Sheet,
    kind: TableKind,
    options: &ReadOptions,
    doubts: &mut Doubts,
) -> Result<Vec<Part<'a>>> {
    let name = sheet.name.clone().unwrap_or_default();
    let whole = |sheet, is_series| Ok(vec![Part { sheet, label: name.clone(), outer_label: String::new(), is_series }]);
    let is_sought = options.heeds.layouts && options.header_line.is_none() && TableKind::ACCOUNT.contains(&kind);
    if !is_sought || (sheet.whole().text.len() > LONG && (!options.heeds.doubts || is_one_tidy_table(sheet, kind))) {
        return whole(sheet.borrowed(), false);
    }
    let Ok(mut rows) = sheet.rows() else { return whole(sheet.borrowed(), false) };
    let was_changed = Block::unmerge(&mut rows, &sheet.marks) | clear_page_numbers(&mut rows);
    let search = if options.heeds.doubts { Search::ByShapeToo } else { Search::ByHeaders };
    let mut found = blocks(&rows, &sheet.marks, search);
    if let [only] = &mut found[..]
        && (only.label.is_empty() || (search == Search::ByShapeToo && !names_something(&only.label)))
    {
        only.label.clone_from(&name);
    }
    let tidied: Vec<Option<Vec<Block>>> = found.iter().map(|block| tidied(block, kind, search, doubts)).collect();
    if are_pages_of_one(&found) && tidied.iter().all(Option::is_none) {
        let sheet =
            if was_changed { sheet.with_rows(&rows, sheet.marks.hidden_columns.clone())? } else { sheet.borrowed() };
        return whole(sheet, found.first().is_some_and(is_yearly_series));
    }
    let all: Vec<Block> =
        found.into_iter().zip(tidied).flat_map(|(block, tidied)| tidied.unwrap_or(vec![block])).collect();
    let part = |block: &Block| {
        Ok(Part {
            sheet: sheet.with_rows(&block.rows(), block.hidden_columns.clone())?,
            label: if all.len() == 1 { name.clone() } else { block.label.clone() },
            outer_label: block.outer_label.clone(),
            is_series: is_yearly_series(block),
        })
    };
    all.iter().map(part).collect()
}

/// A header that is repeated at each page break starts no new table.
fn are_pages_of_one(blocks: &[Block]) -> bool {
    let goes_on = |block: &Block| {
        block.header.cells == blocks[0].header.cells
            && block.header.line > blocks[0].header.line
            && (block.label.is_empty() || block.label == blocks[0].label)
    };
    blocks.iter().skip(1).all(goes_on)
}

/// Whether a long sheet opens with one tidy table, and no later row is another header or a title.
fn is_one_tidy_table(sheet: &Sheet, kind: TableKind) -> bool {
    let first = blocks(&sheet.head, &sheet.marks, Search::ByShapeToo);
    let is_tidy = |block: &Block| tidied(block, kind, Search::ByShapeToo, &mut Doubts::default()).is_none();
    let is_its_header = |row: &Row| first.first().is_some_and(|block| block.header.cells == row.cells);
    let opens_another = |row: &Row| !is_its_header(row) && (row.filled() == 1 || is_header(row));
    sheet.marks.merges.is_empty()
        && are_pages_of_one(&first)
        && first.iter().all(is_tidy)
        && !sheet.odd_rows().iter().any(opens_another)
}
