//! Completes the edges of bands from their neighbours.

use crate::records::{Records, Role, Values};
use std::collections::HashMap;

/// Ends each band that is given by its lower edge alone where the next starts.
fn end_at_next(records: &mut Records) {
    if !records.has(Role::Lower) {
        return;
    }
    let group = |row: usize| [Role::Cedant, Role::Class, Role::Currency].map(|role| records.code(role, row));
    let next = |row: usize| {
        (row + 1 < records.len() && group(row) == group(row + 1))
            .then(|| records.number(Role::Lower, row + 1))
            .flatten()
            .filter(|edge| Some(*edge) > records.number(Role::Lower, row))
    };
    let upper = (0..records.len()).map(|row| next(row).unwrap_or(f64::NAN)).collect();
    records.set(Role::Upper, records.header(Role::Lower).to_owned(), Values::Numbers(upper));
}

/// Starts each band that is given by its upper edge alone where the one before it ends.
pub fn chain_edges(records: &mut Records) {
    if records.numbers(Role::Upper).next().is_none() {
        return end_at_next(records);
    }
    let mut lower: Vec<f64> =
        (0..records.len()).map(|row| records.number(Role::Lower, row).unwrap_or(f64::NAN)).collect();
    let upper = |row: usize| records.number(Role::Upper, row).unwrap_or(f64::INFINITY);
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for row in 0..records.len() {
        groups
            .entry([Role::Cedant, Role::Class, Role::Currency].map(|role| records.code(role, row)))
            .or_default()
            .push(row);
    }
    for rows in groups.values_mut() {
        rows.sort_by(|a, b| upper(*a).total_cmp(&upper(*b)));
        let mut previous = 0.0;
        for same in rows.chunk_by(|a, b| upper(*a) == upper(*b)) {
            // "Up to 1m" after "up to 500k" starts at 500k, not at 0.
            for &row in same.iter().filter(|row| lower[**row].is_nan() || lower[**row] == 0.0).collect::<Vec<_>>() {
                lower[row] = previous;
            }
            previous = upper(same[0]);
        }
    }
    let header = records.header(if records.has(Role::Lower) { Role::Lower } else { Role::Upper }).to_owned();
    records.set(Role::Lower, header, Values::Numbers(lower));
}
