//! Reads a number as people write it: `1.234,56`, `1'234`, `(500)`, `€1.2m`, `65%`.

use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A written number, under each of the two decimal marks that can explain it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Numeral {
    pub with_point: Option<f64>,
    pub with_comma: Option<f64>,
    /// The currency written beside it.
    pub currency: Option<&'static str>,
    /// The power of ten of its own suffix (`k`, `m`, `%`), already applied.
    pub power: i32,
}

/// The sign of a currency that several countries call by one name, such as the krone.
pub const SOME_CURRENCY: &str = "¤";

/// What a word for a unit says: a power of ten, or a currency.
#[derive(Clone, Copy)]
struct UnitWord {
    power: i32,
    currency: &'static str,
}

static UNIT_WORDS: LazyLock<foldhash::HashMap<String, UnitWord>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let [power, currency, _language, term] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let unit = UnitWord { power: power.parse().ok()?, currency };
        // The words of a header come with their letters taken apart, and without accents.
        Some([(term.into(), unit), (term.nfkd().filter(|c| !is_combining_mark(*c)).collect(), unit)])
    };
    include_str!("../../assets/vocabulary/units.tsv").lines().filter_map(row).flatten().collect()
});

/// The currency that a lower-case word or symbol names. A bare `$` stays `$`: it could be any dollar.
pub fn currency_named(word: &str) -> Option<&'static str> {
    UNIT_WORDS.get(word).map(|unit| unit.currency).filter(|code| !code.is_empty())
}

/// The power of ten that a lower-case word names.
fn power_named(word: &str) -> Option<i32> {
    UNIT_WORDS.get(word).map(|unit| unit.power).filter(|power| *power != 0)
}

/// A power of ten, a currency or both in one lower-case word: `m`, `eur`, `keur`, `€m`, `teur`.
pub fn unit_named(word: &str) -> Option<(i32, Option<&'static str>)> {
    let whole = || currency_named(word).map(|code| (0, Some(code))).or_else(|| Some((power_named(word)?, None)));
    whole().or_else(|| {
        word.char_indices().skip(1).find_map(|(at, _)| {
            let (head, tail) = word.split_at(at);
            let leading = || Some((if head == "t" { 3 } else { power_named(head)? }, Some(currency_named(tail)?)));
            leading().or_else(|| Some((power_named(tail)?, Some(currency_named(head)?))))
        })
    })
}

/// "Mil" is a thousand where Spanish or Portuguese may be spoken, and beside any other currency short for a million.
pub fn power_beside(word: &str, power: i32, currency: Option<&str>) -> i32 {
    const OF_IBERIAN_SPEAKERS: [&str; 21] = [
        SOME_CURRENCY,
        "$",
        "USD",
        "EUR",
        "AOA",
        "ARS",
        "BRL",
        "CLP",
        "COP",
        "CRC",
        "DOP",
        "GTQ",
        "HNL",
        "MXN",
        "MZN",
        "NIO",
        "PAB",
        "PEN",
        "PYG",
        "UYU",
        "VES",
    ];
    if word == "mil" && currency.is_some_and(|code| !OF_IBERIAN_SPEAKERS.contains(&code)) { 6 } else { power }
}

impl Numeral {
    pub fn read(text: &str) -> Option<Self> {
        if text.len() <= 15 && text.bytes().all(|byte| byte.is_ascii_digit()) {
            let whole = Some(text.parse().ok()?);
            return Some(Self { with_point: whole, with_comma: whole, currency: None, power: 0 });
        }
        let text: String = text.trim().chars().map(plain).flat_map(char::to_lowercase).collect();
        // In South Asia, "/-" closes a sum of money.
        let text = text.strip_suffix("/-").unwrap_or(&text);
        let mut start = text.find(|c: char| c.is_ascii_digit())?;
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        if text[..start].strip_suffix(['.', ',']).is_some_and(|before| !before.ends_with(char::is_alphabetic)) {
            start -= 1;
        }
        let before = &text[..start];
        let digits = &text[start..end];
        // In "1.200,--" the dashes stand for no cents, and the mark before them is the decimal one.
        let no_cents = [",-", ".-"].into_iter().find(|ending| text[end..].starts_with(ending));
        let after = if no_cents.is_some() { text[end + 1..].trim_start_matches('-') } else { &text[end..] };
        let bracketed = before.contains('(');
        let minuses = before.matches('-').count() + after.matches('-').count() + usize::from(bracketed);
        if bracketed != after.contains(')') || minuses > 1 {
            return None;
        }
        let mut power = 0;
        let mut currency = None;
        for (words, may_scale) in [(before, false), (after, true)] {
            for word in words.split([' ', '(', ')', '-', '+', '.', '\'']).filter(|word| !word.is_empty()) {
                let (scale, code) = unit_named(word)?;
                if scale != 0 && (power != 0 || !(may_scale || code.is_some())) {
                    return None;
                }
                power += power_beside(word, scale, currency);
                currency = code.filter(|code| *code != SOME_CURRENCY).or(currency);
            }
        }
        let allowed =
            |mark: u8| no_cents.is_none_or(|ending| ending.as_bytes()[0] == mark || !digits.contains(['.', ',']));
        let value = |mark: u8| {
            Some(value_of(digits, mark, power).filter(|_| allowed(mark))? * if minuses == 1 { -1.0 } else { 1.0 })
        };
        let numeral = Self { with_point: value(b'.'), with_comma: value(b','), currency, power };
        numeral.with_point.or(numeral.with_comma).map(|_| numeral)
    }

    /// Its value as a sum of money, in which "750,000" and "750.000" alike set off thousands.
    pub fn as_amount(&self) -> f64 {
        if self.power > 0 { self.value() } else { self.value().max(self.with_comma.unwrap_or(0.0)) }
    }

    /// The value, taking a point as the decimal mark where either could be.
    pub fn value(&self) -> f64 {
        self.with_point.or(self.with_comma).unwrap_or_default()
    }
}

/// Folds full-width forms, typographic minuses, odd spaces and curly apostrophes to ASCII.
pub fn plain(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '’' | '‘' | '´' | '`' => '\'',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// The digits' value with `mark` as the decimal mark, if the other separators then group thousands properly.
fn value_of(digits: &str, mark: u8, power: i32) -> Option<f64> {
    let (digits, exponent) = match digits.split_once('e') {
        Some((digits, exponent)) => (digits, i32::from(exponent.parse::<i16>().ok()?)),
        None => (digits, 0),
    };
    let (whole, fraction) = digits.split_once(char::from(mark)).unwrap_or((digits, ""));
    let separator = whole.chars().find(|c| !c.is_ascii_digit());
    let groups: Vec<&str> = whole.split(separator.unwrap_or(' ')).collect();
    let grouped = match groups.as_slice() {
        [first, middle @ .., last] => {
            // Indian grouping, 12,34,567, has pairs before the last three.
            let even =
                |size: usize| middle.iter().all(|group| group.len() == size) && (1..=size).contains(&first.len());
            matches!(separator, Some('.' | ',' | ' ' | '\'' | '_'))
                && !first.starts_with('0')
                && last.len() == 3
                && (even(3) || (separator == Some(',') && even(2)))
        }
        _ => true,
    };
    let whole = groups.concat();
    if !grouped || !whole.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit()) {
        return None;
    }
    format!("0{whole}.{fraction}e{}", exponent + power).parse().ok().filter(|value: &f64| value.is_finite())
}
