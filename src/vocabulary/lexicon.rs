//! Finds the terms of a list in a text, in one pass over its words.

use super::words;

/// No term has more words than this.
const MOST_WORDS: usize = 7;

#[derive(Debug, Clone, Copy)]
struct Term<T> {
    meaning: T,
    is_lone: bool,
}

/// A term that a text has.
#[derive(Debug, Clone, Copy)]
pub struct Found<T> {
    pub meaning: T,
    /// Whether the text is the term and nothing more.
    pub is_whole: bool,
    /// Whether the term has this meaning only where it stands alone.
    pub is_lone: bool,
}

/// Spaces and accents do not count. A term marked `=` must be the whole text, and one marked `*` may be part of a word,
/// as German and Nordic compounds need.
pub struct Lexicon<T> {
    terms: foldhash::HashMap<String, Vec<Term<T>>>,
    /// Each stem lies under its first three bytes.
    stems: foldhash::HashMap<[u8; 3], Vec<(String, T)>>,
}

impl<T: Copy> Lexicon<T> {
    pub fn of<'a>(entries: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let mut lexicon = Self { terms: Default::default(), stems: Default::default() };
        for (term, meaning) in entries {
            let letters = words(term).concat();
            if let Some(start) = letters.as_bytes().first_chunk().filter(|_| term.starts_with('*')) {
                lexicon.stems.entry(*start).or_default().push((letters, meaning));
            } else {
                lexicon.terms.entry(letters).or_default().push(Term { meaning, is_lone: term.starts_with('=') });
            }
        }
        lexicon
    }

    /// The terms that some run of consecutive words spells, and the stems that some word holds.
    pub fn find(&self, words: &[String]) -> Vec<Found<T>> {
        let mut found = Vec::new();
        for from in 0..words.len() {
            let mut run = String::new();
            for (word, length) in words[from..].iter().zip(1..=MOST_WORDS) {
                run.push_str(word);
                let is_whole = length == words.len();
                let terms = self.terms.get(&run).into_iter().flatten().filter(|term| is_whole || !term.is_lone);
                found.extend(terms.map(|&Term { meaning, is_lone }| Found { meaning, is_whole, is_lone }));
            }
        }
        let tails = words.iter().flat_map(|word| (0..word.len()).map(|from| &word.as_bytes()[from..]));
        let stems = tails.flat_map(|tail| {
            let alike = tail.first_chunk::<3>().and_then(|start| self.stems.get(start));
            alike.into_iter().flatten().filter(move |(stem, _)| tail.starts_with(stem.as_bytes()))
        });
        found.extend(stems.map(|&(_, meaning)| Found { meaning, is_whole: false, is_lone: false }));
        found
    }
}
