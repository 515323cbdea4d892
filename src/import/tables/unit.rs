//! The unit that a header or a title states.

use crate::notation::numeral::{Numeral, currency_named, power_beside, unit_named};
use crate::vocabulary::{Sense, Senses, words};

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
            // A title may give its unit twice, as in "thousands ('000)", or in two languages.
            _ if zeros && unit.power == 3 && !after(&["000", "1"]) => {}
            Some((power, currency)) if power > 0 && power == unit.power && !follows_number && word.len() > 1 => {
                unit.currency = unit.currency.or(currency);
            }
            _ if zeros => unit.power += 3,
            // The Danish "t.kr." is thousands.
            _ if word == "t" && !follows_number && all.get(place + 1).is_some_and(|next| next == "kr") => {
                unit.power += 3
            }
            // The Dutch "t/m" is "up to", and "per mille" is a rate.
            _ if (word == "m" && after(&["t"]))
                || (word.starts_with("mil") && after(&["per", "pour", "por", "pro"])) =>
            {
                kept.push(word.clone());
                continue;
            }
            _ if word == "s" && after(&["000", "1000"]) => {}
            _ if word == "%" || word == "percent" || word == "pct" => unit.percent = true,
            Some((power, Some(currency))) => {
                unit = Unit {
                    power: unit.power + if follows_number { 0 } else { power },
                    currency: Some(currency),
                    ..unit
                };
            }
            // A lone letter is a unit only beside a currency, in brackets or after "in". But "(b)" labels a column.
            Some((power, None))
                if !follows_number
                    && (word.len() > 2
                        || beside_currency
                        || (bracketed && word != "b" && (place > 0 || all.len() == 1))
                        || after(&["in", "en"])) =>
            {
                unit.power += power_beside(word, power, all.iter().find_map(|word| currency_named(word)));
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

/// The part of a header that states its unit.
pub fn unit_of(header: &str) -> &str {
    let start = header.find(['(', '[']).or_else(|| [" in ", " en "].iter().find_map(|word| header.find(word)));
    start.map_or("", |at| header[at..].trim_start())
}

/// The unit that a sentence declares in one of its clauses, as in "Losses above JPY 50 million (Unit: JPY million)".
pub fn declared_unit(sentence: &str) -> Option<Unit> {
    let mut clauses =
        sentence.split(['(', ')', '[', ']', '–']).flat_map(|part| part.split(", ")).flat_map(|part| part.split(" - "));
    clauses.find_map(|clause| multiple_in(clause, sentence).or_else(|| power_in(clause)))
}

/// A unit that is written as a number: "Unit: RMB 10,000", "in 100 million", "(NOK 1 000)".
fn multiple_in(clause: &str, sentence: &str) -> Option<Unit> {
    let is_label =
        |word: &&str| matches!(*word, "in" | "en" | "x" | "of" | "×") || Senses::of(&words(word)).has(Sense::Money);
    let lower = clause.to_lowercase();
    let pieces: Vec<&str> = lower.split([' ', ':', '=']).filter(|piece| !piece.is_empty()).collect();
    let start = pieces.iter().rposition(is_label).map_or(0, |label| label + 1);
    let multiple = Numeral::read(pieces[start..].join(" ").trim_end_matches(['s', '.']))?;
    let power = multiple.value().max(multiple.with_comma.unwrap_or(0.0)).log10();
    let says_unit = Senses::of(&words(clause)).has(Sense::Money) && !Senses::of(&words(clause)).has(Sense::Above);
    let stands_alone = power <= 4.0 && pieces[..start].iter().all(is_label) && (start > 0 || clause != sentence);
    (power.fract() == 0.0 && (3.0..=9.0).contains(&power) && (says_unit || stands_alone)).then_some(Unit {
        power: power as i32,
        currency: multiple.currency,
        percent: false,
    })
}

/// A unit that is written as a word or as zeros. Beside an amount, only what follows "in" is one.
fn power_in(clause: &str) -> Option<Unit> {
    let is_amount = |word: &String| word.len() != 4 && word.parse::<u64>().is_ok_and(|number| number > 0);
    let has_amount = |text: &str| {
        words(text).iter().any(is_amount) && Senses::of(&words(text)).has_any(&[Sense::Above, Sense::Threshold])
    };
    let tail = [" in ", " en ", " em ", " i "].iter().find_map(|word| Some(&clause[clause.rfind(word)?..]));
    let clause = if has_amount(clause) { tail.filter(|tail| !has_amount(tail))? } else { clause };
    let (rest, unit) = split_unit(clause);
    let is_a_sum = words(clause).windows(3).any(|run| run == ["1", "000", "000"]) && tail.is_none();
    let is_about_money =
        unit.currency.is_some() || rest.is_empty() || tail.is_some() || Senses::of(&rest).has(Sense::Money);
    (unit.power > 0 && is_about_money && !is_a_sum).then_some(unit)
}

#[test]
fn a_unit_counts_once() {
    let power = |text: &str| split_unit(text).1.power;
    assert_eq!(["百万円 / JPY in millions", "En milliers / in thousands", "thousands ('000)"].map(power), [6, 3, 3]);
    assert_eq!(["'000,000", "in 1 000 000", "mil millones", "Incurred (a) + (b)"].map(power), [6, 6, 9, 0]);
}

#[test]
fn mil_is_a_thousand_only_where_spanish_or_portuguese_may_be_spoken() {
    let power = |text: &str| split_unit(text).1.power;
    assert_eq!(["KRW mil.", "mil. Kč", "R$ mil", "mil EUR", "KDH", "(백만원)"].map(power), [6, 6, 3, 3, 3, 6]);
    assert_eq!(["JPY 75 mil.", "R$ 75 mil"].map(|text| Numeral::read(text).unwrap().value()), [75e6, 75e3]);
}
