//! Stores what outlasts the window: recent files, its size, the preferences and a learner's progress.

use super::file_tasks::{Event, Queue};
use super::state::App;
use egui::Context;

impl App {
    pub(super) fn remember_file(&mut self) {
        if let Some(path) = self
            .document
            .path
            .as_deref()
            .and_then(|path| std::path::absolute(path).ok())
            .filter(|path| path.to_str().is_some())
        {
            self.preferences.remember(&path, &self.document.study);
            self.store_preferences();
        }
    }

    /// The size and zoom are stored once they have rested for a second.
    pub(super) fn remember_window(&mut self, context: &Context) {
        let zoom = context.zoom_factor();
        let now = context.input(|input| input.time);
        let look = (Some((context.viewport_rect().size() * zoom).round().into()), Some(zoom));
        if look != (self.preferences.size, self.preferences.zoom) {
            (self.preferences.size, self.preferences.zoom) = look;
            self.resized = Some(now);
        }
        if self.resized.take_if(|since| now - *since > 1.0).is_some() {
            self.store_preferences();
        } else if self.resized.is_some() {
            context.request_repaint_after_secs(1.1);
        }
    }

    pub(super) fn remember_progress(&mut self) {
        if self.stored_record != self.view.learn.record {
            let before = std::mem::replace(&mut self.stored_record, self.view.learn.record.clone());
            if let Some((home, record)) = self.home.clone().map(|home| (home, self.stored_record.clone())) {
                self.file_tasks.run(Queue::Home, "Saving your progress", move || {
                    record.store(&before, &home).map(|()| Event::Nothing)
                });
            }
        }
    }

    pub(super) fn store_preferences(&mut self) {
        if let Some((home, preferences)) = self.home.clone().map(|home| (home, self.preferences.clone())) {
            self.file_tasks
                .run(Queue::Home, "Saving preferences", move || preferences.store(&home).map(|()| Event::Nothing));
        }
    }
}
