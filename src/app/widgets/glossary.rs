//! The trade's words: explained where they appear, and listed on the Learn page.

use egui::Response;
use unicode_normalization::UnicodeNormalization;

/// One term a line, in three fields between tabs: its names with `|` between them, its French, and its meaning.
const GLOSSARY: &str = include_str!("../../../assets/glossary.tsv");

pub struct Term {
    names: &'static str,
    pub french: &'static str,
    pub meaning: &'static str,
}

impl Term {
    pub fn name(&self) -> &'static str {
        self.names.split('|').next().unwrap_or_default()
    }
}

fn terms() -> impl Iterator<Item = Term> {
    GLOSSARY
        .lines()
        .map(|line| line.split('\t'))
        .filter_map(|mut fields| Some(Term { names: fields.next()?, french: fields.next()?, meaning: fields.next()? }))
}

/// In lower case, and without accents.
pub fn plain(text: &str) -> String {
    text.nfd()
        .filter(|letter| !unicode_normalization::char::is_combining_mark(*letter))
        .collect::<String>()
        .to_lowercase()
}

/// The [`plain`] names of every term that has these plain words in a name, or in its French.
pub fn synonyms(words: &str) -> Vec<String> {
    let has = |text: &str| plain(text).contains(words);
    let named = terms().filter(|term| has(term.names) || has(term.french));
    named.flat_map(|term| term.names.split('|').map(plain)).collect()
}

/// The [`plain`] names of every term whose meaning has all of these plain words.
pub fn meant_by(words: &[&str]) -> Vec<String> {
    let has_all = |meaning: String| words.iter().all(|word| meaning.contains(word));
    terms().filter(|term| has_all(plain(term.meaning))).flat_map(|term| term.names.split('|').map(plain)).collect()
}

/// In any case, with or without accents. Those that match by name come first.
pub fn matching(search: &str) -> Vec<Term> {
    let search = plain(search.trim());
    let has = |text: &str| search.is_empty() || plain(text).contains(&search);
    let mut found: Vec<Term> =
        terms().filter(|term| has(term.names) || has(term.french) || has(term.meaning)).collect();
    found.sort_by_cached_key(|term| (!has(term.names) && !has(term.french), term.name().to_lowercase()));
    found
}

/// Adds the meaning of a label as its tooltip. What follows a comma in the label does not count.
pub fn explained(response: Response, label: &str) -> Response {
    let word = label.split(',').next().unwrap_or(label);
    match terms()
        .take_while(|_| response.hovered())
        .find(|term| term.names.split('|').any(|name| name.eq_ignore_ascii_case(word)))
    {
        Some(term) => response.on_hover_text(term.meaning),
        None => response,
    }
}
