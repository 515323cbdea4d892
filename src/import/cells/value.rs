//! Whether a cell holds a value, as opposed to a name.

use super::{bands, dates};
use crate::notation::numeral::Numeral;

/// Whether a cell reads as a number, a date or a band.
pub fn is_value(cell: &str) -> bool {
    let cell = cell.trim();
    let number =
        || Numeral::read(cell).is_some_and(|n| n.value() != 0.0 || !cell.contains("000") || cell.starts_with("0."));
    cell.len() < 60
        && cell.contains(|c: char| c.is_numeric())
        && (number() || dates::is_date(cell) || bands::is_range(cell))
}
