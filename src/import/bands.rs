//! Bands written in one cell: `1,000,001 - 2,500,000`, `up to 500k`, `> 10m`.

use crate::notation::numeral::{Numeral, plain};
use crate::records::{Records, Role, Values};
use std::collections::HashMap;

const BELOW: [&str; 15] = [
    "<=",
    "<",
    "≤",
    "up to",
    "upto",
    "to",
    "under",
    "below",
    "less than",
    "jusqu'à",
    "jusqu'a",
    "moins de",
    "bis zu",
    "bis",
    "unter",
];
const ABOVE: [&str; 14] = [
    ">=",
    ">",
    "≥",
    "over",
    "above",
    "more than",
    "from",
    "plus de",
    "au-delà de",
    "à partir de",
    "über",
    "ueber",
    "mehr als",
    "ab",
];
const AND_ABOVE: [&str; 9] =
    ["+", "and over", "and above", "and up", "or more", "et plus", "und mehr", "und darüber", "plus"];
const BETWEEN: [&str; 9] = [" to ", " à ", " a ", " bis ", " and ", " et ", "..", ";", "-"];

/// The texts of a band's lower and upper edge. An open top is empty.
pub fn split(cell: &str) -> Option<[String; 2]> {
    let text = cell.chars().map(plain).collect::<String>().to_lowercase();
    let text = text.trim_matches(['[', ']', '(', ')', ' ']);
    let edge = |text: &str| {
        let text = text.trim_matches(['<', '>', '=', '≤', '≥', ' ']);
        Numeral::read(text).filter(|numeral| numeral.value() >= 0.0 && numeral.power >= 0).map(|_| text.to_owned())
    };
    let between = || {
        let text = ["from ", "de ", "von ", "between ", "entre ", "über ", "over ", "above ", "plus de "]
            .iter()
            .find_map(|word| text.strip_prefix(word))
            .unwrap_or(text);
        let (lower, upper) = BETWEEN.iter().find_map(|word| text.split_once(word))?;
        let open = is_open_top(upper.trim());
        let (mut lower, upper) = (edge(lower)?, if open { String::new() } else { edge(upper)? });
        // In "1 - 2.5m" the suffix serves both edges.
        if let (Some(low), Some(high)) = (Numeral::read(&lower), Numeral::read(&upper))
            && low.power == 0
            && high.power > 0
        {
            if low.value() * 10f64.powi(high.power) < high.value() {
                lower += &upper[upper.rfind(|c: char| c.is_ascii_digit())? + 1..];
            }
            // In "500 - 1m" the lower edge is in thousands.
            else if high.power == 6 && (10.0..1000.0).contains(&low.value()) && 1e3 * low.value() < high.value() {
                lower += "k";
            }
        }
        Some([lower, upper])
    };
    let below = || Some(["0".into(), BELOW.iter().find_map(|word| edge(text.strip_prefix(word)?))?]);
    let above = || {
        let leading = ABOVE.iter().find_map(|word| edge(text.strip_prefix(word)?));
        Some([leading.or_else(|| AND_ABOVE.iter().find_map(|word| edge(text.strip_suffix(word)?)))?, String::new()])
    };
    between().or_else(below).or_else(above)
}

/// Whether a cell stands where the top band has no upper edge.
pub fn is_open_top(cell: &str) -> bool {
    ["∞", "inf", "max", "unlimited", ">", "above", "over", "more"]
        .iter()
        .chain(&AND_ABOVE)
        .any(|word| word.eq_ignore_ascii_case(cell))
}

pub fn is_range(cell: &str) -> bool {
    split(cell).is_some()
}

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
