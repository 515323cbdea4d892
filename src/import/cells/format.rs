//! What a spreadsheet's number format says about the value of its cell.

use crate::import::Heeds;
use crate::notation::numeral::{SOME_CURRENCY, currency_named, unit_named};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::Write;

/// A true number such as 1.234 gains zeros, so that it cannot be taken for a thousand and more. They are so many that no
/// text ends in them, and so a code can lose them again.
pub(super) const PADDING: &str = "000000000";

/// A cell as the spreadsheet has it.
pub fn unpadded(cell: &str) -> Cow<'_, str> {
    let number = cell.trim_end_matches(['%', 'k', 'm']);
    match number.strip_suffix(PADDING).filter(|number| has_three_decimals(number)) {
        Some(short) => format!("{short}{}", &cell[number.len()..]).into(),
        None => cell.into(),
    }
}

fn has_three_decimals(number: &str) -> bool {
    number.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3)
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct NumberFormat {
    pub is_percent: bool,
    /// The number is shown in thousands (1) or millions (2), though it is stored whole.
    pub thousands: usize,
    pub currency: Option<&'static str>,
    /// The currency of a sign that several countries use, by the format's locale.
    pub local_currency: Option<&'static str>,
    /// The power of ten of a unit that is only text in the format, as in `0 "TEUR"`. The stored number is in that unit.
    pub power_in_words: i32,
    pub is_struck: bool,
}

/// The locales whose currency signs are shared: Windows' number for each, its region, and its currency.
const LOCALES: [[&str; 3]; 15] = [
    ["409", "US", "USD"],
    ["C09", "AU", "AUD"],
    ["1009", "CA", "CAD"],
    ["C0C", "CA", "CAD"],
    ["1409", "NZ", "NZD"],
    ["4809", "SG", "SGD"],
    ["C04", "HK", "HKD"],
    ["80A", "MX", "MXN"],
    ["41D", "SE", "SEK"],
    ["414", "NO", "NOK"],
    ["814", "NO", "NOK"],
    ["406", "DK", "DKK"],
    ["40F", "IS", "ISK"],
    ["411", "JP", "JPY"],
    ["804", "CN", "CNY"],
];

/// The currency of `$$-C09` or `$kr-sv-SE`.
fn local_currency(bracket: &str) -> Option<&'static str> {
    let sign = bracket.strip_prefix('$')?.split('-').next()?;
    let locale = bracket.rsplit('-').next()?.trim_start_matches('0');
    let known = LOCALES.iter().find(|[number, region, _]| number.eq_ignore_ascii_case(locale) || *region == locale);
    known.filter(|_| ["$", "kr", "kr.", "¥"].contains(&sign)).map(|[.., code]| *code)
}

/// Settles what a workbook's formats say together. Spreadsheets offer their own sign for any money, so a sign that
/// several countries use tells a currency only beside others.
pub fn settle<'a>(formats: impl Iterator<Item = &'a mut NumberFormat>, heeds: Heeds) {
    let mut formats: Vec<&mut NumberFormat> = formats.collect();
    let named: BTreeSet<&str> = formats
        .iter()
        .filter_map(|format| format.local_currency.or(format.currency))
        .filter(|code| *code != "$")
        .collect();
    for format in &mut formats {
        if !heeds.doubts {
            **format = NumberFormat { power_in_words: 0, is_struck: false, ..**format };
        } else if named.len() > 1 {
            format.currency = format.local_currency.or(format.currency);
        }
        format.currency.take_if(|code| *code == SOME_CURRENCY);
    }
    if formats.iter().all(|format| format.currency.is_none_or(|code| code == "$")) {
        formats.into_iter().for_each(|format| format.currency = None);
    }
}

impl NumberFormat {
    /// Reads a code such as `0.0%`, `#,##0,` or `[$CHF] #,##0`. Its first section, for positive numbers, decides.
    pub fn of(code: &str) -> Self {
        let mut pattern = String::new();
        let mut text = String::new();
        let mut local = None;
        let mut letters = code.chars();
        while let Some(letter) = letters.next() {
            match letter {
                ';' => break,
                '"' => text.extend(letters.by_ref().take_while(|next| *next != '"').chain([' '])),
                '[' => {
                    let bracket: String = letters.by_ref().take_while(|next| *next != ']').collect();
                    local = local_currency(&bracket);
                    text.extend(
                        bracket.strip_prefix('$').and_then(|rest| rest.split('-').next()).into_iter().chain([" "]),
                    );
                }
                '\\' => text.extend(letters.next()),
                '_' | '*' => drop(letters.next()),
                '0' | '#' | '?' | '.' | ',' | '%' => pattern.push(letter),
                other => text.push(other),
            }
        }
        let whole_part = pattern.split('.').next().unwrap_or_default();
        let commas_after = |digits: &str| digits.chars().rev().take_while(|letter| *letter == ',').count();
        let currency = text.to_lowercase().split([' ', '(', ')', '-']).find_map(currency_named);
        let in_words =
            text.to_lowercase().split([' ', '(', ')', '-', '.']).filter_map(unit_named).find(|(power, _)| *power != 0);
        let in_words = in_words.filter(|_| pattern.contains(['0', '#']) && !pattern.ends_with(','));
        Self {
            local_currency: local,
            power_in_words: in_words.map_or(0, |(power, _)| power),
            is_struck: false,
            is_percent: pattern.contains('%'),
            thousands: commas_after(&pattern).max(commas_after(whole_part)).min(2),
            currency,
        }
    }

    /// Writes a number with a suffix of its own where the format has one, so that no unit in a title applies to it again.
    /// `padding` follows exactly three decimals, which could otherwise be taken for thousands.
    pub fn write(self, text: &mut String, number: f64, padding: &str) {
        let (power, suffix) = match self.thousands {
            _ if self.is_percent => (2, "%"),
            0 => (
                0,
                match self.power_in_words {
                    -3 => "‰",
                    -2 => "%",
                    3 => "k",
                    5 => " lakh",
                    6 => "m",
                    7 => " crore",
                    9 => "bn",
                    _ => "",
                },
            ),
            1 => (-3, "k"),
            _ => (-6, "m"),
        };
        if let Some(code) = self.currency {
            text.extend([code, " "]);
        }
        // Whole numbers are most of a long sheet, and much quicker to write as such.
        if suffix.is_empty() && number.fract() == 0.0 && number.abs() < 1e15 {
            let _ = write!(text, "{}", number as i64);
            return;
        }
        let start = text.len();
        // Moving the exponent of the decimal form keeps every digit, where a product would round.
        let shifted = || {
            let scientific = format!("{number:e}");
            let (digits, exponent) = scientific.split_once('e')?;
            format!("{digits}e{}", exponent.parse::<i32>().ok()? + power).parse().ok()
        };
        // Writing to a string cannot fail.
        let _ = write!(text, "{}", if power == 0 { number } else { shifted().unwrap_or(number) });
        if has_three_decimals(&text[start..]) {
            text.push_str(padding);
        }
        text.push_str(suffix);
    }
}
