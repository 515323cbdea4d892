//! Gathers the wanted columns of a sheet, with what each whole row looks like.

use super::gathered::{Form, Gathered};
use super::layout::Layout;
use super::totals::{is_bare_total, is_total_label};
use crate::error::{Result, ensure};
use crate::import::cells::scan::Piece;
use crate::import::cells::sheet::Sheet;
use crate::import::limits;
use crate::progress::Progress;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};

const MOST_REMARKS: usize = 1000;

/// What a whole row looks like, including the columns that are not gathered.
#[derive(Debug, Clone, Copy, Default)]
pub struct Look {
    pub filled: u16,
    pub total: TotalLabel,
    pub oddity: Option<Oddity>,
}

/// Whether a cell says "Total" or the like, in rising order of how surely that makes the row one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TotalLabel {
    #[default]
    None,
    Somewhere,
    /// In the first filled cell.
    Opens,
    /// Which says nothing else.
    OpensBare,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Oddity {
    RepeatsHeader,
    /// It has cells to the right of the header.
    Overflows,
}

impl Look {
    #[inline]
    fn of(row: &[&str], width: usize) -> Self {
        let mut look = Self::default();
        for (column, cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let is_number = cell.as_bytes()[0].is_ascii_digit() && cell.as_bytes()[cell.len() - 1].is_ascii_digit();
            if !is_number && is_total_label(cell) {
                look.total = match look.filled {
                    0 if is_bare_total(cell) => TotalLabel::OpensBare,
                    0 => TotalLabel::Opens,
                    _ => look.total.max(TotalLabel::Somewhere),
                };
            }
            if column >= width {
                look.oddity = Some(Oddity::Overflows);
            }
            look.filled += 1;
        }
        look
    }
}

#[derive(Debug, Default)]
pub struct Table {
    pub lines: Vec<u32>,
    pub fingerprints: Vec<u64>,
    pub looks: Vec<Look>,
    /// The whole text of the rows that may be notes, by row.
    pub remarks: BTreeMap<usize, String>,
    pub columns: BTreeMap<usize, Gathered>,
}

impl Table {
    pub fn gather(sheet: &Sheet, layout: &Layout, wanted: &BTreeMap<usize, Form>, progress: &Progress) -> Result<Self> {
        let of = |piece: Piece| Self::of_piece(sheet, piece, layout, wanted, progress);
        progress.begin(sheet.whole().text.len());
        let pieces = sheet.pieces();
        let mut table =
            Self::with_room(wanted, pieces.iter().map(|piece| piece.lines).sum::<usize>().min(limits::ROWS));
        let mut parts = Vec::new();
        for batch in pieces.chunks(12).chain([&[][..]]) {
            // One batch is put in place while the next is scanned.
            let scan = || batch.par_iter().with_max_len(1).map(|piece| of(*piece)).collect::<Result<Vec<_>>>();
            let ((), scanned) = rayon::join(|| parts.into_iter().for_each(|part| table.append(part)), scan);
            // The fault may be a cut inside a cell. One scan from the start tells.
            let Ok(scanned) = scanned else {
                progress.begin(sheet.whole().text.len());
                return of(sheet.whole());
            };
            parts = scanned;
            check_rows(sheet, table.lines.len())?;
        }
        Ok(table)
    }

    fn with_room(wanted: &BTreeMap<usize, Form>, rows: usize) -> Self {
        Self {
            lines: Vec::with_capacity(rows),
            fingerprints: Vec::with_capacity(rows),
            looks: Vec::with_capacity(rows),
            remarks: BTreeMap::new(),
            columns: wanted.iter().map(|(column, form)| (*column, Gathered::with_room(*form, rows))).collect(),
        }
    }

    fn append(&mut self, part: Self) {
        let (rows, room) = (self.lines.len(), MOST_REMARKS - self.remarks.len());
        self.remarks.extend(part.remarks.into_iter().take(room).map(|(row, text)| (rows + row, text)));
        self.lines.extend(part.lines);
        self.fingerprints.extend(part.fingerprints);
        self.looks.extend(part.looks);
        for (column, more) in part.columns {
            self.columns.entry(column).or_default().append(&more, rows);
        }
    }

    fn of_piece(
        sheet: &Sheet,
        piece: Piece,
        layout: &Layout,
        wanted: &BTreeMap<usize, Form>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut table = Self::with_room(wanted, piece.lines);
        let mut columns: Vec<(usize, Gathered)> = std::mem::take(&mut table.columns).into_iter().collect();
        let first_line = layout.first_line();
        let hashing = foldhash::quality::FixedState::default();
        sheet.scan(piece, progress, |line, row| {
            let mut look = Look::of(row, layout.headings.len());
            if line < first_line || look.filled == 0 {
                return Ok(true);
            }
            if !row.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit())) {
                if layout.header.iter().any(|header| header.cells == row) {
                    look.oddity = Some(Oddity::RepeatsHeader);
                }
                if table.remarks.len() < MOST_REMARKS {
                    table.remarks.insert(table.lines.len(), row.join(" "));
                }
            }
            for (column, cells) in &mut columns {
                cells.push(table.lines.len(), row.get(*column).copied().unwrap_or_default());
            }
            let mut hasher = hashing.build_hasher();
            row.iter()
                .enumerate()
                .filter(|(column, _)| Some(*column) != layout.counter)
                .for_each(|(_, cell)| hasher.write(cell.as_bytes()));
            table.fingerprints.push(hasher.finish());
            table.lines.push(line);
            table.looks.push(look);
            check_rows(sheet, table.lines.len()).map(|()| true)
        })?;
        table.columns = columns.into_iter().collect();
        Ok(table)
    }
}

#[inline]
fn check_rows(sheet: &Sheet, rows: usize) -> Result<()> {
    ensure!(rows <= limits::ROWS, "{} has more than the limit of 10 million rows.", sheet.file);
    Ok(())
}
