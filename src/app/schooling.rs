//! A learner's progress, which is stored as soon as it is made, and what is in hand on the Learn page.

use crate::disk::write_atomically;
use crate::error::Result;
use crate::exhibits::lessons::{self, Lesson, Marking};
use crate::season::{ACCOUNTS, Quotes, Season};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

const FILE: &str = "learning.json";
/// The key of the walk through a renewal, among those of the lessons.
pub const WALK: &str = "walk";

/// What outlasts the window.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// The keys of the lessons whose exercise was answered without its working.
    pub passed: BTreeSet<String>,
    pub season: Option<Play>,
}

/// A season that is being played, or the last that was.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Play {
    pub number: u64,
    pub quotes: Quotes,
}

impl Play {
    pub fn is_over(&self) -> bool {
        self.quotes.len() >= ACCOUNTS
    }
}

impl Record {
    /// A file that cannot be read counts as no progress.
    pub fn load(home: &Path) -> Self {
        let json = std::fs::read(home.join(FILE)).unwrap_or_default();
        let mut record: Self = serde_json::from_slice(&json).unwrap_or_default();
        record.season.take_if(|play| play.quotes.iter().flatten().any(|quote| *quote <= 0.0));
        record
    }

    /// What another window has passed in the meantime stays passed. Its season stays too, unless this one has changed its own.
    pub fn store(mut self, before: &Self, home: &Path) -> Result<()> {
        let stored = Self::load(home);
        self.passed.extend(stored.passed);
        if self.season == before.season {
            self.season = stored.season;
        }
        write_atomically(&home.join(FILE), |file| Ok(serde_json::to_writer_pretty(file, &self)?))
    }
}

/// An entry in the list of the Learn page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Topic {
    /// A lesson is named by its key.
    Lesson(&'static str),
    Walk,
    Season,
    Glossary,
}

impl Default for Topic {
    fn default() -> Self {
        Self::Lesson(lessons::COURSE[0].key)
    }
}

impl Topic {
    /// The lessons of the course in their order, the last of which is the walk.
    pub fn course() -> impl Iterator<Item = Self> {
        lessons::COURSE.iter().map(|lesson| Self::Lesson(lesson.key)).chain([Self::Walk])
    }

    pub fn side_trips() -> impl Iterator<Item = Self> {
        lessons::SIDE_TRIPS.iter().map(|lesson| Self::Lesson(lesson.key))
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::course().chain([Self::Season, Self::Glossary]).chain(Self::side_trips())
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Lesson(key) => lessons::with_key(key).map_or(key, Lesson::title),
            Self::Walk => "A whole renewal",
            Self::Season => "A renewal season",
            Self::Glossary => "Glossary",
        }
    }

    pub fn is_passed(self, record: &Record) -> bool {
        match self {
            Self::Lesson(key) => record.passed.contains(key),
            Self::Walk => record.passed.contains(WALK),
            Self::Season => record.season.as_ref().is_some_and(Play::is_over),
            Self::Glossary => false,
        }
    }
}

/// What leads the user through the real pages, in a bar above them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coach {
    /// The walk is at the stop of this position.
    Walk(usize),
    /// The open study is the season's account of this position.
    Season(usize),
}

/// The learner's work on one exercise.
#[derive(Default)]
pub struct Attempt {
    pub seed: u64,
    pub typed: String,
    pub marking: Option<Result<Marking>>,
    pub wrong_answers: usize,
    pub shows_hint: bool,
    pub shows_working: bool,
}

impl Attempt {
    pub fn fresh() -> Self {
        Self { seed: any_number(), ..Self::default() }
    }
}

/// A number that differs from call to call, and from run to run.
pub fn any_number() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ())
}

/// It stays when another study is opened.
#[derive(Default)]
pub struct Schooling {
    pub record: Record,
    pub topic: Topic,
    /// These two are by the key of the lesson.
    pub dials: BTreeMap<&'static str, Vec<f64>>,
    pub attempts: BTreeMap<&'static str, Attempt>,
    pub search: String,
    /// The season of the record, once it is prepared.
    pub season: Option<Arc<Season>>,
    /// The number that is typed for the next season.
    pub next_number: Option<u64>,
    /// The next account is to be opened as soon as the season is prepared.
    pub awaits_season: bool,
    pub typed_quote: String,
    pub refusal: Option<String>,
    /// The account whose truth is shown, in place of the results of the whole season.
    pub reviewed: Option<usize>,
}

impl Schooling {
    /// It opens on the first lesson that is not passed, or on a season that is under way.
    pub fn of(record: Record) -> Self {
        let is_playing = record.season.as_ref().is_some_and(|play| !play.is_over());
        let next = Topic::course().find(|topic| !is_playing && !topic.is_passed(&record));
        Self { topic: next.unwrap_or(Topic::Season), record, ..Self::default() }
    }
}
