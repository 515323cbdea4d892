//! The system's own dialog for choosing a file.

use super::commands::Purpose;
use egui::Context;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::task::Poll;

/// A dialog that is open on a thread of its own. It sends the chosen path, or `None` for Cancel.
pub struct SystemDialog(Receiver<Option<PathBuf>>);

impl SystemDialog {
    /// It starts in `folder`, if there is one.
    pub fn open(
        purpose: &Purpose,
        name: &str,
        folder: Option<&Path>,
        parent: &eframe::Frame,
        context: &Context,
    ) -> Self {
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title()).set_parent(parent);
        let dialog = folder.into_iter().fold(dialog, rfd::AsyncFileDialog::set_directory);
        let (ending, is_folder) = (purpose.ending(), *purpose == Purpose::Book);
        let name = format!("{name}.{}", ending.unwrap_or_default());
        let (sender, receiver) = channel();
        let context = context.clone();
        std::thread::spawn(move || {
            let file = match ending {
                Some(ending) => {
                    pollster::block_on(dialog.add_filter(ending, &[ending]).set_file_name(name).save_file())
                }
                None if is_folder => pollster::block_on(dialog.pick_folder()),
                None => pollster::block_on(dialog.pick_file()),
            };
            if sender.send(file.map(|file| with_ending(file.path().into(), ending))).is_ok() {
                context.request_repaint();
            }
        });
        Self(receiver)
    }

    /// The chosen path once the dialog has closed, or `None` for Cancel.
    pub fn answer(&self) -> Poll<Option<PathBuf>> {
        match self.0.try_recv() {
            Err(TryRecvError::Empty) => Poll::Pending,
            answer => Poll::Ready(answer.ok().flatten()),
        }
    }
}

/// Not every dialog adds the ending. A file that has the longer name was not asked about, so it stays.
fn with_ending(path: PathBuf, ending: Option<&str>) -> PathBuf {
    let longer = ending.filter(|_| path.extension().is_none()).map(|ending| path.with_extension(ending));
    longer.filter(|longer| !longer.exists()).unwrap_or(path)
}

/// On Linux the dialog is a desktop portal's, or zenity's. A missing one would answer just as Cancel does.
pub fn system_has_dialog() -> bool {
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
