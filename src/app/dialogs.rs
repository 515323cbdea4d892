//! The few questions that need an answer before work goes on.

use super::commands::{Command, Departure, Purpose};
use super::file_tasks::Event;
use super::home::Recovery;
use super::state::{App, Dialog};
use super::theme;
use super::widgets::form::{member, primary, typed_path, warning};
use crate::choice::Choice;
use crate::exhibits::Report;
use crate::import::Source;
use crate::study::{Analysis, Chapter, Study, Unavailable};
use egui::{Context, Ui};

/// Gives what `content` does, and whether the user has pressed Escape or clicked outside.
fn modal<T>(context: &Context, title: &str, text: &str, content: impl FnOnce(&mut Ui) -> T) -> (T, bool) {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(20);
    let modal = egui::Modal::new(egui::Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(440.0);
        ui.spacing_mut().item_spacing.y = 10.0;
        ui.label(theme::strong(title).size(16.0));
        ui.label(text);
        content(ui)
    });
    let dismissed = modal.should_close();
    (modal.inner, dismissed)
}

/// A row of buttons, the first one standing out. Gives the position of the one that was clicked.
fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    let clicks = ui.horizontal(|ui| {
        labels
            .iter()
            .enumerate()
            .map(|(position, label)| if position == 0 { primary(ui, label) } else { ui.button(*label) }.clicked())
            .collect::<Vec<_>>()
    });
    clicks.inner.into_iter().position(|clicked| clicked)
}

impl App {
    pub(super) fn dialogs(&mut self, context: &Context) {
        self.dialog = match self.dialog.take() {
            Some(Dialog::Unsaved(departure)) => self.ask_to_save(context, departure),
            Some(Dialog::Path(purpose, text)) => self.ask_for_path(context, purpose, text),
            Some(Dialog::Memo) => self.ask_for_chapters(context),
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

    fn ask_for_chapters(&mut self, context: &Context) -> Option<Dialog> {
        let study = &mut self.document.study;
        let is_priced =
            !matches!(Analysis::new(study, &self.jobs).tower(), Err(Unavailable::Needs(..) | Unavailable::Failed(_)));
        let before = study.memo.clone().unwrap_or_else(|| Report::usual_chapters(is_priced));
        let mut chapters = before.clone();
        let (answer, dismissed) = modal(
            context,
            "A pricing memo",
            "It opens with a page of summary. Choose the chapters that follow.",
            |ui| {
                ui.scope(|ui| {
                    ui.spacing_mut().item_spacing.y = 4.0;
                    for chapter in Chapter::ALL {
                        member(ui, chapter.label(), &mut chapters, *chapter, false);
                    }
                });
                buttons(ui, &["Export the memo…", "Cancel"])
            },
        );
        if chapters != before {
            study.memo = Some(chapters);
        }
        self.commands.extend((answer == Some(0)).then_some(Command::Choose(Purpose::Report("pdf"))));
        (answer.is_none() && !dismissed).then_some(Dialog::Memo)
    }

    fn ask_for_path(&mut self, context: &Context, purpose: Purpose, mut text: String) -> Option<Dialog> {
        let mut path = typed_path(&text);
        if let Some(ending) = purpose.ending().filter(|_| path.extension().is_none()) {
            path.set_extension(ending);
        }
        // Replacing a file takes its own button, and not just Enter.
        let replaces = purpose.ending().is_some() && path.exists();
        let action = match purpose.ending() {
            None => "Open",
            Some(_) if replaces => "Replace the file",
            Some(_) => "Save the file",
        };
        let (answer, dismissed) =
            modal(context, &purpose.title(), "This system has no file dialog. Type the path of the file.", |ui| {
                let field = ui
                    .add(egui::TextEdit::singleline(&mut text).desired_width(f32::INFINITY).margin(6))
                    .accessible_name("Path of the file");
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
                if ui.memory(|memory| memory.focused().is_none()) {
                    field.request_focus();
                }
                if replaces {
                    warning(ui, "That file exists. Press the button to replace it.");
                }
                buttons(ui, &[action, "Cancel"]).or((entered && !replaces).then_some(0))
            });
        match answer {
            Some(0) if !text.trim().is_empty() => self.commands.push(Command::UseFile(purpose, path)),
            Some(0) | None if !dismissed => return Some(Dialog::Path(purpose, text)),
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
                self.file_tasks.run("Recovering", move || {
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
