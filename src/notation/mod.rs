//! Numbers in the trade's notation, for fields, flags, tables and sentences.

pub mod numeral;

use crate::error::{Result, ensure, unusable};
use crate::numerics::elementary::round_significant;
use numeral::Numeral;
use std::collections::BTreeMap;

/// Stands where there is no number to show.
pub const BLANK: &str = "–";

/// A typed amount or share: `2.5m`, `750k`, `4,000,000`, `0.7`, `70%`.
pub fn parse(text: &str) -> Result<f64> {
    let numeral =
        Numeral::read(text).ok_or_else(|| unusable!("\"{text}\" is not a number such as 2.5m, 750k or 65%."))?;
    Ok(numeral.value())
}

/// 5% or 0.05. A bare 5 is refused, as it would be 500%.
pub fn parse_share(text: &str) -> Result<f64> {
    let share = parse(text)?;
    ensure!(share.abs() < 1.0 || text.contains('%'), "Write {text} as {text}%, or as a fraction.");
    Ok(share)
}

/// A list of numbers separated by commas, semicolons or spaces.
pub fn parse_list(text: &str) -> Result<Vec<f64>> {
    text.replace(" %", "%").split([',', ';', ' ', '\t']).filter(|item| !item.is_empty()).map(parse).collect()
}

/// Years with their values: `2024=100, 2025=104`, or two columns pasted from a spreadsheet.
pub fn parse_yearly(text: &str) -> Result<BTreeMap<i16, f64>> {
    let words: Vec<&str> =
        text.split([',', ';', '=', ':', ' ', '\t', '\r', '\n']).filter(|word| !word.is_empty()).collect();
    let pair = |pair: &[&str]| {
        let year = pair[0].parse().ok().filter(|year| (1800..2200).contains(year));
        let (year, value) = year.zip(pair.get(1)).ok_or_else(|| {
            unusable!("Write each year with its value, without thousands separators: 2024=500k, 2025=750k.")
        })?;
        Ok((year, parse(value)?))
    };
    words.chunks(2).map(pair).collect()
}

/// `decimals` places, with thousands separators.
pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return BLANK.into();
    }
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::from(if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) { "-" } else { "" });
    for (i, digit) in whole.chars().enumerate() {
        if i > 0 && (whole.len() - i) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

/// At least `digits` significant digits; in powers of ten when very large or small.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return fixed(value, 0);
    }
    if !(1e-6..1e15).contains(&value.abs()) {
        return format!("{value:.*e}", digits.min(3) - 1);
    }
    let magnitude = round_significant(value, digits).abs().log10().floor();
    fixed(value, (digits as f64 - 1.0 - magnitude).max(0.0) as usize)
}

/// Up to `digits` significant digits, without trailing zeros.
pub fn trimmed(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

/// `1,234,567`; small amounts keep four digits.
pub fn amount(value: f64) -> String {
    trimmed(value, 4)
}

fn suffixed(value: f64, digits: usize) -> String {
    let size = round_significant(value.abs(), digits);
    let (unit, suffix) =
        [(1e9, "bn"), (1e6, "m"), (1e3, "k")].into_iter().find(|(unit, _)| size >= *unit).unwrap_or((1.0, ""));
    trimmed(value / unit, digits) + if value.is_finite() { suffix } else { "" }
}

/// `2.5m`, `750k`: three digits at most.
pub fn compact(value: f64) -> String {
    suffixed(value, 3)
}

/// An amount as one would type it: short where that loses nothing.
pub fn typed(value: f64) -> String {
    let short = suffixed(value, 4);
    if parse(&short) == Ok(value) { short } else { trimmed(value, 10) }
}

/// `12.3%`, `0.456%`: three significant digits.
pub fn percent(share: f64) -> String {
    match share {
        _ if !share.is_finite() => BLANK.into(),
        _ if share > 0.0 && share < 1e-6 => "<0.0001%".into(),
        _ if share.abs() < 1e-6 => "0%".into(),
        _ => significant(100.0 * share, 3) + "%",
    }
}

/// `3%`, `62.5%`: a share as one would type it.
pub fn typed_percent(share: f64) -> String {
    trimmed(100.0 * share, 6) + "%"
}

/// `40%`: a share to the nearest point, for a sentence.
pub fn rough_percent(share: f64) -> String {
    fixed(100.0 * share, 0) + "%"
}

/// `+2.7%`, `-12.0%`: a change, to a tenth of a point.
pub fn signed_percent(change: f64) -> String {
    let text = fixed(100.0 * change, 1);
    if change >= 0.0005 { format!("+{text}%") } else { text + "%" }
}

/// `0.425`, `<0.001`: a p-value in a table.
pub fn p_value(chance: f64) -> String {
    if chance < 0.001 { "<0.001".into() } else { fixed(chance, 3) }
}

/// `p = 0.425`, `p < 0.001`: a p-value in a sentence.
pub fn p_in_words(chance: f64) -> String {
    let value = p_value(chance);
    value.strip_prefix('<').map_or(format!("p = {value}"), |bound| format!("p < {bound}"))
}

/// `1 claim`, `1,823 claims`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// `a, b and c`; a long list ends with how many more there are.
pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > 9 {
        let more = items.split_off(8).len();
        items.push(format!("{} more", fixed(more as f64, 0)));
    }
    match items.split_last() {
        Some((last, before)) if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}

/// The name, or the first of `name (2)`, `name (3)` and so on that is not taken.
pub fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = (1..).map(|number| if number == 1 { name.into() } else { format!("{name} ({number})") });
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

/// The values of `name=value` pairs such as `b=0.07,g=650`, in the order of `names`.
pub fn parse_named(text: &str, names: &[&str]) -> Result<Vec<f64>> {
    let pairs: Vec<_> = text.split([',', ';']).map(|pair| pair.split_once('=').unwrap_or_default()).collect();
    let value = |name: &&str| match pairs.iter().find(|(key, _)| key.trim().eq_ignore_ascii_case(name)) {
        Some((_, value)) if pairs.len() == names.len() => parse(value),
        _ => Err(unusable!("\"{text}\" should have the form {}=….", names.join("=…,"))),
    };
    names.iter().map(value).collect()
}

/// A parameter's name as it is printed.
pub fn symbol(name: &str) -> &str {
    match name {
        "alpha" => "α",
        "mu" => "μ",
        "sigma" => "σ",
        "xi" => "ξ",
        other => other,
    }
}

/// The day that it now is in Greenwich.
pub fn today() -> jiff::civil::Date {
    jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date()
}
