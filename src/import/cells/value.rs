//! Whether a cell holds a value, as opposed to a name.

use super::{bands, dates};
use crate::notation::numeral::Numeral;
use std::cell::RefCell;

/// Whether a cell reads as a number, a date or a band.
pub fn is_value(cell: &str) -> bool {
    // Finding the tables of a sheet asks about each cell many times over, so each thread remembers the slow ones.
    const MOST_KEPT: usize = 20_000;
    thread_local!(static KNOWN: RefCell<foldhash::HashMap<String, bool>> = RefCell::default());
    let cell = cell.trim();
    if cell.len() >= 60 || !cell.contains(char::is_numeric) {
        return false;
    }
    if !cell.starts_with('0') && cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return true;
    }
    KNOWN.with_borrow_mut(|known| {
        if known.len() > MOST_KEPT {
            known.clear();
        }
        known.get(cell).copied().unwrap_or_else(|| *known.entry(cell.into()).or_insert(reads_as_value(cell)))
    })
}

fn reads_as_value(cell: &str) -> bool {
    let number =
        || Numeral::read(cell).is_some_and(|n| n.value() != 0.0 || !cell.contains("000") || cell.starts_with("0."));
    number() || dates::is_date(cell) || bands::is_range(cell)
}
