//! A table with a row for each layer, part typed and part worked out, under the rest of its exhibit.

use crate::app::context::PageContext;
use crate::app::theme;
use crate::app::widgets::exhibit::{self, Areas};
use crate::app::widgets::tiles::within;
use crate::app::widgets::{form, table};
use crate::choice::Choice;
use crate::exhibits::Table;
use crate::exhibits::views::PricingView;
use egui::{Align, Label, Layout, Response, RichText, Ui};

const ROW_HEIGHT: f32 = 26.0;
const FIELD_HEIGHT: f32 = 22.0;
/// The bar of buttons, and the header.
const HEAD_HEIGHT: f32 = 58.0;
const WIDEST: f32 = 1200.0;
pub const GAP: f32 = 6.0;

pub struct Grid {
    pub view: PricingView,
    /// These stand at the left of its bar.
    pub buttons: fn(&mut Ui, &mut PageContext),
    /// It is given the exhibit's first table, and gives what is wrong with a field, if anything is.
    pub rows: fn(&mut Ui, &mut PageContext, Option<&Table>) -> Option<String>,
}

pub fn show(ui: &mut Ui, context: &mut PageContext, grid: &Grid) {
    let outcome = grid.view.exhibit(context.fresh_analysis(), &context.view.in_view());
    let layers = context.study.pricing.tower().covers.len();
    let areas = Areas::with_own_table(ui, HEAD_HEIGHT + ROW_HEIGHT * (layers + 1) as f32);
    exhibit::show(ui, &mut context.host(), &outcome, areas);
    let table = outcome.as_ref().ok().and_then(|exhibit| exhibit.tables.first());
    within(ui, grid.view.label(), areas.tables, |ui| {
        let error_id = ui.scope_id().with("error");
        ui.horizontal(|ui| {
            (grid.buttons)(ui, context);
            form::complaint(ui, ui.data(|data| data.get_temp::<Option<String>>(error_id)).flatten());
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| table.map(|table| exports(ui, context, table)));
        });
        let scrolled = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(GAP, ROW_HEIGHT - FIELD_HEIGHT);
            (grid.rows)(ui, context, table)
        });
        ui.data_mut(|data| data.insert_temp(error_id, scrolled.inner));
    });
}

fn exports(ui: &mut Ui, context: &mut PageContext, table: &Table) {
    table::exports(ui, context.commands, table);
    form::hint(ui, &table.title);
}

/// The width that is left for so many columns, beside some that is kept for a button.
pub fn room(ui: &Ui, columns: usize, kept: f32) -> f32 {
    (ui.available_width().min(WIDEST) - columns as f32 * GAP - kept).max(0.0)
}

pub fn header(text: &str) -> RichText {
    RichText::new(text).font(theme::strong_font(11.5)).weak()
}

/// Shows a text in line with that of a field.
pub fn text(ui: &mut Ui, width: f32, text: RichText) -> Response {
    cell(ui, width, Layout::left_to_right(Align::Center), GAP, text)
}

/// Shows a number, to the right.
pub fn figure(ui: &mut Ui, width: f32, text: RichText) -> Response {
    cell(ui, width, Layout::right_to_left(Align::Center), 0.0, text)
}

fn cell(ui: &mut Ui, width: f32, layout: Layout, indent: f32, text: RichText) -> Response {
    let shown = ui.allocate_ui_with_layout(egui::vec2(width, FIELD_HEIGHT), layout, |ui| {
        ui.set_min_width(width);
        ui.add_space(indent);
        ui.add(Label::new(text).truncate())
    });
    shown.inner
}
