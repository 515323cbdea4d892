//! Reads the book and the house, saves the house, and starts the work on the whole book.

use super::commands::DeskCommand;
use super::desk::{Desk, WhatIf};
use super::file_tasks::{DeskEvent, Event, Pending, Queue};
use super::place::{Page, Place};
use super::state::App;
use crate::book::{Book, Exchange, Memory, as_lines, as_market, learn, write_sample_book};
use crate::disk::cause;
use crate::error::{Result, ensure, unusable};
use crate::exhibits::book::matching;
use crate::exhibits::views::{FrontierView, MarketView};
use crate::import::Source;
use crate::notation::{counted, listed};
use crate::progress::Progress;
use crate::study::{House, Shared, is_house, pool};
use std::path::{Path, PathBuf};

/// The folders of the books' memories and of the sample book, in Firstloss's home.
const MEMORIES: &str = "books";
const SAMPLE_BOOK: &str = "sample book";

impl App {
    pub(super) fn obey_at_desk(&mut self, command: DeskCommand) {
        match command {
            DeskCommand::OpenSample => self.write_sample_book(),
            DeskCommand::LeaveSample => self.desks.shows_sample = false,
            DeskCommand::Refresh => self.desks.in_view().is_fresh = false,
            DeskCommand::Reprice => self.work_on_book("Repricing the book", |folder, house, progress| {
                Ok(DeskEvent::Repriced(Book::repriced(&folder, &house, progress)?, house.into()))
            }),
            DeskCommand::Learn => self.work_on_book("Learning the house curves", |folder, house, progress| {
                Ok(DeskEvent::Learnt(learn(&folder, &house, progress)?, folder))
            }),
            DeskCommand::SaveHouse => self.save_house(),
            DeskCommand::LendToMarket | DeskCommand::LendToFrontier => self.lend(command),
        }
    }

    pub(super) fn receive_at_desk(&mut self, event: DeskEvent) {
        match event {
            DeskEvent::Book(book) => self.take_book(book),
            DeskEvent::Repriced(book, house) => {
                let book: Shared<Book> = Shared(book.into());
                let what_if = || WhatIf { house: House::clone(&house), book: book.clone() };
                self.desks.of_folder(&book.folder).for_each(|desk| desk.what_if = Some(what_if()));
            }
            DeskEvent::Learnt(learnt, folder) => {
                for desk in self.desks.of_folder(&folder) {
                    desk.draft.segments.clone_from(&learnt.segments);
                    desk.notes_on_learning.clone_from(&learnt.notes);
                }
            }
            DeskEvent::SampleWritten(folder) => {
                self.desks.show_sample(folder);
                self.view.turn_to(Page::Book);
                self.read_houses();
            }
            DeskEvent::HouseRead(file, house) => self.take_house(&file, &house),
            DeskEvent::HouseChosen(file, house) => self.choose_house(file, *house),
            DeskEvent::HouseSaved(file, house) => {
                self.take_house(&file, &house);
                self.said = format!("Saved the house in {}.", file.display());
            }
            DeskEvent::HouseOvertaken(file, house, parts) => {
                self.take_house(&file, &house);
                self.failure = Some(format!(
                    "The house is not saved: someone else has changed {} too. Save again to replace theirs, or discard yours.",
                    listed(parts)
                ));
            }
            DeskEvent::Market(files) => {
                files.put_into(&mut self.document.study);
                self.said = format!(
                    "The market is now {} of the book. Undo takes that back.",
                    counted(files.cedants, "cedant")
                );
                self.failure = Some(files.notes.text()).filter(|text| !text.is_empty());
                self.view.go(Place::Market(MarketView::Calibration));
            }
            DeskEvent::Lines(lines) => match lines.put_into(&mut self.document.study) {
                Ok(()) => {
                    self.said =
                        "The lines are now the book's treaties, taken as independent. Undo takes that back.".into();
                    self.failure = Some(lines.notes.text()).filter(|text| !text.is_empty());
                    self.view.go(Place::Frontier(FrontierView::Frontier));
                }
                Err(error) => self.failure = Some(error.to_string()),
            },
        }
    }

    fn take_book(&mut self, book: Book) {
        let book: Shared<Book> = Shared(book.into());
        for desk in self.desks.of_folder(&book.folder) {
            desk.what_if.take_if(|_| desk.book.as_ref().is_none_or(|old| old.entries != book.entries));
            desk.book = Some(book.clone());
        }
    }

    pub(super) fn open_book(&mut self, folder: PathBuf) {
        self.file_tasks.cancel(Queue::Book);
        self.desks.shows_sample = false;
        let desk = &mut self.desks.own;
        (desk.book, desk.what_if, desk.is_fresh) = (None, None, false);
        desk.folder = Some(folder.clone());
        self.view.turn_to(Page::Book);
        self.preferences.book = Some(folder).filter(|folder| folder.to_str().is_some());
        self.store_preferences();
    }

    /// Lists the book again whenever its page is in view and its folder may have changed.
    pub(super) fn tend_book(&mut self) {
        let is_wanted = self.view.started && self.view.page == Page::Book && !self.file_tasks.is_busy(Queue::Book);
        let desk = self.desks.in_view();
        if !is_wanted || desk.folder.is_none() || std::mem::replace(&mut desk.is_fresh, true) {
            return;
        }
        let memories = self.home.as_ref().map(|home| home.join(MEMORIES));
        self.work_on_book("Reading the book", move |folder, _, progress| {
            let mut memory = memories.map(|kept_in| Memory::of(&folder, &kept_in)).unwrap_or_default();
            Ok(DeskEvent::Book(Book::read(&folder, &mut memory, progress)?))
        });
    }

    /// The work gets the folder and the draft of the house. It can be cancelled.
    fn work_on_book(
        &mut self,
        label: &'static str,
        work: impl FnOnce(PathBuf, House, &Progress) -> Result<DeskEvent> + Send + 'static,
    ) {
        let desk = self.desks.in_view();
        let Some(folder) = desk.folder.clone() else { return };
        let (house, progress) = (desk.draft.clone(), Progress::default());
        let task = Pending { queue: Queue::Book, label, progress: Some(progress.clone()) };
        self.file_tasks
            .start(task, move || pool("book", 0)?.install(|| work(folder, house, &progress)).map(Event::Desk));
    }

    /// Only the studies that match the search are lent.
    fn lend(&mut self, command: DeskCommand) {
        let Some(book) = self.desks.in_view().book.clone() else { return };
        let (search, level) = (self.view.book.search.clone(), self.document.study.frontier.model.level);
        self.work_on_book("Gathering the book", move |_, house, progress| {
            let (entries, exchange) = (matching(&book, &search), Exchange::of(&book, &house.terms.money));
            Ok(match command {
                DeskCommand::LendToMarket => DeskEvent::Market(as_market(&book, &entries, &exchange, progress)?),
                _ => DeskEvent::Lines(as_lines(&book, &entries, &exchange, level, progress)?),
            })
        });
    }

    fn write_sample_book(&mut self) {
        if self.home.is_none() && self.scratch.is_none() {
            let made = tempfile::tempdir();
            self.failure = made.as_ref().err().map(|error| format!("The sample book has no folder: {}.", cause(error)));
            self.scratch = made.ok();
        }
        let Some(home) = self.home.as_deref().or(self.scratch.as_ref().map(|scratch| scratch.path())) else { return };
        let folder = std::path::absolute(home).unwrap_or(home.into()).join(SAMPLE_BOOK);
        self.file_tasks.run(Queue::Book, "Generating the sample book", move || {
            write_sample_book(&folder).map(|()| Event::Desk(DeskEvent::SampleWritten(folder)))
        });
    }

    /// Reads each house file again. The user's own need not exist, unless it was chosen.
    pub(super) fn read_houses(&mut self) {
        let chosen = self.preferences.house.clone();
        let files: Vec<PathBuf> = self.desks.all().filter_map(|desk| desk.house_file.clone()).collect();
        for file in files {
            let is_needed = Some(&file) == chosen.as_ref();
            self.file_tasks.run(Queue::House, "Reading the house", move || {
                let house = house_in(&file, is_needed).map_err(|error| unusable!("The house is not used. {error}"))?;
                Ok(Event::Desk(DeskEvent::HouseRead(file, house.into())))
            });
        }
    }

    fn take_house(&mut self, file: &Path, house: &House) {
        self.desks.of_house(file).for_each(|desk| desk.take_house(house.clone()));
        self.document.start_from(&self.desks.own.house);
    }

    fn choose_house(&mut self, file: PathBuf, house: House) {
        self.said = format!("Your house is now {}.", file.display());
        self.desks.shows_sample = false;
        let desk = &mut self.desks.own;
        desk.house_file = Some(file.clone());
        desk.take_house(house);
        self.document.start_from(&self.desks.own.house);
        self.preferences.house = Some(file).filter(|file| file.to_str().is_some());
        self.store_preferences();
    }

    /// What a colleague has saved of other parts in the meantime stays.
    fn save_house(&mut self) {
        let Desk { house_file, house: known, draft, .. } = self.desks.in_view();
        let Some(file) = house_file.clone() else {
            *known = draft.clone().into();
            return self.document.start_from(&self.desks.own.house);
        };
        let (known, draft) = (known.clone(), draft.clone());
        self.file_tasks.run(Queue::Saving, "Saving the house", move || {
            let theirs = house_in(&file, false)?;
            let clashes = theirs.clashes(&known, &draft);
            if !clashes.is_empty() {
                return Ok(Event::Desk(DeskEvent::HouseOvertaken(file, theirs.into(), clashes)));
            }
            let house = theirs.with_changes(&known, &draft);
            house.save(&file).map(|()| Event::Desk(DeskEvent::HouseSaved(file, house.into())))
        });
    }

    /// Writes the user's house to another file, such as on a shared drive, and goes by that from now on.
    pub(super) fn save_house_as(&mut self, file: PathBuf) {
        let house = self.desks.own.draft.clone();
        self.file_tasks.run(Queue::Saving, "Saving the house", move || {
            let is_free = !file.exists() || is_house(&Source::from_path(&file)?);
            ensure!(is_free, "{} is not a house file, so it is not replaced.", file.display());
            house.save(&file).map(|()| Event::Desk(DeskEvent::HouseChosen(file, house.into())))
        });
    }
}

fn house_in(file: &Path, is_needed: bool) -> Result<House> {
    if is_needed || file.exists() { House::read(&Source::from_path(file)?) } else { Ok(House::default()) }
}
