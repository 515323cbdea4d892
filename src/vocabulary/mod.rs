//! The trade's words in eleven languages, and a few in others. They lie in `assets/vocabulary/`, with one row for each term and language.

mod lexicon;
mod sense;
mod words;

pub use lexicon::{Found, Lexicon};
pub use sense::{Sense, Senses};
pub use words::words;

use serde::de::{DeserializeOwned, IntoDeserializer, value};
use std::sync::LazyLock;

const WORDS: &str = include_str!("../../assets/vocabulary/words.tsv");

/// The months, as Firstloss writes them.
pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

static TERMS: LazyLock<foldhash::HashMap<Sense, Vec<&'static str>>> = LazyLock::new(|| {
    let mut terms: foldhash::HashMap<Sense, Vec<&str>> = Default::default();
    for (sense, term) in rows(WORDS).filter_map(|[sense, _language, term]| Some((named(sense)?, term))) {
        terms.entry(sense).or_default().push(term);
    }
    terms
});

static SENSES: LazyLock<Lexicon<Sense>> =
    LazyLock::new(|| Lexicon::of(TERMS.iter().flat_map(|(sense, terms)| terms.iter().map(|term| (*term, *sense)))));

/// The rows of a tab-separated list, without its header.
pub fn rows<const COLUMNS: usize>(list: &str) -> impl Iterator<Item = [&str; COLUMNS]> {
    list.lines().skip(1).filter_map(|line| line.split('\t').collect::<Vec<_>>().try_into().ok())
}

/// The variant of an enum that a list names.
pub fn named<T: DeserializeOwned>(name: &str) -> Option<T> {
    T::deserialize(IntoDeserializer::<value::Error>::into_deserializer(name)).ok()
}

impl Sense {
    /// The terms as the list writes them, in lower case and with their accents.
    pub fn terms(self) -> impl Iterator<Item = &'static str> + Clone {
        TERMS.get(&self).into_iter().flatten().copied()
    }
}

impl Senses {
    pub fn of(words: &[String]) -> Self {
        SENSES.find(words).into_iter().map(|found| found.meaning).collect()
    }
}

/// The month that a word names, in full or by its first three letters or more.
pub fn month_named(word: &str) -> Option<i8> {
    static MONTHS: LazyLock<foldhash::HashMap<&str, i8>> = LazyLock::new(|| {
        let names = rows(include_str!("../../assets/vocabulary/months.tsv"))
            .filter_map(|[month, _language, name]| Some((name, month.parse().ok()?)));
        let starts: Vec<(&str, i8)> =
            names.flat_map(|(name, month)| (3..=name.len()).map(move |length| (&name[..length], month))).collect();
        // The earlier month keeps a start that two share, so "mar" is March and not the Finnish November.
        starts.into_iter().rev().collect()
    });
    MONTHS.get(word).copied()
}

#[test]
fn every_row_of_the_words_is_used() {
    assert_eq!(TERMS.values().map(Vec::len).sum::<usize>(), WORDS.lines().count() - 1);
    assert!(TERMS.keys().all(|sense| Senses::from_iter([*sense]).has(*sense)));
}
