//! The few questions that need an answer before work goes on.

use super::commands::{Command, Departure, Purpose};
use super::file_tasks::{Event, Queue};
use super::help;
use super::place::Place;
use super::recovery::Recovery;
use super::state::{App, Dialog};
use super::study_file::FileVersion;
use super::widgets::form::hint;
use super::widgets::modal::{buttons, modal};
use crate::exhibits::views::BookView;
use crate::import::Source;
use crate::study::{House, Study};
use egui::Context;

impl App {
    pub(super) fn dialogs(&mut self, context: &Context) {
        self.hear_file_dialog();
        self.dialog = match self.dialog.take() {
            Some(Dialog::Unsaved(departure)) => self.ask_to_save(context, departure),
            Some(Dialog::Overtaken(version)) => self.ask_whose_version(context, version),
            Some(Dialog::Path(purpose, text)) => self.ask_for_path(context, purpose, text),
            // These two are shown by the system and with the page.
            Some(dialog @ (Dialog::Choose(_) | Dialog::Search(_))) => Some(dialog),
            Some(Dialog::Waiting(purpose)) => self.wait_for_file_dialog(context, purpose),
            Some(Dialog::Memo(cedants)) => self.compose_memo(context, cedants),
            Some(Dialog::Workbook(cedants)) => self.compose_workbook(context, cedants),
            Some(Dialog::Share { with_market }) => self.compose_copy(context, with_market),
            Some(Dialog::Help(page)) => help::show(context, page).map(Dialog::Help),
            Some(Dialog::UnsavedHouse) => self.ask_about_house(context),
            None => {
                self.offer_recovery(context);
                None
            }
        };
    }

    fn ask_to_save(&mut self, context: &Context, departure: Departure) -> Option<Dialog> {
        let text = format!("{} has changes that are not saved.", self.document.name());
        match modal(context, "Save your changes?", &text, |ui| buttons(ui, &["Save", "Discard changes", "Cancel"])) {
            (Some(0), _) => {
                self.commands.push(Command::Save);
                self.after_saving = Some(departure);
            }
            (Some(1), _) => self.depart(departure, context),
            (None, false) => return Some(Dialog::Unsaved(departure)),
            _ => {}
        }
        None
    }

    fn ask_about_house(&mut self, context: &Context) -> Option<Dialog> {
        let text = "The house has changes that are not saved.";
        match modal(context, "Leave the house unsaved?", text, |ui| {
            buttons(ui, &["See the house", "Discard them and quit"])
        }) {
            (Some(1), _) => {
                self.desks.own.draft = House::clone(&self.desks.own.house);
                self.commands.push(Command::Depart(Departure::Quit));
            }
            (Some(_), _) => {
                self.desks.shows_sample = false;
                self.view.go(Place::Book(BookView::House));
            }
            (None, false) => return Some(Dialog::UnsavedHouse),
            (None, true) => {}
        }
        None
    }

    fn ask_whose_version(&mut self, context: &Context, version: FileVersion) -> Option<Dialog> {
        let text = format!(
            "Someone else, or another window, has saved {} since you read it. Your study is not saved yet.",
            version.path.file_name().unwrap_or_default().display()
        );
        let answer = modal(context, "The file has changed", &text, |ui| {
            hint(ui, "A copy keeps both. A reload can be undone. Replacing loses their work.");
            buttons(ui, &["Save a copy…", "Reload it", "Replace it", "Cancel"])
        });
        match answer {
            (None, false) => return Some(Dialog::Overtaken(version)),
            (Some(0), _) => self.commands.push(Command::Choose(Purpose::SaveStudy)),
            (Some(1), _) => self.reload_study(version.path),
            (Some(2), _) => {
                self.commands.push(Command::UseFile(Purpose::SaveStudy, version.path.clone()));
                self.document.versions.learn(version);
            }
            _ => self.after_saving = None,
        }
        None
    }

    fn offer_recovery(&mut self, context: &Context) {
        if self.abandoned.is_empty() || self.document.is_changed() {
            return;
        }
        let (answer, dismissed) = modal(
            context,
            "Recover unsaved work?",
            "Firstloss did not close properly, and kept a copy of the study that was open.",
            |ui| buttons(ui, &["Recover", "Delete the copy", "Decide later"]),
        );
        let Some(found) = self.abandoned.pop_if(|_| answer.is_some() || dismissed) else { return };
        match (answer, self.autosave.recovery.as_ref().map(|own| own.copy.clone())) {
            (Some(0), own) => {
                self.abandoned.clear();
                self.file_tasks.run(Queue::Home, "Recovering", move || {
                    let study = Study::read(&Source::from_path(&found.copy)?)?;
                    let origin = found.origin();
                    own.inspect(|own| found.hand_over(own));
                    Ok(Event::Recovered(study.into(), origin))
                });
            }
            (Some(1), _) => Recovery::discard(&found.copy),
            _ => {}
        }
    }
}
