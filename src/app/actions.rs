//! Carries out commands, and takes in what the work on files gives.

use super::commands::{Command, Departure, PatternUse, Purpose};
use super::document::Document;
use super::file_tasks::{Edition, Event, Queue};
use super::place::{DataView, Page, Place};
use super::schooling::Coach;
use super::state::{App, Dialog};
use super::study_file::FileVersion;
use super::theme;
use super::view::{QuotesView, View};
use super::walk::STOPS;
use crate::error::Error;
use crate::exhibits::Cedants;
use crate::exhibits::views::PricingView;
use crate::import::{Answers, Tables, layout_key, passed_over};
use crate::notation::counted;
use crate::note::Notes;
use crate::progress::Progress;
use crate::records::TableKind;
use crate::study::{Analysis, Study, steps};
use egui::{Context, ViewportCommand};
use std::path::PathBuf;

impl App {
    pub(super) fn obey(&mut self, command: Command, context: &Context) {
        let document = &mut self.document;
        match command {
            Command::Choose(purpose) => self.dialog = Some(Dialog::Choose(purpose)),
            Command::UseFile(purpose, path) => self.use_file(purpose, path),
            Command::Save => match document.path.clone() {
                Some(path) => self.use_file(Purpose::SaveStudy, path),
                None => self.dialog = Some(Dialog::Choose(Purpose::SaveStudy)),
            },
            Command::Depart(Departure::Quit) if self.desks.own.has_unsaved_house() => {
                self.dialog = Some(Dialog::UnsavedHouse)
            }
            // What the player has tried on one account of a season is not worth a question before the next.
            Command::Depart(next @ Departure::Coached(..)) if self.view.coach.is_some() && document.path.is_none() => {
                self.depart(next, context)
            }
            Command::Depart(departure) if document.is_changed() => self.dialog = Some(Dialog::Unsaved(departure)),
            Command::Depart(departure) => self.depart(departure, context),
            Command::Renew => self.renew(),
            Command::ComposeMemo => self.dialog = Some(Dialog::Memo(Cedants::Withheld)),
            Command::ComposeWorkbook if document.study.market.files.is_empty() => {
                self.dialog = Some(Dialog::Choose(Purpose::Workbook(Cedants::Withheld)));
            }
            Command::ComposeWorkbook => self.dialog = Some(Dialog::Workbook(Cedants::Withheld)),
            Command::ComposeCopy => self.dialog = Some(Dialog::Share { with_market: false }),
            Command::LookForChanges => self.look_for_changes(),
            Command::TakeSlip(slip, unit) => {
                let subject_premium =
                    steps::subject_premium(&Analysis::new(&document.study, &self.jobs)).ok().flatten();
                let slip = slip.beside_premium(subject_premium);
                document.study.take_slip(&slip, unit);
                self.view.quotes = QuotesView { unit: slip.unit().or(Some(unit)), ..QuotesView::default() };
                self.said = format!("Read {} from the slip.", counted(slip.layer_count(), "layer"));
                self.failure = slip.doubts();
            }
            Command::RememberAnswers(kind) => self.remember_answers(kind),
            Command::Undo => document.history.undo(&mut document.study),
            Command::Redo => document.history.redo(&mut document.study),
            Command::Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Copy(table) => self.copy_table(table),
            Command::CopyPicture(picture) => self.copy_picture(picture),
            Command::Convention(convention) => {
                self.preferences.convention = convention;
                self.store_preferences();
            }
            Command::TypePaths(types_paths) => {
                self.preferences.types_paths = types_paths;
                self.store_preferences();
            }
            Command::Help(page) => self.dialog = Some(Dialog::Help(page)),
            Command::Search => self.dialog = Some(Dialog::Search(Default::default())),
            Command::CopyBugReport => {
                context.copy_text(self.bug_report(context));
                self.said = "Copied the details. They hold no file name, path or figure of yours.".into();
            }
            Command::Theme(dark) => {
                self.preferences.dark = dark;
                theme::prefer(context, dark);
                self.store_preferences();
            }
            Command::Zoom(step) => step(context),
            Command::Trace(figure) => {
                self.view.sheet.to_trace = Some(figure);
                self.view.sheet.is_shown = true;
            }
            Command::PickClaim(rank) => self.view.claim = rank,
            Command::ReviewAccount(account) => self.view.learn.reviewed = Some(account),
            Command::Drag(control) => self.drag(control),
            Command::ToggleClaim(row) => self.toggle_claim(row),
            Command::FitSet => self.fit_set(),
            Command::Shelve(set) => self.shelve(set, &Notes::new()),
            Command::ChangeSet(old, new) => self.change_set(&old, new),
            Command::Resume => self.jobs.resume(),
            Command::MendCorrelation => document.study.frontier.nearest_correlation = true,
            Command::Cure(cure) => self.cure(cure),
            Command::Desk(command) => self.obey_at_desk(command),
        }
    }

    pub(super) fn depart(&mut self, departure: Departure, context: &Context) {
        let is_renewed = matches!(departure, Departure::Renewed(_));
        let was_on_book = self.view.started && self.view.page == Page::Book;
        let coach = if let Departure::Coached(_, coach) = departure { Some(coach) } else { None };
        let left = self.document.path.clone();
        // A question about the study that is left must not be answered for the next.
        self.dialog = None;
        self.after_saving = None;
        self.document = match departure {
            Departure::Quit => {
                self.closing = true;
                return context.send_viewport_cmd(ViewportCommand::Close);
            }
            Departure::New => Document::blank(&self.desks.own.house),
            Departure::Renewal => Document::new(Study::sample_renewal(), None),
            Departure::Liability => Document::new(Study::sample_liability(), None),
            Departure::Sample => Document::new(Study::sample(), None),
            Departure::Coached(study, _) => Document::new(*study, None),
            Departure::Renewed(study) => Document::unsaved(*study, None),
            Departure::Recovered(study, file) => Document::unsaved(*study, file),
            Departure::Open(study, file) => Document::new(*study, Some(file)),
        };
        self.jobs.clear();
        let View { book, learn, .. } = std::mem::take(&mut self.view);
        self.view = View { book, learn, coach, ..View::of(&self.document.study) };
        if let Some(Coach::Walk(stop)) = coach {
            self.view.go(STOPS[stop].place);
        }
        if was_on_book {
            self.view.pricing = PricingView::Decision;
        }
        if is_renewed {
            self.document.files_read.extend(left);
            self.view.go(Place::Pricing(PricingView::RateChange));
        }
        self.name_stray_settings();
        self.said = String::new();
        self.remember_file();
        if !is_renewed {
            self.watch_sources();
        }
    }

    pub(super) fn receive(&mut self, event: Event, context: &Context) {
        let study = &mut self.document.study;
        match event {
            Event::Opened(mut opened, file) => {
                // The study to be opened is no input of the one that is open.
                self.document.files_read.remove(&file.path);
                opened.restore_places(&file.path, &self.preferences.places);
                self.commands.push(Command::Depart(Departure::Open(opened, file)));
            }
            Event::Reloaded(reloaded, file) => self.finish_reloading(*reloaded, file),
            Event::Recovered(study, file) => self.commands.push(Command::Depart(Departure::Recovered(study, file))),
            Event::Overtaken(file) if self.document.versions.at(&file.path).is_some() => {
                self.said = "Not saved.".into();
                self.document.forget_saving();
                self.dialog = Some(Dialog::Overtaken(file));
            }
            Event::Overtaken(file) => {
                self.failure = Some(format!("{} was not saved, as someone else has changed it.", file.path.display()));
            }
            Event::Received(slot, source) => {
                self.view.receive(slot, source, study);
                self.failure = None;
            }
            Event::Account(found) => self.take_account(found),
            Event::Answered(layout, answers) => {
                self.preferences.answers.insert(layout, answers);
                self.store_preferences();
            }
            Event::Slip(slip) => self.view.offer_slip(slip, &mut self.commands),
            Event::LastYear(last_year) => study.hold_last_year(&last_year),
            Event::Renewed(renewed) => self.commands.push(Command::Depart(Departure::Renewed(renewed))),
            Event::ChangedOnDisk(editions) => self.offer_editions(editions),
            Event::Curve(saved, notes) => {
                let name = study.add_curve(saved);
                self.said = format!("Added {name} to the library. {}", notes.text());
                study.curves.overlays.insert(name);
                self.view.show_library(None);
            }
            Event::Set(set, notes) => self.shelve(set, &notes),
            Event::Triangle(pattern, rows) => {
                self.said = format!("Read a triangle of {}.", counted(rows.len(), "year"));
                let pricing = &mut study.pricing;
                match pattern {
                    PatternUse::Development => &mut pricing.experience.development,
                    PatternUse::Reporting => &mut pricing.sliding.reporting,
                    PatternUse::Payment => &mut pricing.sliding.payment,
                }
                .triangle = rows;
            }
            Event::Saved(saved, path) => self.finish_saving(*saved, path),
            Event::Copied(text) => {
                context.copy_text(text);
                self.said = "Copied the table.".into();
            }
            Event::CopiedPicture(picture) => {
                context.copy_image(picture);
                self.said = "Copied the picture.".into();
            }
            Event::Failed(Error::Cancelled) => self.said = "Cancelled. No file was written.".into(),
            Event::Desk(event) => self.receive_at_desk(event),
            Event::Said(news) => self.said = news,
            Event::Failed(error) => {
                self.failure = Some(error.to_string());
                self.after_saving = None;
            }
            Event::Nothing => {}
        }
    }

    /// All tables of the account that come from one file share its answers.
    fn remember_answers(&mut self, kind: TableKind) {
        let source = |kind: TableKind| self.view.pending.get(&kind.into()).or(self.document.study.sources.get(&kind));
        let Some(file) = source(kind).filter(|source| !source.is_typed).cloned() else { return };
        let mut answers = Answers::default();
        TableKind::ACCOUNT
            .into_iter()
            .filter_map(source)
            .filter(|other| other.is_same_file(&file))
            .for_each(|other| answers.take_over(&other.options.answers));
        self.file_tasks.run(Queue::Reading, "Remembering the answer", move || {
            Ok(layout_key(&file, &Progress::default())
                .map_or(Event::Nothing, |layout| Event::Answered(layout, answers)))
        });
    }

    fn take_account(&mut self, Tables { mut tables, slip, mut notes, is_stray }: Tables) {
        if is_stray && self.view.awaits_more_files && self.view.pending.contains_key(&TableKind::Claims.into()) {
            notes.extend(tables.drain(..).map(|(_, source)| passed_over(&source)));
        }
        self.view.structure = slip.or(self.view.structure.take());
        for (kind, source) in tables {
            self.view.receive(kind.into(), source, &self.document.study);
        }
        let follows_another = self.view.awaits_more_files;
        self.view.awaits_more_files = self.file_tasks.is_busy(Queue::Reading);
        if self.view.page == Page::Data && (follows_another || self.view.pending_of_account().count() > 1) {
            self.view.data = DataView::Overview;
        }
        self.said = notes.text();
        self.failure = None;
    }

    fn offer_editions(&mut self, editions: Vec<Edition>) {
        let study = &self.document.study;
        let is_held = |edition: &Edition| study.source(edition.slot).is_some_and(|now| now.bytes == edition.held);
        for Edition { slot, on_disk, .. } in editions.into_iter().filter(is_held) {
            self.said = format!("{} has changed on disk. You can reload it where it is listed.", on_disk.name);
            self.view.changed.insert(slot, on_disk);
        }
    }

    /// The study that was saved may have been left in the meantime; only an earlier state of this one counts.
    fn finish_saving(&mut self, saved: Study, path: PathBuf) {
        self.said = format!("Saved {}.", path.display());
        self.desks.all().for_each(|desk| desk.is_fresh = false);
        if self.document.history.has_seen(&saved) || saved == self.document.study {
            self.document.saved = Some(saved);
            self.document.path = Some(path);
            self.remember_file();
        }
        self.commands.extend(self.after_saving.take().map(Command::Depart));
    }

    /// The user may have gone on to another study while the file was read.
    fn finish_reloading(&mut self, mut reloaded: Study, file: FileVersion) {
        if self.document.versions.at(&file.path).is_none() {
            return;
        }
        reloaded.restore_places(&file.path, &self.preferences.places);
        self.said = format!("Reloaded {}. Undo brings back your own version.", file.path.display());
        self.document.path = Some(file.path.clone());
        self.document.reload(reloaded, file);
        self.name_stray_settings();
    }

    fn name_stray_settings(&mut self) {
        self.failure = self.document.study.check_settings(&self.document.name()).err().map(|error| error.to_string());
    }

    fn look_for_changes(&mut self) {
        let paths: Vec<_> = self.document.study.slots().filter_map(|(_, source)| source.path.clone()).collect();
        self.said = match paths.len() {
            0 => "The study does not know where any of its files came from.".into(),
            _ => "No file that could be reached has changed.".into(),
        };
        self.document.files_read.extend(paths);
        self.watch_sources();
    }
}
