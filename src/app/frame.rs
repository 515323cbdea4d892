//! One frame: take the input, draw the page, then carry out what was asked.

use super::commands::Departure;
use super::context::PageContext;
use super::file_tasks::Queue;
use super::opening::understand;
use super::pages;
use super::recovery::Recovery;
use super::state::{App, Dialog};
use crate::import::Source;
use crate::study::Analysis;
use egui::{Context, ViewportCommand};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Whether a frame has been drawn. A failure after that is not the renderer's.
pub(super) static DRAWN: AtomicBool = AtomicBool::new(false);

impl App {
    fn show(&mut self, ui: &mut egui::Ui, frame: &eframe::Frame) {
        let context = ui.ctx().clone();
        self.jobs.begin_frame();
        self.take_input(&context);
        while let Some(event) = self.file_tasks.next_event() {
            self.receive(event, &context);
        }
        self.tend_book();
        self.menu_bar(ui);
        self.status_bar(ui);
        // The pages edit the study while they read the results of this copy, and the next frame catches up.
        let shown = self.document.study.clone();
        let pending = self.view.pending.clone();
        if self.view.started {
            self.rail(ui);
        }
        let analysis = Analysis::new(&shown, &self.jobs);
        let mut page = PageContext {
            analysis: &analysis,
            study: &mut self.document.study,
            shelf: &self.shelf,
            house: self.desks.house_for(self.document.path.as_deref()),
            is_sample_book: self.desks.shows_sample,
            is_book_busy: self.file_tasks.is_busy(Queue::Book),
            desk: self.desks.in_view(),
            view: &mut self.view,
            commands: &mut self.commands,
            failure: &mut self.failure,
        };
        pages::show(ui, &mut page, &self.preferences.recent);
        if let Some(Dialog::Search(search)) = &mut self.dialog
            && !search.show(&context, &mut page, &self.finder, || self.jobs.was_active())
        {
            self.dialog = None;
        }
        if let Some(setting) = page.view.sought_setting.take() {
            match self.finder.setting(&mut page, setting.name) {
                Some(entry) => entry.follow(&context, &mut page),
                None => self.said = format!("This study has no setting \"{}\" yet.", setting.name),
            }
        }
        if self.document.study == shown {
            self.document.follow_proposal(&analysis);
        }
        self.dialogs(&context);
        let acted = !self.commands.is_empty();
        for command in std::mem::take(&mut self.commands) {
            self.obey(command, &context);
        }
        self.open_file_dialog(frame, &context);
        if acted || self.document.study != shown || self.view.pending != pending {
            context.request_repaint();
        }
        if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
            self.document.history.settle(&self.document.study);
        }
        self.remember_window(&context);
        self.remember_progress();
        self.autosave.tend(&self.document, &mut self.file_tasks, &context);
        let title =
            format!("{}{} – Firstloss", self.document.name(), if self.document.is_changed() { " *" } else { "" });
        if title != self.title {
            context.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    /// Dropped files, pasted cells, shortcuts, and the window's coming to the front.
    fn take_input(&mut self, context: &Context) {
        let (dropped, events) = context.input(|input| (input.raw.dropped_files.clone(), input.events.clone()));
        if events.contains(&egui::Event::WindowFocused(true)) {
            self.watch_sources();
            self.desks.all().for_each(|desk| desk.is_fresh = false);
            if !self.file_tasks.is_busy(Queue::House) {
                self.read_houses();
            }
        }
        if self.dialog.is_some() {
            return;
        }
        dropped.iter().for_each(|file| self.open(file.path().into()));
        for event in events.into_iter().filter(|_| !context.text_edit_focused()) {
            if let egui::Event::Paste(cells) = event {
                let purpose = self.view.paste_target();
                let read = move || understand(&purpose, Source::from_bytes("the pasted cells", cells), false);
                self.file_tasks.run(Queue::Reading, "Pasting", read);
            }
        }
        self.shortcuts(context);
    }

    fn guard_closing(&mut self, context: &Context) {
        if context.input(|input| input.viewport().close_requested()) && !self.closing {
            let has_unsaved_house = self.desks.own.has_unsaved_house();
            self.closing = !self.document.is_changed() && !has_unsaved_house;
            if !self.closing {
                [ViewportCommand::CancelClose, ViewportCommand::Minimized(false)]
                    .into_iter()
                    .for_each(|command| context.send_viewport_cmd(command));
                self.dialog =
                    Some(if has_unsaved_house { Dialog::UnsavedHouse } else { Dialog::Unsaved(Departure::Quit) });
            }
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        if ui.ctx().cumulative_frame_nr() > 0 {
            DRAWN.store(true, Relaxed);
            self.attempt = None;
        } else {
            ui.ctx().request_repaint();
        }
        self.show(ui, frame);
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
        self.file_tasks.cancel(Queue::Book);
        self.file_tasks.finish_writing();
        if let Some(recovery) = self.autosave.recovery.as_ref().filter(|_| self.closing) {
            Recovery::discard(&recovery.copy);
        }
    }
}
