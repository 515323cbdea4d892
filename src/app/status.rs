//! The status bar: what is being worked on, the last news, and whether the study is saved.

use super::file_tasks::{Pending, Queue};
use super::state::App;
use super::theme::Palette;
use egui::{Align, Frame, Layout, Margin, Panel, RichText, Ui};
use std::time::Duration;

const REFRESH: Duration = Duration::from_millis(100);

impl App {
    pub(super) fn status_bar(&mut self, ui: &mut Ui) {
        let frame = Frame::new().fill(Palette::of(ui).chrome).inner_margin(Margin::symmetric(12, 0));
        let state = match (self.document.is_changed(), &self.document.path) {
            (true, _) => "unsaved changes",
            (false, Some(_)) => "saved",
            (false, None) => "no changes",
        };
        Panel::bottom("status").exact_size(26.0).frame(frame).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(RichText::new(format!("{}, {state}", self.document.name())).small().weak());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    if !(self.show_long_task(ui) || self.show_slow_jobs(ui)) {
                        let task = self
                            .file_tasks
                            .pending()
                            .iter()
                            .find(|task| !matches!(task.queue, Queue::Home | Queue::House));
                        let news = task.map_or(self.said.clone(), |task| format!("{}…", task.label));
                        ui.add(egui::Label::new(RichText::new(news).small().weak()).truncate());
                    }
                });
            })
        });
    }

    /// Gives whether there is one.
    fn show_long_task(&self, ui: &mut Ui) -> bool {
        let mut exports = self.file_tasks.pending().iter().filter_map(|task| Some((task, task.progress.as_ref()?)));
        let Some((Pending { label, queue, .. }, progress)) = exports.next() else { return false };
        ui.ctx().request_repaint_after(REFRESH);
        let name = if *queue == Queue::Book { "Cancel the work on the book" } else { "Cancel the export" };
        if ui.small_button("Cancel").accessible_name(name).clicked() {
            progress.cancel();
        }
        ui.small(format!("{label}…"));
        if !progress.step().is_empty() {
            show_work(ui, progress.step(), progress.fraction());
        }
        true
    }

    /// Gives whether there are any.
    fn show_slow_jobs(&self, ui: &mut Ui) -> bool {
        let mut jobs = self.jobs.running();
        if !jobs.is_empty() {
            ui.ctx().request_repaint_after(REFRESH);
        }
        jobs.retain(|job| job.is_announced());
        if !jobs.is_empty() && ui.small_button("Cancel").clicked() {
            self.jobs.cancel();
        }
        jobs.iter().take(3).for_each(|job| show_work(ui, job.label, job.fraction));
        !jobs.is_empty()
    }
}

fn show_work(ui: &mut Ui, label: &str, fraction: Option<f32>) {
    ui.small(format!("{label}…"));
    if let Some(fraction) = fraction {
        let bar = egui::ProgressBar::new(fraction).desired_width(90.0).desired_height(6.0).fill(Palette::of(ui).accent);
        ui.add(bar).accessible_name(label);
    }
}
