//! Finds the amounts in a text of any language.

use crate::notation::numeral::{Numeral, plain, unit_named};

/// The end of the number that starts at a place. A space goes on only before a group of three digits.
fn end_of_number(text: &[char], start: usize) -> usize {
    let digits_from = |at: usize| text[at.min(text.len())..].iter().take_while(|c| c.is_ascii_digit()).count();
    let mut end = start + digits_from(start);
    while let (Some('.' | ',' | '\''), more @ 1..) | (Some(' '), more @ 3) = (text.get(end), digits_from(end + 1)) {
        end += 1 + more;
    }
    end
}

/// Chinese and Japanese have no spaces, so there the word for a power of ten may run on into the next.
fn power_at_start(word: &str) -> Option<&str> {
    let ends_within = word.char_indices().rev().filter(|(_, c)| c.len_utf8() > 2).map(|(at, _)| at);
    let mut starts = [word.len()].into_iter().chain(ends_within).map(|end| &word[..end]);
    starts.find(|start| unit_named(start).is_some_and(|(power, _)| power > 0))
}

/// Each number as it is written, with the word for a power of ten that follows it.
pub fn numbers_in(text: &str) -> Vec<String> {
    let text: Vec<char> = text.to_lowercase().chars().map(plain).collect();
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(start) = (at..text.len()).find(|at| text[*at].is_ascii_digit()) {
        at = end_of_number(&text, start);
        let word: String = text[at..].iter().skip_while(|c| **c == ' ').take_while(|c| c.is_alphabetic()).collect();
        found.push(String::from_iter(&text[start..at]) + power_at_start(&word).unwrap_or_default());
    }
    found
}

pub fn amounts_in(text: &str) -> impl Iterator<Item = f64> + use<> {
    numbers_in(text).into_iter().filter_map(|number| Some(Numeral::read(&number)?.as_amount()))
}

#[test]
fn amounts_are_found_among_unknown_words() {
    let found = |text: &str| Vec::from_iter(amounts_in(text));
    assert_eq!(found("od 2 000 001 do 4 000 000"), [2_000_001.0, 4e6]);
    assert_eq!(found("20.000.000 TL üzeri, 2018-2025"), [2e7, 2018.0, 2025.0]);
    assert_eq!(found("Zq 1,5 mln wl 750'000."), [1.5e6, 750e3]);
    assert_eq!(found("0.75億円超 1.5億円以下"), [75e6, 150e6]);
}
