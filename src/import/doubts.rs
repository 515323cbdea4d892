//! The points at which a file can be read in more than one way.
//!
//! At each, the reader lists the rival readings and takes one: the user's answer if there is one, and else its own
//! favourite. The rivals are kept, so that the account can be read and priced again under each.

use super::cells::address::Area;
use crate::choice::Choice;
use crate::note::Note;
use crate::records::TableKind;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The user's answers under the key of each doubt, the latest last. Tables with other headers need one each.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answers(BTreeMap<String, Vec<String>>);

impl Answers {
    pub fn give(&mut self, key: &str, answer: &str) {
        let given = self.0.entry(key.into()).or_default();
        given.retain(|earlier| earlier != answer);
        given.push(answer.into());
    }

    pub fn take_over(&mut self, later: &Self) {
        for (key, answers) in &later.0 {
            answers.iter().for_each(|answer| self.give(key, answer));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn latest(&self, key: &str) -> Option<&str> {
        Some(self.0.get(key)?.last()?)
    }

    /// Next year's headers differ in their dates, so figures count only where they tell the readings apart.
    fn among(&self, key: &str, readings: &[String]) -> Option<usize> {
        let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        let position = |answer: &String| {
            let mut alike = (0..readings.len()).filter(|at| letters(&readings[*at]) == letters(answer));
            readings.iter().position(|reading| reading == answer).or(alike.next().filter(|_| alike.next().is_none()))
        };
        self.0.get(key)?.iter().rev().find_map(position)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// Only the trade's habit speaks for the favourite.
    Open,
    /// The file's words or its arithmetic speak for it. The other tables may still speak against it.
    Settled,
    Answered,
}

impl Standing {
    pub fn settled_if(has_evidence: bool) -> Self {
        if has_evidence { Self::Settled } else { Self::Open }
    }
}

/// Some cells of a file. A text file's sheet has no name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    pub sheet: Option<String>,
    pub area: Area,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Doubt {
    /// Answers are stored under it. Doubts of several tables may share one, and are then answered together.
    pub key: String,
    pub kind: TableKind,
    pub text: String,
    pub standing: Standing,
    /// The favourite comes first. One alone is a guess that wants to be confirmed.
    pub readings: Vec<String>,
    pub taken: usize,
    pub places: Vec<Place>,
    /// Whether the profile's premium says nothing about it by agreeing with the year's.
    pub is_beyond_premiums: bool,
}

impl Doubt {
    pub fn about(kind: TableKind, subject: &str, text: impl Into<String>, standing: Standing) -> Self {
        let key = Self::key_of(kind, subject);
        Self {
            key,
            kind,
            text: text.into(),
            standing,
            readings: Vec::new(),
            taken: 0,
            places: Vec::new(),
            is_beyond_premiums: false,
        }
    }

    pub fn key_of(kind: TableKind, subject: &str) -> String {
        format!("{}.{subject}", kind.key())
    }

    pub fn at(self, places: impl IntoIterator<Item = Place>) -> Self {
        const MOST_PLACES: usize = 200;
        Self { places: places.into_iter().take(MOST_PLACES).collect(), ..self }
    }

    pub fn beyond_premiums(self) -> Self {
        Self { is_beyond_premiums: true, ..self }
    }

    pub fn note_on_answer(&self) -> Option<Note> {
        let text = || format!("{} Your answer for this layout: {}.", self.text, self.readings[self.taken]);
        (self.standing == Standing::Answered).then(|| Note::done(text()))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Doubts {
    answers: Answers,
    pub raised: Vec<Doubt>,
}

impl Doubts {
    pub fn under(answers: &Answers) -> Self {
        Self { answers: answers.clone(), raised: Vec::new() }
    }

    /// The same answers, with no doubt raised yet.
    pub fn fresh(&self) -> Self {
        Self::under(&self.answers)
    }

    pub fn take_in(&mut self, others: Self) {
        others.raised.into_iter().for_each(|doubt| self.add(doubt));
    }

    /// The position of the reading to take. With only one there is no doubt.
    pub fn settle(&mut self, doubt: Doubt, readings: impl IntoIterator<Item = impl Into<String>>) -> usize {
        let readings: Vec<String> = readings.into_iter().map(Into::into).collect();
        if readings.len() < 2 { 0 } else { self.raise(Doubt { readings, ..doubt }) }
    }

    pub fn was_answered(&self, key: &str, answer: &str) -> bool {
        self.answers.among(key, &[answer.into()]).is_some()
    }

    /// Takes a guess that has no rival, and asks for it to be confirmed.
    pub fn confirm(&mut self, doubt: Doubt) {
        self.raise(Doubt { readings: vec!["Yes".into()], ..doubt });
    }

    fn raise(&mut self, mut doubt: Doubt) -> usize {
        if let Some(answer) = self.answers.among(&doubt.key, &doubt.readings) {
            doubt.taken = answer;
            doubt.standing = Standing::Answered;
        }
        let taken = doubt.taken;
        self.add(doubt);
        taken
    }

    /// Tables of one shape raise one doubt, which is open if it is for any of them.
    fn add(&mut self, doubt: Doubt) {
        match self.raised.iter_mut().find(|known| known.key == doubt.key && known.readings == doubt.readings) {
            Some(known) => {
                known.places.extend(doubt.places);
                if doubt.standing == Standing::Open {
                    known.standing = Standing::Open;
                }
            }
            None => self.raised.push(doubt),
        }
    }
}

/// The text of a question that a note in the file raises.
pub fn quoting(sentence: &str, question: &str) -> String {
    format!("A note says: \"{}\". {question}", sentence.trim_end_matches('.'))
}
