//! What a spreadsheet's number format says about the value of its cell.

use crate::notation::numeral::currency_named;
use std::borrow::Cow;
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
    is_percent: bool,
    /// The number is shown in thousands (1) or millions (2), though it is stored whole.
    thousands: usize,
    pub currency: Option<&'static str>,
}

/// Spreadsheets offer the dollar sign for any money, so it tells a currency only beside others.
pub fn drop_lone_dollars<'a>(formats: impl Iterator<Item = &'a mut NumberFormat>) {
    let formats: Vec<&mut NumberFormat> = formats.collect();
    if formats.iter().all(|format| format.currency.is_none_or(|code| code == "$")) {
        formats.into_iter().for_each(|format| format.currency = None);
    }
}

impl NumberFormat {
    /// Reads a code such as `0.0%`, `#,##0,` or `[$CHF] #,##0`. Its first section, for positive numbers, decides.
    pub fn of(code: &str) -> Self {
        let mut pattern = String::new();
        let mut text = String::new();
        let mut letters = code.chars();
        while let Some(letter) = letters.next() {
            match letter {
                ';' => break,
                '"' => text.extend(letters.by_ref().take_while(|next| *next != '"').chain([' '])),
                '[' => {
                    let bracket: String = letters.by_ref().take_while(|next| *next != ']').collect();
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
        Self {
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
            0 => (0, ""),
            1 => (-3, "k"),
            _ => (-6, "m"),
        };
        if let Some(code) = self.currency {
            text.extend([code, " "]);
        }
        // Whole numbers are most of a long sheet, and much quicker to write as such.
        if power == 0 && number.fract() == 0.0 && number.abs() < 1e15 {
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
