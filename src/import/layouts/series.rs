//! What the layouts of yearly series share: which of their rows or columns add up.

use crate::import::tables::totals::{is_total_label, sum_among};
use crate::notation::numeral::Numeral;

/// An empty cell is 0. Where the mark is in doubt, it is taken to set off thousands.
pub fn figure(cell: &str) -> f64 {
    Numeral::read(cell).map_or(0.0, |numeral| numeral.value().max(numeral.with_comma.unwrap_or(0.0)))
}

/// Chooses which of some named series to add up. They are all but their total, or the total alone if the others do not
/// make it up.
pub fn addends(names: &[String], series: &[Vec<f64>]) -> Vec<usize> {
    let all = 0..names.len();
    match (sum_among(series), all.clone().rfind(|at| is_total_label(&names[*at]))) {
        (Some(total), _) => all.filter(|at| *at != total).collect(),
        (None, Some(total)) => vec![total],
        (None, None) => all.collect(),
    }
}
