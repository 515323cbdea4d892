//! The first screen.

use super::{Desk, Page, View};
use crate::app::commands::{Command, Departure};
use crate::app::errands::Purpose;
use crate::app::theme;
use crate::app::widgets::form::{hint, primary};
use egui::{RichText, Ui, vec2};
use std::path::PathBuf;

pub fn show(ui: &mut Ui, desk: &mut Desk, recent: &[PathBuf]) {
    let area = ui.available_rect_before_wrap();
    let column = egui::Rect::from_min_size(
        area.center_top() + vec2(-240.0, 0.22 * area.height()),
        vec2(480.0, 0.7 * area.height()),
    );
    ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
        ui.label(theme::strong("Firstloss").size(38.0));
        ui.label(RichText::new("Fit exposure curves, price a tower of layers, check a quote.").size(15.0).weak());
        ui.add_space(18.0);
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding = vec2(16.0, 9.0);
            if primary(ui, "Open the sample study").clicked() {
                desk.commands.push(Command::Depart(Departure::Sample));
            }
            if ui.button("Open my files").clicked() {
                *desk.view = View::on(Page::Data);
            }
            if ui.button("Take the lessons").clicked() {
                *desk.view = View::on(Page::Learn);
            }
        });
        ui.add_space(4.0);
        hint(
            ui,
            "The sample is a generated property account. You can also drop a study, a CSV file or a workbook on this \
             window.",
        );
        if !recent.is_empty() {
            ui.add_space(18.0);
            ui.label(theme::strong("Recent studies"));
        }
        for path in recent {
            if ui
                .link(path.file_name().unwrap_or_default().to_string_lossy())
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                desk.commands.push(Command::UseFile(Purpose::Open, path.clone()));
            }
        }
    });
}
