//! Asks for a file: in the system's dialog, of which one at most is open, or by a typed path.

use super::commands::{Command, Purpose};
use super::state::{App, Dialog};
use super::system_dialog::{SystemDialog, system_has_dialog};
use super::widgets::form::{typed_path, warning};
use super::widgets::modal::{buttons, modal};
use egui::Context;
use std::path::PathBuf;
use std::task::Poll;
use wgpu::rwh::HasWindowHandle;

/// A typed path gets the usual ending if it has none.
fn path_of(text: &str, purpose: &Purpose) -> PathBuf {
    let path = typed_path(text);
    purpose.ending().filter(|_| path.extension().is_none()).map(|ending| path.with_extension(ending)).unwrap_or(path)
}

impl App {
    pub(super) fn open_file_dialog(&mut self, frame: &eframe::Frame, context: &Context) {
        let Some(Dialog::Choose(purpose)) = self.dialog.take_if(|dialog| matches!(dialog, Dialog::Choose(_))) else {
            return;
        };
        let can_open = self.system_dialog.is_none() && frame.window_handle().is_ok() && system_has_dialog();
        self.dialog = Some(if can_open && !self.preferences.types_paths {
            let name = purpose.usual_name(&self.document.usual_name());
            let folder = self
                .desks
                .own
                .folder
                .as_deref()
                .filter(|_| purpose == Purpose::SaveStudy && self.document.path.is_none());
            self.system_dialog = Some(SystemDialog::open(&purpose, &name, folder, frame, context));
            Dialog::Waiting(purpose)
        } else {
            Dialog::Path(purpose, String::new())
        });
    }

    /// An answer that is no longer waited for is dropped: the study may be another by now.
    pub(super) fn hear_file_dialog(&mut self) {
        let Some(Poll::Ready(answer)) = self.system_dialog.as_ref().map(SystemDialog::answer) else { return };
        self.system_dialog = None;
        if let Some(Dialog::Waiting(purpose)) = self.dialog.take_if(|dialog| matches!(dialog, Dialog::Waiting(_))) {
            match answer {
                Some(path) => self.commands.push(Command::UseFile(purpose, path)),
                None => self.after_saving = None,
            }
        }
    }

    pub(super) fn wait_for_file_dialog(&mut self, context: &Context, purpose: Purpose) -> Option<Dialog> {
        let text = "Choose the file in the system's dialog.";
        let (types, _) = modal(context, &purpose.title(), text, |ui| ui.button("Type the path instead").clicked());
        Some(if types { Dialog::Path(purpose, String::new()) } else { Dialog::Waiting(purpose) })
    }

    pub(super) fn ask_for_path(&mut self, context: &Context, purpose: Purpose, mut text: String) -> Option<Dialog> {
        let request =
            if purpose == Purpose::Book { "Type the path of the folder." } else { "Type the path of the file." };
        let (answer, dismissed) = modal(context, &purpose.title(), request, |ui| {
            let field = ui
                .add(egui::TextEdit::singleline(&mut text).desired_width(f32::INFINITY).margin(6))
                .accessible_name("Path of the file");
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            // Replacing a file takes its own button, and not just Enter.
            let replaces = purpose.ending().is_some() && path_of(&text, &purpose).exists();
            let action = match purpose.ending() {
                None => "Open",
                Some(_) if replaces => "Replace the file",
                Some(_) => "Save the file",
            };
            if replaces {
                warning(ui, "That file exists. Press the button to replace it.");
            }
            buttons(ui, &[action, "Cancel"]).or((entered && !replaces).then_some(0))
        });
        let path = path_of(&text, &purpose);
        match answer {
            Some(0) if !text.trim().is_empty() => self.commands.push(Command::UseFile(purpose, path)),
            Some(0) | None if !dismissed => return Some(Dialog::Path(purpose, text)),
            _ => self.after_saving = None,
        }
        None
    }
}
