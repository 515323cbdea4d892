//! What Firstloss keeps between runs: recent files and settings.

use crate::disk::write_atomically;
use crate::export::Convention;
use crate::import::Answers;
use crate::study::{Place, Study};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const PREFERENCES: &str = "preferences.json";
const MOST_RECENT: usize = 8;
const MOST_PLACES: usize = 1000;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The latest first.
    pub recent: Vec<PathBuf>,
    /// `None` follows the system.
    pub dark: Option<bool>,
    /// The window's width and height, before zoom.
    pub size: Option<[f32; 2]>,
    pub zoom: Option<f32>,
    /// For Copy and CSV; `None` follows the system.
    pub convention: Option<Convention>,
    /// In place of the system's file dialog.
    pub types_paths: bool,
    /// The latest first.
    pub places: Vec<Place>,
    /// The answers to questions about the reading, by the key of the layout that they were given for.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub answers: BTreeMap<String, Answers>,
    /// The folder of the book, on which the window starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub book: Option<PathBuf>,
    /// The house file, if it is not the user's own in Firstloss's home.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub house: Option<PathBuf>,
}

impl Preferences {
    pub fn load(home: &Path) -> Self {
        std::fs::read(home.join(PREFERENCES))
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok())
            .unwrap_or_default()
    }

    /// The studies that only another window knows of keep their places, and their rank after this window's. So do the
    /// answers for its layouts, and its book and house where this one has none.
    pub fn store(mut self, home: &Path) -> crate::error::Result<()> {
        let Self { mut recent, mut places, mut answers, book, house, .. } = Self::load(home);
        (self.book, self.house) = (self.book.or(book), self.house.or(house));
        answers.append(&mut self.answers);
        self.answers = answers;
        recent.retain(|path| !self.recent.contains(path));
        places.retain(|place| self.places.iter().all(|own| own.study != place.study));
        self.recent.append(&mut recent);
        self.places.append(&mut places);
        self.recent.truncate(MOST_RECENT);
        self.places.truncate(MOST_PLACES);
        write_atomically(&home.join(PREFERENCES), |file| Ok(serde_json::to_writer_pretty(file, &self)?))
    }

    pub fn remember(&mut self, path: &Path, study: &Study) {
        self.places.retain(|place| place.study != path);
        self.places.splice(..0, study.places(path));
        self.places.truncate(MOST_PLACES);
        self.recent.retain(|other| other != path);
        self.recent.insert(0, path.into());
        self.recent.truncate(MOST_RECENT);
    }
}
