//! The few questions that need an answer before work goes on.

use super::commands::{Command, Departure};
use super::file_tasks::{Event, Queue};
use super::help;
use super::home::Recovery;
use super::state::{App, Dialog};
use super::widgets::modal::{buttons, modal};
use crate::import::Source;
use crate::study::Study;
use egui::Context;

impl App {
    pub(super) fn dialogs(&mut self, context: &Context) {
        self.hear_file_dialog();
        self.dialog = match self.dialog.take() {
            Some(Dialog::Unsaved(departure)) => self.ask_to_save(context, departure),
            Some(Dialog::Path(purpose, text)) => self.ask_for_path(context, purpose, text),
            Some(Dialog::Choose(purpose)) => Some(Dialog::Choose(purpose)),
            Some(Dialog::Waiting(purpose)) => self.wait_for_file_dialog(context, purpose),
            Some(Dialog::Memo(cedants)) => self.compose_memo(context, cedants),
            Some(Dialog::Workbook(cedants)) => self.compose_workbook(context, cedants),
            Some(Dialog::Share { with_market }) => self.compose_copy(context, with_market),
            Some(Dialog::Help(page)) => help::show(context, page).map(Dialog::Help),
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
                    // The copy becomes this window's own, so there is no moment without one. Failing that, it stays
                    // where it is.
                    drop(own.map(|own| std::fs::rename(&found.copy, own)));
                    Ok(Event::Opened(Box::new(study), None))
                });
            }
            (Some(1), _) => Recovery::discard(&found.copy),
            _ => {}
        }
    }
}
