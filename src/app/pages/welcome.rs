//! The first screen.

use crate::app::commands::{Command, Departure, DeskCommand, Purpose};
use crate::app::context::PageContext;
use crate::app::place::{Page, Place};
use crate::app::schooling::Topic;
use crate::app::theme;
use crate::app::widgets::dropping::with_offer;
use crate::app::widgets::form::{hint, primary};
use egui::{Response, RichText, Ui, vec2};
use std::path::PathBuf;

const WIDTH: f32 = 520.0;

pub fn show(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    let area = ui.available_rect_before_wrap();
    let column = egui::Rect::from_min_size(
        area.center_top() + vec2(-WIDTH / 2.0, 0.05 * area.height()),
        vec2(WIDTH, 0.93 * area.height()),
    );
    ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
        ui.label(theme::strong("Firstloss").size(38.0));
        ui.label(RichText::new("Fit exposure curves, price a tower of layers, check a quote.").size(15.0).weak());
        ui.add_space(18.0);
        egui::Grid::new("ways in").spacing([14.0, 6.0]).show(ui, |ui| ways_in(ui, context));
        ui.add_space(8.0);
        hint(ui, with_offer(ui, "", "You can also drop a study or a table on this window."));
        recent_studies(ui, context, recent);
    });
}

fn ways_in(ui: &mut Ui, context: &mut PageContext) {
    let plain = |ui: &mut Ui, label: &str| ui.button(label);
    heading(ui, "Your own work");
    if way_in(ui, plain, "Open my files", "A broker's submission: claims, a risk profile, premiums") {
        context.view.turn_to(Page::Data);
    }
    if way_in(ui, plain, "Open my book", "A folder of studies, to start on from now on") {
        context.commands.push(Command::Choose(Purpose::Book));
    }
    heading(ui, "Samples, all generated");
    if way_in(ui, primary, "A renewal", "Large losses, three quotes, last year's terms") {
        context.commands.push(Command::Depart(Departure::Renewal));
    }
    if way_in(ui, plain, "A liability account", "Limits, claims expenses, an index clause") {
        context.commands.push(Command::Depart(Departure::Liability));
    }
    if way_in(ui, plain, "Open the sample study", "A large account that fills every page") {
        context.commands.push(Command::Depart(Departure::Sample));
    }
    if way_in(ui, plain, "A book of treaties", "Thirty renewals, and a curve learnt from them") {
        context.commands.push(DeskCommand::OpenSample.into());
    }
    heading(ui, "Learn the trade");
    if way_in(ui, plain, "Take the lessons", "From a loss to a quote, in eight steps") {
        context.view.turn_to(Page::Learn);
    }
    if way_in(ui, plain, "Play a season", "Quote on ten accounts, and then see the truth") {
        context.view.go(Place::Learn(Topic::Season));
    }
}

fn heading(ui: &mut Ui, text: &str) {
    ui.with_layout(egui::Layout::bottom_up(egui::Align::LEFT), |ui| ui.label(theme::strong(text)));
    ui.end_row();
}

/// A row with a button and what it leads to. Returns whether it was clicked.
fn way_in(ui: &mut Ui, button: fn(&mut Ui, &str) -> Response, label: &str, purpose: &str) -> bool {
    let clicked = ui.add_sized([180.0, 28.0], |ui: &mut Ui| button(ui, label)).clicked();
    ui.weak(purpose);
    ui.end_row();
    clicked
}

fn recent_studies(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    if !recent.is_empty() {
        ui.add_space(18.0);
        ui.label(theme::strong("Recent studies"));
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(16.0, 0.0);
        for path in recent {
            let link = ui.link(path.file_name().unwrap_or_default().to_string_lossy());
            if link.on_hover_text(path.display().to_string()).clicked() {
                context.commands.push(Command::UseFile(Purpose::Open, path.clone()));
            }
        }
    });
}
