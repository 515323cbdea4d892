//! The first screen.

use crate::app::commands::{Command, Departure, DeskCommand, Purpose};
use crate::app::context::PageContext;
use crate::app::place::Page;
use crate::app::theme;
use crate::app::view::View;
use crate::app::widgets::dropping::with_offer;
use crate::app::widgets::form::{hint, primary};
use egui::{Response, RichText, Ui, vec2};
use std::path::PathBuf;

const WIDTH: f32 = 520.0;

pub fn show(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    let area = ui.available_rect_before_wrap();
    let column = egui::Rect::from_min_size(
        area.center_top() + vec2(-WIDTH / 2.0, 0.09 * area.height()),
        vec2(WIDTH, 0.8 * area.height()),
    );
    ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
        ui.label(theme::strong("Firstloss").size(38.0));
        ui.label(RichText::new("Fit exposure curves, price a tower of layers, check a quote.").size(15.0).weak());
        ui.add_space(18.0);
        egui::Grid::new("ways in").spacing([14.0, 8.0]).show(ui, |ui| ways_in(ui, context));
        ui.add_space(8.0);
        hint(ui, with_offer(ui, "The samples are generated.", "You can also drop a study or a table on this window."));
        recent_studies(ui, context, recent);
    });
}

fn ways_in(ui: &mut Ui, context: &mut PageContext) {
    let plain = |ui: &mut Ui, label: &str| ui.button(label);
    if way_in(ui, primary, "A renewal", "Sample: large losses, three quotes, last year's terms") {
        context.commands.push(Command::Depart(Departure::Renewal));
    }
    if way_in(ui, plain, "A liability account", "Sample: limits, claims expenses, an index clause") {
        context.commands.push(Command::Depart(Departure::Liability));
    }
    if way_in(ui, plain, "Open the sample study", "Sample: a large account that fills every page") {
        context.commands.push(Command::Depart(Departure::Sample));
    }
    if way_in(ui, plain, "A book of treaties", "Sample: thirty renewals, and a curve learnt from them") {
        context.commands.push(DeskCommand::OpenSample.into());
    }
    if way_in(ui, plain, "Open my files", "Claims, a risk profile, premiums") {
        *context.view = View::on(Page::Data);
    }
    if way_in(ui, plain, "Open my book", "A folder of studies, to start on from now on") {
        context.commands.push(Command::Choose(Purpose::Book));
    }
    if way_in(ui, plain, "Take the lessons", "Exposure rating, step by step") {
        *context.view = View::on(Page::Learn);
    }
}

/// A row with a button and what it leads to. Returns whether it was clicked.
fn way_in(ui: &mut Ui, button: fn(&mut Ui, &str) -> Response, label: &str, purpose: &str) -> bool {
    let clicked = ui.add_sized([180.0, 34.0], |ui: &mut Ui| button(ui, label)).clicked();
    ui.weak(purpose);
    ui.end_row();
    clicked
}

fn recent_studies(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    if !recent.is_empty() {
        ui.add_space(18.0);
        ui.label(theme::strong("Recent studies"));
    }
    for path in recent {
        let link = ui.link(path.file_name().unwrap_or_default().to_string_lossy());
        if link.on_hover_text(path.display().to_string()).clicked() {
            context.commands.push(Command::UseFile(Purpose::Open, path.clone()));
        }
    }
}
