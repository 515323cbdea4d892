//! Asks for a file: in the system's dialog, of which one at most is open, or by a typed path.

use super::commands::{Command, Purpose};
use super::state::{App, Dialog};
use super::widgets::form::{typed_path, warning};
use super::widgets::modal::{buttons, modal};
use egui::Context;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use wgpu::rwh::HasWindowHandle;

/// Its answer is `None` for Cancel.
pub struct SystemDialog(Receiver<Option<PathBuf>>);

impl SystemDialog {
    fn open(purpose: &Purpose, name: &str, parent: &eframe::Frame, context: &Context) -> Self {
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title()).set_parent(parent);
        let ending = purpose.ending();
        let name = format!("{name}.{}", ending.unwrap_or_default());
        let (sender, receiver) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            let file = match ending {
                Some(ending) => {
                    pollster::block_on(dialog.add_filter(ending, &[ending]).set_file_name(name).save_file())
                }
                None => pollster::block_on(dialog.pick_file()),
            };
            if sender.send(file.map(|file| with_ending(file.path().into(), ending))).is_ok() {
                context.request_repaint();
            }
        });
        Self(receiver)
    }
}

/// Not every dialog adds the ending. A file that has the longer name was not asked about, so it stays.
fn with_ending(path: PathBuf, ending: Option<&str>) -> PathBuf {
    let longer = ending.filter(|_| path.extension().is_none()).map(|ending| path.with_extension(ending));
    longer.filter(|longer| !longer.exists()).unwrap_or(path)
}

/// A typed path gets the usual ending if it has none.
fn path_of(text: &str, purpose: &Purpose) -> PathBuf {
    let path = typed_path(text);
    purpose.ending().filter(|_| path.extension().is_none()).map(|ending| path.with_extension(ending)).unwrap_or(path)
}

/// On Linux the dialog is a desktop portal's, or zenity's. A missing one would answer just as Cancel does.
fn system_has_dialog() -> bool {
    const PORTAL: &str = "dbus-1/services/org.freedesktop.portal.Desktop.service";
    let is_in = |variable: &str, usual: &str, file: &str| {
        std::env::split_paths(&std::env::var_os(variable).unwrap_or(usual.into()))
            .any(|folder| folder.join(file).exists())
    };
    let has_bus = || std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some() || is_in("XDG_RUNTIME_DIR", "/run", "bus");
    cfg!(any(windows, target_os = "macos"))
        || is_in("PATH", "/usr/bin", "zenity")
        || (has_bus() && is_in("XDG_DATA_DIRS", "/usr/local/share:/usr/share", PORTAL))
}

impl App {
    pub(super) fn open_file_dialog(&mut self, frame: &eframe::Frame, context: &Context) {
        let Some(Dialog::Choose(purpose)) = self.dialog.take_if(|dialog| matches!(dialog, Dialog::Choose(_))) else {
            return;
        };
        let can_open = self.system_dialog.is_none() && frame.window_handle().is_ok() && system_has_dialog();
        self.dialog = Some(if can_open && !self.preferences.types_paths {
            let name = purpose.usual_name(&self.document.name());
            self.system_dialog = Some(SystemDialog::open(&purpose, &name, frame, context));
            Dialog::Waiting(purpose)
        } else {
            Dialog::Path(purpose, String::new())
        });
    }

    /// An answer that is no longer waited for is dropped: the study may be another by now.
    pub(super) fn hear_file_dialog(&mut self) {
        let answer = match self.system_dialog.as_ref().map(|dialog| dialog.0.try_recv()) {
            None | Some(Err(TryRecvError::Empty)) => return,
            Some(answer) => answer.ok().flatten(),
        };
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
        let (answer, dismissed) = modal(context, &purpose.title(), "Type the path of the file.", |ui| {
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
