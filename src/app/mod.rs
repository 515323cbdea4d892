//! The window: jobs, theme, widgets and pages. Only this folder knows egui.

mod chrome;
mod commands;
mod dialogs;
mod document;
mod file_tasks;
mod home;
mod jobs;
mod launch;
mod pages;
mod theme;
mod widgets;

pub use jobs::Jobs;
pub use launch::launch;

use crate::error::Result;
use crate::study::{Analysis, Study};
use commands::{Command, Departure};
use dialogs::Dialog;
use document::{Autosave, Document};
use file_tasks::FileTasks;
use home::{Preferences, Recovery};
use pages::{PageContext, View};
use std::path::PathBuf;

pub struct App {
    document: Document,
    view: View,
    jobs: Jobs,
    file_tasks: FileTasks,
    home: Option<PathBuf>,
    preferences: Preferences,
    autosave: Autosave,
    /// Unsaved work of windows that did not close properly.
    abandoned: Vec<Recovery>,
    dialog: Option<Dialog>,
    /// What to do once the study is saved.
    after_saving: Option<Departure>,
    commands: Vec<Command>,
    /// The last news, for the status bar.
    said: String,
    /// The last thing that could not be done. It stays until it is dismissed.
    failure: Option<String>,
    title: String,
    closing: bool,
    /// When the window's size or zoom last changed, until that is stored.
    resized: Option<f64>,
}

impl App {
    /// `home` is the folder for recent files and recovery copies; without one there are none.
    pub fn new(context: &egui::Context, home: Option<PathBuf>) -> Result<Self> {
        let preferences = home.as_deref().map(Preferences::load).unwrap_or_default();
        theme::install(context);
        theme::prefer(context, preferences.dark);
        context.set_zoom_factor(preferences.zoom.unwrap_or(1.0).clamp(0.2, 5.0));
        let abandoned = home.as_deref().map(Recovery::abandoned).unwrap_or_default();
        let recovery = home.as_deref().map(Recovery::claim).transpose();
        let failure = recovery.as_ref().err().map(|error| {
            format!("Unsaved work cannot be recovered after a crash, as there is no folder to keep it in: {error}.")
        });
        Ok(Self {
            document: Document::default(),
            view: View::default(),
            jobs: Jobs::new(context)?,
            file_tasks: FileTasks::new(context)?,
            home,
            preferences,
            autosave: Autosave::at(recovery.ok().flatten()),
            abandoned,
            dialog: None,
            after_saving: None,
            commands: Vec::new(),
            said: String::new(),
            failure,
            title: String::new(),
            closing: false,
            resized: None,
        })
    }

    /// Opens a study or a data file. On the Market and Tariff pages, a data file is that page's.
    pub fn open(&mut self, path: PathBuf) {
        self.commands.push(Command::UseFile(self.view.open_target(), path));
    }

    pub fn study(&self) -> &Study {
        &self.document.study
    }

    /// Whether any work is under way, or was at some time in the last frame.
    pub fn is_busy(&self) -> bool {
        self.jobs.was_active() || !self.file_tasks.pending.is_empty() || !self.commands.is_empty()
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        let context = ui.ctx().clone();
        self.jobs.begin_frame();
        self.take_input(&context);
        while let Some(event) = self.file_tasks.next_event() {
            self.receive(event, &context);
        }
        self.menu_bar(ui);
        self.status_bar(ui);
        // The pages edit the study while they read the results of this copy, and the next frame catches up.
        let shown = self.document.study.clone();
        if self.view.started {
            self.rail(ui);
        }
        let analysis = Analysis::new(&shown, &self.jobs);
        let mut page = PageContext {
            analysis: &analysis,
            study: &mut self.document.study,
            view: &mut self.view,
            commands: &mut self.commands,
            failure: &mut self.failure,
        };
        pages::show(ui, &mut page, &self.preferences.recent);
        if self.document.study == shown {
            self.document.follow_proposal(&analysis);
        }
        self.dialogs(&context);
        let acted = !self.commands.is_empty();
        for command in std::mem::take(&mut self.commands) {
            self.obey(command, &context);
        }
        if acted || self.document.study != shown {
            context.request_repaint();
        }
        if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
            self.document.history.settle(&self.document.study);
        }
        self.remember_window(&context);
        self.autosave.tend(&self.document, &mut self.file_tasks, &context);
        let title =
            format!("{}{} – Firstloss", self.document.name(), if self.document.is_changed() { " *" } else { "" });
        if title != self.title {
            context.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        launch::DRAWN.fetch_or(ui.ctx().cumulative_frame_nr() > 0, std::sync::atomic::Ordering::Relaxed);
        self.show(ui);
    }

    /// This also runs while the window is minimised, when it can still be told to close.
    fn logic(&mut self, context: &egui::Context, _: &mut eframe::Frame) {
        self.guard_closing(context);
    }
}

impl Drop for App {
    /// A save that is under way is finished. The recovery copy goes only if the user has chosen to close.
    fn drop(&mut self) {
        if self.resized.is_some() {
            self.store_preferences();
        }
        self.file_tasks.finish();
        if let Some(recovery) = self.autosave.recovery.as_ref().filter(|_| self.closing) {
            Recovery::discard(&recovery.copy);
        }
    }
}
