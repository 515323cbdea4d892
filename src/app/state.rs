//! All that the window holds from one frame to the next.

use super::commands::{Command, Departure, HelpPage, Purpose};
use super::desk::{Desk, Desks, OWN_HOUSE};
use super::document::{Autosave, Document};
use super::file_tasks::FileTasks;
use super::finder::Finder;
use super::home::Preferences;
use super::input_order::InputOrder;
use super::place::Page;
use super::recovery::Recovery;
use super::renderer::Attempt;
use super::schooling::{Record, Schooling};
use super::search::Search;
use super::shelf::Shelf;
use super::study_file::FileVersion;
use super::system_dialog::SystemDialog;
use super::theme;
use super::view::View;
use crate::error::Result;
use crate::exhibits::Cedants;
use crate::study::{Jobs, Study};
use std::path::PathBuf;

/// While one is open, nothing else takes input.
pub enum Dialog {
    Unsaved(Departure),
    /// The study's file has become this version, which a save would overwrite.
    Overtaken(FileVersion),
    /// A file is to be asked for.
    Choose(Purpose),
    /// The system's file dialog is open.
    Waiting(Purpose),
    /// A path is being typed.
    Path(Purpose, String),
    /// The chapters of a memo are being chosen.
    Memo(Cedants),
    Workbook(Cedants),
    Share {
        with_market: bool,
    },
    Help(HelpPage),
    Search(Search),
    /// The window is to close, and the house has changes that are not saved.
    UnsavedHouse,
}

pub struct App {
    pub(super) document: Document,
    pub(super) view: View,
    pub(super) finder: Finder,
    pub(super) jobs: Jobs,
    pub(super) file_tasks: FileTasks,
    pub(super) home: Option<PathBuf>,
    pub(super) preferences: Preferences,
    /// The learner's progress, as it was last stored.
    pub(super) stored_record: Record,
    pub(super) shelf: Shelf,
    pub(super) desks: Desks,
    /// Without a home, the sample book lies here until the window closes.
    pub(super) scratch: Option<tempfile::TempDir>,
    pub(super) autosave: Autosave,
    /// Unsaved work of windows that did not close properly.
    pub(super) abandoned: Vec<Recovery>,
    pub(super) dialog: Option<Dialog>,
    /// It may outlast the wait for its answer.
    pub(super) system_dialog: Option<SystemDialog>,
    /// The renderer and its adapter, for a bug report.
    pub(super) graphics: String,
    /// Until the window has drawn a frame.
    pub(super) attempt: Option<Attempt>,
    /// What to do once the study is saved.
    pub(super) after_saving: Option<Departure>,
    pub(super) commands: Vec<Command>,
    /// The last news, for the status bar.
    pub(super) said: String,
    /// The last thing that could not be done. It stays until it is dismissed.
    pub(super) failure: Option<String>,
    pub(super) title: String,
    pub(super) closing: bool,
    /// When the window's size or zoom last changed, until that is stored.
    pub(super) resized: Option<f64>,
}

impl App {
    /// `home` is the folder for recent files and recovery copies; without one there are none.
    pub fn new(context: &egui::Context, home: Option<PathBuf>) -> Result<Self> {
        let preferences = home.as_deref().map(Preferences::load).unwrap_or_default();
        context.add_plugin(InputOrder::default());
        theme::install(context);
        theme::prefer(context, preferences.dark);
        context.set_zoom_factor(preferences.zoom.unwrap_or(1.0).clamp(0.2, 5.0));
        let abandoned = home.as_deref().map(Recovery::abandoned).unwrap_or_default();
        let recovery = home.as_deref().map(Recovery::claim).transpose();
        let failure = recovery.as_ref().err().map(|error| {
            format!("Unsaved work cannot be recovered after a crash, as there is no folder to keep it in: {error}.")
        });
        let (shelf, unread) = Shelf::load(home.as_deref());
        let failure =
            failure.or(unread.first().map(|error| format!("A curve set of your library is passed over. {error}")));
        let own = Desk {
            house_file: preferences.house.clone().or(home.as_ref().map(|home| home.join(OWN_HOUSE))),
            folder: preferences.book.clone(),
            ..Desk::default()
        };
        let record = home.as_deref().map(Record::load).unwrap_or_default();
        let mut app = Self {
            document: Document::blank(&own.house),
            view: View {
                started: own.folder.is_some(),
                page: if own.folder.is_some() { Page::Book } else { Page::Data },
                learn: Schooling::of(record.clone()),
                ..View::default()
            },
            stored_record: record,
            desks: Desks { own, ..Desks::default() },
            finder: Finder::default(),
            scratch: None,
            jobs: Jobs::new({
                let context = context.clone();
                move || context.request_repaint()
            })?,
            file_tasks: FileTasks::new(context)?,
            home,
            preferences,
            shelf,
            autosave: Autosave::at(recovery.ok().flatten()),
            abandoned,
            dialog: None,
            system_dialog: None,
            graphics: String::new(),
            attempt: None,
            after_saving: None,
            commands: Vec::new(),
            said: String::new(),
            failure,
            title: String::new(),
            closing: false,
            resized: None,
        };
        app.read_houses();
        Ok(app)
    }

    /// Opens a study, a book or a data file. On the Market and Tariff pages, a data file is that page's.
    pub fn open(&mut self, path: PathBuf) {
        let purpose = if path.is_dir() { Purpose::Book } else { self.view.open_target() };
        self.commands.push(Command::UseFile(purpose, path));
    }

    pub fn study(&self) -> &Study {
        &self.document.study
    }

    /// Whether any work is under way, or was at some time in the last frame.
    pub fn is_busy(&self) -> bool {
        self.jobs.was_active() || !self.file_tasks.pending().is_empty() || !self.commands.is_empty()
    }
}
