//! A sheet as the cedant made it, with any cell at hand by its address.

use super::address::Address;
use super::column::Cells;
use super::marks::Marks;
use super::opening::Sheets;
use super::sheet::Sheet;
use crate::error::Result;
use crate::import::{Correction, ReadOptions, Source};
use crate::progress::Progress;
use sha2::{Digest, Sha256};
use std::ops::Range;

#[derive(Debug)]
struct Span {
    row: u32,
    /// Its cells among those of the grid.
    cells: Range<u32>,
}

#[derive(Debug, Default)]
pub struct Grid {
    /// In a workbook.
    pub name: Option<String>,
    pub is_hidden: bool,
    cells: Cells,
    /// The rows that are not blank.
    spans: Vec<Span>,
    /// The columns that have cells.
    pub columns: Range<u32>,
    marks: Marks,
}

/// Every sheet of a file that has cells, the hidden ones last.
pub fn grids(source: &Source, progress: &Progress) -> Result<Vec<Grid>> {
    let with_sheet = |sheet| Source { options: ReadOptions { sheet, ..source.options.clone() }, ..source.clone() };
    let visible = with_sheet(None);
    let sheets = Sheets::untouched(&visible, progress)?;
    let mut grids = sheets.open.iter().map(|sheet| Grid::of(sheet, progress)).collect::<Result<Vec<_>>>()?;
    for name in sheets.hidden {
        // An empty sheet is refused.
        if let Ok(hidden) = Sheets::untouched(&with_sheet(Some(name)), progress) {
            grids.push(Grid { is_hidden: true, ..Grid::of(&hidden.open[0], progress)? });
        }
    }
    Ok(grids)
}

impl Source {
    /// A typed table with one cell changed. Its headers may have changed too, so its columns are found anew.
    pub fn with_typed_cell(&self, at: Address, text: &str) -> Result<Self> {
        let grid = grids(self, &Progress::default())?.swap_remove(0);
        let mut options = self.options.clone();
        options.forget_columns();
        Ok(Self { bytes: grid.text_with(at, text.trim()).into_bytes().into(), options, ..self.clone() })
    }
}

impl Grid {
    pub(super) fn of(sheet: &Sheet, progress: &Progress) -> Result<Self> {
        let mut grid = Self {
            name: sheet.name.clone(),
            columns: sheet.margin..sheet.margin,
            marks: sheet.marks.clone().moved(sheet.margin, 0),
            ..Self::default()
        };
        progress.begin(sheet.whole().text.len());
        sheet.scan(sheet.whole(), progress, |line, cells| {
            if cells.iter().any(|cell| !cell.is_empty()) {
                let start = grid.cells.iter().len() as u32;
                cells.iter().for_each(|cell| grid.cells.push(cell));
                grid.spans.push(Span { row: line - 1, cells: start..start + cells.len() as u32 });
                grid.columns.end = grid.columns.end.max(sheet.margin + cells.len() as u32);
            }
            Ok(true)
        })?;
        Ok(grid)
    }

    fn span(&self, row: u32) -> Range<u32> {
        self.spans.binary_search_by_key(&row, |span| span.row).map_or(0..0, |at| self.spans[at].cells.clone())
    }

    pub fn cell(&self, at: Address) -> &str {
        let place = at.column.checked_sub(self.columns.start).and_then(|column| self.span(at.row).nth(column as usize));
        place.map_or("", |place| self.cells.get(place as usize))
    }

    /// The rows that are not blank.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.spans.iter().map(|span| span.row)
    }

    pub fn height(&self) -> u32 {
        self.rows().next_back().map_or(0, |last| last + 1)
    }

    /// One past the last column of a row.
    pub(super) fn end_of(&self, row: u32) -> u32 {
        self.columns.start + self.span(row).len() as u32
    }

    pub fn is_row_hidden(&self, row: u32) -> bool {
        self.marks.hidden_rows.contains(&row)
    }

    pub fn is_column_hidden(&self, column: u32) -> bool {
        self.marks.hidden_columns.contains(&(column as usize))
    }

    /// The start of the SHA-256 of a row's cells, each followed by a line feed, without the empty ones. Studies store it.
    fn digest(&self, row: u32) -> String {
        let cells = self.span(row).map(|place| self.cells.get(place as usize)).filter(|cell| !cell.is_empty());
        let hash = cells.fold(Sha256::new(), |hash, cell| hash.chain_update(cell).chain_update("\n"));
        hash.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect()
    }

    pub fn correction(&self, cell: Address, now: &str) -> Correction {
        Correction {
            sheet: self.name.clone(),
            cell,
            was: self.cell(cell).into(),
            now: now.trim().into(),
            row_digest: self.digest(cell.row),
        }
    }

    /// Where a correction belongs. In a later edition of the file it follows its row, and lapses if that has changed.
    pub fn locate(&self, correction: &Correction) -> Option<Address> {
        let Address { row, column } = correction.cell;
        let fits = |at: &Address| self.cell(*at) == correction.was && self.digest(at.row) == correction.row_digest;
        let moved =
            || self.rows().map(|row| Address { row, column }).filter(fits).min_by_key(|at| at.row.abs_diff(row));
        (correction.sheet == self.name).then(|| Some(correction.cell).filter(fits).or_else(moved))?
    }

    /// With one cell changed, and tabs between its cells.
    fn text_with(&self, at: Address, text: &str) -> String {
        let mut whole = String::new();
        for row in 0..self.height().max(at.row + 1) {
            let cell = |column| if at == (Address { row, column }) { text } else { self.cell(Address { row, column }) };
            crate::import::Separator::Tab.write_line(&mut whole, (0..self.columns.end.max(at.column + 1)).map(cell));
        }
        whole
    }
}
