//! Bands written in one cell: `1,000,001 - 2,500,000`, `up to 500k`, `> 10m`.

use crate::notation::numeral::{Numeral, plain};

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
const ABOVE: [&str; 17] = [
    "unlimited xs",
    "illimité xs",
    "unbegrenzt xs",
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
