//! Remarks on a result, each with how much it matters.

mod cure;

pub use cure::{Cure, Setting};

use crate::error::Error;

/// In rising order of weight.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Done,
    /// A plain sentence has this rank.
    Check,
    Unsound,
}

impl Rank {
    pub fn label(self) -> &'static str {
        match self {
            Self::Done => "What was done",
            Self::Check => "What to check",
            Self::Unsound => "Why the result cannot be trusted",
        }
    }

    pub fn mark(self) -> &'static str {
        match self {
            Self::Done => "•",
            Self::Check => "▲",
            Self::Unsound => "■",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    pub rank: Rank,
    pub text: String,
    pub cure: Option<Cure>,
}

impl Note {
    pub fn done(text: impl Into<String>) -> Self {
        Self { rank: Rank::Done, text: text.into(), cure: None }
    }

    pub fn check(text: impl Into<String>) -> Self {
        Self { rank: Rank::Check, text: text.into(), cure: None }
    }

    pub fn unsound(text: impl Into<String>) -> Self {
        Self { rank: Rank::Unsound, text: text.into(), cure: None }
    }

    pub fn cured_by(self, cure: impl Into<Cure>) -> Self {
        Self { cure: Some(cure.into()), ..self }
    }

    /// The window shows such a note in amber, beside its button. A note to check that has no cure is a plain remark.
    pub fn calls_for_action(&self) -> bool {
        self.rank > Rank::Done && self.cure.is_some()
    }

    pub fn is_about_a_quote(&self) -> bool {
        matches!(self.cure, Some(Cure::KeepQuote { .. }))
    }

    /// Whether the questions for the broker take its place, where they are shown.
    pub fn is_about_an_open_point(&self) -> bool {
        self.cure == Some(Cure::SeeOpenPoints)
    }

    /// With the name of a class or a period in front.
    pub fn about(&self, subject: &str) -> Self {
        Self { text: format!("{subject}: {}", self.text), ..*self }
    }
}

impl std::fmt::Display for Note {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        Self::check(text)
    }
}

impl From<&str> for Note {
    fn from(text: &str) -> Self {
        Self::check(text)
    }
}

/// A part of a result that could not be worked out.
impl From<&Error> for Note {
    fn from(error: &Error) -> Self {
        Self::check(error.to_string())
    }
}

impl From<Error> for Note {
    fn from(error: Error) -> Self {
        Self::from(&error)
    }
}

impl From<&Note> for Note {
    fn from(note: &Note) -> Self {
        note.clone()
    }
}

/// In the order in which they arose, and each once.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Notes(Vec<Note>);

impl Notes {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn push(&mut self, note: impl Into<Note>) {
        let note = note.into();
        if self.0.iter().all(|known| known.text != note.text) {
            self.0.push(note);
        }
    }

    pub fn prepend(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        let later = std::mem::replace(self, notes.into_iter().collect());
        self.extend(later);
    }

    pub fn and(mut self, notes: impl IntoIterator<Item = impl Into<Note>>) -> Self {
        self.extend(notes);
        self
    }

    /// The weightiest first, and among equals those that call for action.
    pub fn ranked(&self) -> Vec<&Note> {
        let mut notes: Vec<&Note> = self.0.iter().collect();
        notes.sort_by_key(|note| std::cmp::Reverse((note.rank, note.calls_for_action())));
        notes
    }

    /// As one paragraph.
    pub fn text(&self) -> String {
        self.0.iter().map(|note| note.text.as_str()).collect::<Vec<_>>().join(" ")
    }
}

impl<T: Into<Note>> Extend<T> for Notes {
    fn extend<I: IntoIterator<Item = T>>(&mut self, notes: I) {
        notes.into_iter().for_each(|note| self.push(note));
    }
}

impl<T: Into<Note>> FromIterator<T> for Notes {
    fn from_iter<I: IntoIterator<Item = T>>(notes: I) -> Self {
        Self::new().and(notes)
    }
}

impl std::ops::Deref for Notes {
    type Target = [Note];

    fn deref(&self) -> &[Note] {
        &self.0
    }
}

impl IntoIterator for Notes {
    type Item = Note;
    type IntoIter = std::vec::IntoIter<Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Notes {
    type Item = &'a Note;
    type IntoIter = std::slice::Iter<'a, Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// Gives the cure to each note that is more than housekeeping, and has no cure of its own.
pub fn cured(notes: impl IntoIterator<Item = impl Into<Note>>, cure: impl Into<Cure>) -> Notes {
    let (mut notes, cure) = (Notes::from_iter(notes), cure.into());
    notes.0.iter_mut().filter(|note| note.rank > Rank::Done).for_each(|note| _ = note.cure.get_or_insert(cure));
    notes
}
