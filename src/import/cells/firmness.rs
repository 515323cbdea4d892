//! How firm a premium is, by the words beside its year or in its header.

use crate::vocabulary::{Sense, Senses, words};

/// A firmer figure replaces the others of its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Firmness {
    Estimated,
    Revised,
    Unmarked,
    Actual,
}

fn has(sense: Sense, word: &str) -> bool {
    Senses::of(&[word.into()]).has(sense)
}

impl Firmness {
    pub fn of(text: &str) -> Self {
        let words = words(text);
        // A lone letter is a mark only right after a year, as in 2025e.
        let is_mark = |at: usize| {
            words[at].len() > 1 || (at + 1 == words.len() && at > 0 && words[at - 1].parse::<u16>().is_ok())
        };
        let says = |sense: Sense| (0..words.len()).any(|at| has(sense, &words[at]) && is_mark(at));
        if says(Sense::Revised) {
            Self::Revised
        } else if says(Sense::Actual) {
            Self::Actual
        } else if says(Sense::Estimated) || says(Sense::Initial) || text.ends_with('*') {
            Self::Estimated
        } else {
            Self::Unmarked
        }
    }

    /// The text without its marks of firmness.
    pub fn strip(text: &str) -> String {
        let is_mark = |word: &str| {
            [Sense::Estimated, Sense::Revised, Sense::Actual, Sense::Initial].iter().any(|sense| has(*sense, word))
        };
        let kept = text.split_whitespace().filter(|piece| !words(piece).iter().all(|word| is_mark(word)));
        kept.collect::<Vec<_>>().join(" ").trim_end_matches(['a', 'A', 'f', 'F', 'p', 'P', 'b', 'B']).into()
    }
}
