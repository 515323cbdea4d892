//! The unit that a header or a title states.

use crate::notation::numeral::{currency_named, unit_named};
use crate::vocabulary::words;

/// The power of ten and the currency of a column's amounts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Unit {
    pub power: i32,
    pub currency: Option<&'static str>,
    /// Whether the header has a per cent sign. It scales fractions only: "Loss at 100%" is an amount.
    pub percent: bool,
}

impl Unit {
    /// A column's own unit under that of a title. "EUR" over a column beats "EUR '000" in the title, but not a bare "'000".
    pub fn under(self, title: Option<Self>) -> Self {
        match title {
            Some(title) if self.power == 0 && !(self.currency.is_some() && title.currency.is_some()) => {
                Self { power: title.power, currency: self.currency.or(title.currency), ..self }
            }
            _ => self,
        }
    }
}

/// Splits a text into the words that name something and the unit that it states.
pub fn split_unit(text: &str) -> (Vec<String>, Unit) {
    let all = words(text);
    let names_currency = all.iter().any(|word| unit_named(word).is_some_and(|(_, currency)| currency.is_some()));
    let (mut kept, mut unit) = (Vec::<String>::new(), Unit::default());
    for (place, word) in all.iter().enumerate() {
        let after = |earlier: &[&str]| place > 0 && earlier.contains(&all[place - 1].as_str());
        let zeros = match word.as_str() {
            // The zeros of an amount such as "above 250,000" are no unit.
            "000" => {
                place == 0
                    || !all[place - 1].starts_with(|c: char| c.is_ascii_digit())
                    || (after(&["1", "000"]) && unit.power + i32::from(after(&["1"])) > 0)
            }
            "1000" => after(&["in", "en", "x"]) || names_currency,
            _ => false,
        };
        let bracketed = ['(', '['].iter().any(|open| text.to_lowercase().contains(&format!("{open}{word}")));
        let follows_number =
            place > 0 && all[place - 1].starts_with(|c: char| c.is_ascii_digit()) && !after(&["000"]) && !bracketed;
        let beside_currency =
            all[place.saturating_sub(1)..all.len().min(place + 2)].iter().any(|word| currency_named(word).is_some());
        match unit_named(word) {
            _ if zeros => unit.power += 3,
            _ if word == "s" && after(&["000", "1000"]) => {}
            _ if word == "%" || word == "percent" || word == "pct" => unit.percent = true,
            Some((power, Some(currency))) => {
                unit = Unit {
                    power: unit.power + if follows_number { 0 } else { power },
                    currency: Some(currency),
                    ..unit
                };
            }
            // A lone letter is a unit only beside a currency, in brackets or after "in".
            Some((power, None))
                if !follows_number
                    && (word.len() > 2
                        || beside_currency
                        || (bracketed && (place > 0 || all.len() == 1))
                        || after(&["in", "en"])) =>
            {
                unit.power += power;
            }
            _ => {
                kept.push(word.clone());
                continue;
            }
        }
        while kept
            .last()
            .is_some_and(|word| ["in", "en", "x", "of", "d", "de"].contains(&word.as_str()) || (zeros && word == "1"))
        {
            kept.pop();
        }
    }
    (kept, unit)
}
