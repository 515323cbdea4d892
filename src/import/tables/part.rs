//! The tables of a sheet, each as a sheet of its own.

use super::block::{Block, blocks, clear_page_numbers};
use super::reshape::reshaped;
use super::series::is_yearly_series;
use crate::error::Result;
use crate::import::ReadOptions;
use crate::import::cells::sheet::Sheet;
use crate::records::TableKind;

/// A longer sheet is a system's export, and is read as one table without holding its cells apart.
const MOST_BYTES: usize = 1 << 21;

pub struct Part<'a> {
    pub sheet: Sheet<'a>,
    /// The table's title among the tables of its sheet, or the sheet's name if it is the only one.
    pub label: String,
    /// Premiums or an index with the years across the columns, and so no claims, whatever its headers say.
    pub is_series: bool,
}

/// The parts of a sheet, as they are to be read for one kind of table.
pub fn parts<'a>(sheet: &'a Sheet, kind: TableKind, options: &ReadOptions) -> Result<Vec<Part<'a>>> {
    let name = sheet.name.clone().unwrap_or_default();
    let whole = |sheet, is_series| Ok(vec![Part { sheet, label: name.clone(), is_series }]);
    if !options.heeds.layouts
        || options.header_line.is_some()
        || !TableKind::ACCOUNT.contains(&kind)
        || sheet.whole().text.len() > MOST_BYTES
    {
        return whole(sheet.borrowed(), false);
    }
    let Ok(mut rows) = sheet.rows() else { return whole(sheet.borrowed(), false) };
    let was_changed = Block::unmerge(&mut rows, &sheet.marks) | clear_page_numbers(&mut rows);
    let mut found = blocks(&rows, &sheet.marks);
    if let [only] = &mut found[..]
        && only.label.is_empty()
    {
        only.label.clone_from(&name);
    }
    let tidied: Vec<Option<Vec<Block>>> = found.iter().map(|block| reshaped(block, kind)).collect();
    // A header that is repeated at each page break starts no new table.
    let goes_on = |block: &Block| {
        block.header.cells == found[0].header.cells
            && block.header.line > found[0].header.line
            && (block.label.is_empty() || block.label == found[0].label)
    };
    if found.iter().skip(1).all(goes_on) && tidied.iter().all(Option::is_none) {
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
            is_series: is_yearly_series(block),
        })
    };
    all.iter().map(part).collect()
}
