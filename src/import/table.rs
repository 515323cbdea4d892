//! Gathers the wanted columns of a sheet, as compact text.

use super::layout::Layout;
use super::limits;
use super::screening::is_total_label;
use super::sheet::{Sheet, trim};
use crate::error::{Result, ensure};
use crate::progress::Progress;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};

/// The cells of one column, end to end in one string.
#[derive(Debug, Default)]
pub struct Cells {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    pub fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[row] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|row| self.get(row))
    }
}

impl<T: AsRef<str>> FromIterator<T> for Cells {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut cells = Self::default();
        items.into_iter().for_each(|cell| cells.push(cell.as_ref()));
        cells
    }
}

/// What a whole row looks like, including the columns that are not gathered.
#[derive(Debug, Clone, Copy, Default)]
pub struct Look {
    pub filled: u16,
    /// Some cell says "Total" or the like.
    pub says_total: bool,
    /// The first filled cell does.
    pub opens_with_total: bool,
    pub repeats_header: bool,
    /// It has cells to the right of the header.
    pub overflows: bool,
}

#[derive(Debug, Default)]
pub struct Table {
    pub lines: Vec<u32>,
    pub fingerprints: Vec<u64>,
    pub looks: Vec<Look>,
    /// The whole text of the rows that may be notes, by row.
    pub remarks: BTreeMap<usize, String>,
    pub columns: BTreeMap<usize, Cells>,
}

impl Table {
    pub fn gather(sheet: &Sheet, layout: &Layout, wanted: &[usize], progress: &Progress) -> Result<Self> {
        let capacity = sheet.line_count().min(limits::ROWS);
        let mut columns: Vec<(usize, Cells)> = wanted
            .iter()
            .map(|column| (*column, Cells { text: String::new(), ends: Vec::with_capacity(capacity) }))
            .collect();
        let mut table = Self::default();
        let (first_line, width) = (layout.first_line(), layout.headings.len());
        sheet.scan(progress, |line, record| {
            let (mut look, mut numeric) = (Look::default(), false);
            for (column, cell) in record.iter().map(trim).enumerate().filter(|(_, cell)| !cell.is_empty()) {
                let total = is_total_label(cell);
                look.says_total |= total;
                look.opens_with_total |= total && look.filled == 0;
                look.overflows |= column >= width;
                look.filled += 1;
                numeric |= cell.as_bytes()[0].is_ascii_digit();
            }
            if line < first_line || look.filled == 0 {
                return Ok(true);
            }
            ensure!(table.lines.len() < limits::ROWS, "{} has more than the limit of 10 million rows.", sheet.file);
            if !numeric {
                look.repeats_header = layout.header.iter().any(|row| record.iter().map(trim).eq(row.cells.iter()));
                if table.remarks.len() < 1000 {
                    table.remarks.insert(table.lines.len(), record.iter().collect::<Vec<_>>().join(" "));
                }
            }
            for (column, cells) in &mut columns {
                cells.push(trim(record.get(*column).unwrap_or_default()));
            }
            let mut hasher = DefaultHasher::new();
            hasher.write(record.as_slice().as_bytes());
            hasher.write_u64(record.iter().fold(0, |lengths: u64, cell| lengths.rotate_left(5) ^ cell.len() as u64));
            table.fingerprints.push(hasher.finish());
            table.lines.push(line);
            table.looks.push(look);
            Ok(true)
        })?;
        table.columns = columns.into_iter().collect();
        Ok(table)
    }
}
