//! Bands written in one cell: `1,000,001 - 2,500,000`, `up to 500k`, `> 10m`.

use crate::notation::numeral::{Numeral, plain};
use crate::vocabulary::Sense;

/// The texts of a band's lower and upper edge. An open top is empty.
pub fn split(cell: &str) -> Option<[String; 2]> {
    let text = cell.chars().map(plain).collect::<String>().to_lowercase();
    // In an interval such as "(700, 1,400]" the comma before a space parts the edges.
    let is_interval = text.starts_with(['[', ']', '(']) && text.ends_with(['[', ']', ')']);
    let text = if is_interval { text.replacen(", ", ";", 1) } else { text };
    let text = text.trim_matches(['[', ']', '(', ')', ' ']);
    let edge = |text: &str| {
        let text = text.trim_matches(['<', '>', '=', '≤', '≥', ' ']);
        Numeral::read(text).filter(|numeral| numeral.value() >= 0.0 && numeral.power >= 0).map(|_| text.to_owned())
    };
    let between = || {
        let text = Sense::From.terms().find_map(|word| text.strip_prefix(word)?.strip_prefix(' ')).unwrap_or(text);
        let by_words = Sense::To
            .terms()
            .filter(|word| text.contains(word))
            .filter_map(|word| text.split_once(&format!(" {word} ")));
        let by_signs = ["..", ";", "-", "~", "≤", "<"].iter().filter_map(|sign| text.split_once(sign));
        let (lower, upper) = by_words.chain(by_signs).find(|(lower, _)| edge(lower).is_some())?;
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
    let below = || Some(["0".into(), Sense::Below.terms().find_map(|word| edge(text.strip_prefix(word)?))?]);
    let above = || {
        let leading = Sense::Above.terms().find_map(|word| edge(text.strip_prefix(word)?));
        Some([
            leading.or_else(|| Sense::AndAbove.terms().find_map(|word| edge(text.strip_suffix(word)?)))?,
            String::new(),
        ])
    };
    between().or_else(below).or_else(above)
}

/// Whether a cell stands where the top band has no upper edge.
pub fn is_open_top(cell: &str) -> bool {
    ["∞", "inf", "max", "unlimited", ">", "above", "over", "more"]
        .into_iter()
        .chain(Sense::AndAbove.terms())
        .chain(Sense::Above.terms())
        .any(|word| word.eq_ignore_ascii_case(cell))
}

pub fn is_range(cell: &str) -> bool {
    cell.contains(char::is_numeric) && !cell.bytes().all(|byte| byte.is_ascii_digit()) && split(cell).is_some()
}
