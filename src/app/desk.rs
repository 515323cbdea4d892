//! The user's book and house, which stay from study to study.

use crate::book::{Book, SAMPLE_HOUSE};
use crate::note::Notes;
use crate::study::{House, Shared};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The house file of a user who has chosen none, in Firstloss's home.
pub const OWN_HOUSE: &str = "house.json";

/// The book, as it would be under a house.
pub struct WhatIf {
    pub house: House,
    pub book: Shared<Book>,
}

#[derive(Default)]
pub struct Desk {
    /// Without a home or a chosen file, the house lasts as long as the window.
    pub house_file: Option<PathBuf>,
    /// The house as its file has it.
    pub house: Arc<House>,
    /// The house as the user is changing it.
    pub draft: House,
    pub folder: Option<PathBuf>,
    pub book: Option<Shared<Book>>,
    /// Whether the book has been asked for since its folder may last have changed.
    pub is_fresh: bool,
    pub what_if: Option<WhatIf>,
    /// The notes on the studies that the draft's curves were not learnt from.
    pub notes_on_learning: Notes,
}

impl Desk {
    pub fn has_unsaved_house(&self) -> bool {
        self.draft != *self.house
    }

    /// Takes the house that its file now has. The parts that the user is changing stay in the draft.
    pub fn take_house(&mut self, house: House) {
        self.draft = house.with_changes(&self.house, &self.draft);
        self.house = house.into();
    }
}

/// The sample book has a house of its own, so that generated accounts never teach the user's.
#[derive(Default)]
pub struct Desks {
    pub own: Desk,
    pub sample: Option<Desk>,
    pub shows_sample: bool,
}

impl Desks {
    pub fn in_view(&mut self) -> &mut Desk {
        self.sample.as_mut().filter(|_| self.shows_sample).unwrap_or(&mut self.own)
    }

    pub fn all(&mut self) -> impl Iterator<Item = &mut Desk> {
        [&mut self.own].into_iter().chain(&mut self.sample)
    }

    pub fn of_folder(&mut self, folder: &Path) -> impl Iterator<Item = &mut Desk> {
        self.all().filter(move |desk| desk.folder.as_deref() == Some(folder))
    }

    pub fn of_house(&mut self, file: &Path) -> impl Iterator<Item = &mut Desk> {
        self.all().filter(move |desk| desk.house_file.as_deref() == Some(file))
    }

    /// The house that a study in some file goes by.
    pub fn house_for(&self, study: Option<&Path>) -> Arc<House> {
        let is_in = |desk: &&Desk| study.is_some_and(|study| study.parent() == desk.folder.as_deref());
        self.sample.as_ref().filter(is_in).unwrap_or(&self.own).house.clone()
    }

    pub fn show_sample(&mut self, folder: PathBuf) {
        let desk = || Desk { house_file: Some(folder.join(SAMPLE_HOUSE)), folder: Some(folder), ..Desk::default() };
        self.sample.get_or_insert_with(desk).is_fresh = false;
        self.shows_sample = true;
    }
}
