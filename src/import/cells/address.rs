//! Where cells are on a sheet, written as spreadsheets write it.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// Rows and columns count from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Address {
    pub row: u32,
    pub column: u32,
}

impl Address {
    /// From "C7".
    pub fn read(text: &str) -> Option<Self> {
        let (letters, digits) =
            text.split_at(text.find(|c: char| c.is_ascii_digit()).filter(|at| (1..=3).contains(at))?);
        let column = letters.bytes().try_fold(0, |column, letter| {
            letter.is_ascii_uppercase().then(|| 26 * column + u32::from(letter - b'A') + 1)
        })?;
        Some(Self { row: digits.parse::<u32>().ok()?.checked_sub(1)?, column: column - 1 })
    }

    /// A to Z, then AA.
    pub fn letters(column: u32) -> String {
        let last = char::from(b'A' + (column % 26) as u8);
        (column / 26).checked_sub(1).map_or_else(String::new, Self::letters) + &last.to_string()
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", Self::letters(self.column), u64::from(self.row) + 1)
    }
}

/// A rectangle of cells, with both corners.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Area {
    pub first: Address,
    pub last: Address,
}

impl Area {
    pub fn between(one: Address, other: Address) -> Self {
        Self { first: one, last: one }.with(other)
    }

    /// The smallest that holds some cells, if there are any.
    pub fn around(cells: impl IntoIterator<Item = Address>) -> Option<Self> {
        let mut cells = cells.into_iter();
        let first = cells.next()?;
        Some(cells.fold(Self::between(first, first), Self::with))
    }

    fn with(self, cell: Address) -> Self {
        Self {
            first: Address { row: self.first.row.min(cell.row), column: self.first.column.min(cell.column) },
            last: Address { row: self.last.row.max(cell.row), column: self.last.column.max(cell.column) },
        }
    }

    pub fn rows(self) -> RangeInclusive<u32> {
        self.first.row..=self.last.row
    }

    pub fn columns(self) -> RangeInclusive<u32> {
        self.first.column..=self.last.column
    }

    pub fn contains(self, cell: Address) -> bool {
        self.rows().contains(&cell.row) && self.columns().contains(&cell.column)
    }
}

impl std::fmt::Display for Area {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.first == self.last { write!(f, "{}", self.first) } else { write!(f, "{}:{}", self.first, self.last) }
    }
}
