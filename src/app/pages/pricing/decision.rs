//! The decision table: each layer's prices and our line to type, beside what they come to.

use super::grid::{self, Grid};
use super::price_field::{self, PriceField, Stage};
use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::form::{self, PERCENT};
use crate::app::widgets::glossary::explained;
use crate::app::widgets::tiles::within;
use crate::exhibits::pricing::DECISION_COLUMNS;
use crate::exhibits::views::PricingView;
use crate::exhibits::{Cell, Table};
use crate::study::steps;
use egui::{RichText, Ui};

/// Each column's share of the width. The first five are the layer and its fields.
const WIDTHS: [f32; DECISION_COLUMNS.len()] =
    [0.11, 0.088, 0.088, 0.074, 0.074, 0.106, 0.098, 0.086, 0.088, 0.094, 0.094];
const FIRST_RESULT: usize = 5;
const PROFIT: usize = 9;
/// A taller view would only put empty space between the chart and the table.
const HEIGHT_WITHOUT_LAYERS: f32 = 400.0;
const HEIGHT_OF_A_LAYER: f32 = 110.0;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let layers = context.study.pricing.tower().covers.len() as f32;
    let mut area = ui.available_rect_before_wrap();
    area.set_height(area.height().min(HEIGHT_WITHOUT_LAYERS + HEIGHT_OF_A_LAYER * layers));
    let grid = Grid { view: PricingView::Decision, buttons: |_, _| {}, rows };
    within(ui, "decision", area, |ui| grid::show(ui, context, &grid));
}

fn rows(ui: &mut Ui, context: &mut PageContext, table: Option<&Table>) -> Option<String> {
    let widths = WIDTHS.map(|share| share * grid::room(ui, WIDTHS.len(), 0.0));
    ui.horizontal(|ui| {
        for (column, (header, width)) in DECISION_COLUMNS.into_iter().zip(widths).enumerate() {
            let cell = if column < FIRST_RESULT { grid::text } else { grid::figure };
            explained(cell(ui, width, grid::header(header)), header);
        }
    });
    let layers = context.study.pricing.tower().covers.len();
    let mut error = None;
    for row in 0..layers {
        ui.push_id((context.study.pricing.active, row), |ui| {
            ui.horizontal(|ui| {
                error = fields(ui, context, row, &widths).or(error.take());
                results(ui, table, row, &widths, RichText::new);
            })
        });
    }
    if let Some(table) = table.filter(|table| table.rows > layers) {
        ui.horizontal(|ui| {
            grid::text(ui, widths[0], theme::strong(table.cell(layers, 0).to_string()));
            ui.add_space(widths[1..FIRST_RESULT].iter().map(|width| width + grid::GAP).sum());
            results(ui, Some(table), layers, &widths, theme::strong);
        });
    }
    error
}

fn fields(ui: &mut Ui, context: &mut PageContext, row: usize, widths: &[f32]) -> Option<String> {
    let number = row + 1;
    let price = PriceField {
        unit: price_field::unit(context),
        subject_premium: steps::subject_premium(context.analysis).ok().flatten(),
        width: widths[1],
    };
    let cover = &mut context.study.pricing.tower_mut().covers[row];
    grid::text(ui, widths[0], cover.layer.to_string().into());
    let quote = price.show(ui, &format!("Quote of layer {number}"), Some(cover), Stage::Quote);
    let order = price.show(ui, &format!("Firm order of layer {number}"), Some(cover), Stage::FirmOrder);
    quote.change.into_iter().for_each(|price| cover.set_quote(price));
    order.change.into_iter().for_each(|price| cover.set_firm_order(price));
    let hint = if cover.line.is_open() { "100%" } else { "" };
    let lines = [("Written", hint, &mut cover.line.written), ("Signed", "", &mut cover.line.signed)];
    let lines = lines.map(|(name, hint, line)| {
        form::optional_entry(ui, &format!("{name} line of layer {number}"), widths[3], hint, line, &PERCENT)
    });
    [quote.error, order.error].into_iter().chain(lines).flatten().next()
}

fn results(ui: &mut Ui, table: Option<&Table>, row: usize, widths: &[f32], style: fn(String) -> RichText) {
    let palette = Palette::of(ui);
    for (column, width) in widths.iter().enumerate().skip(FIRST_RESULT) {
        let cell = table.filter(|table| row < table.rows).map_or(Cell::Blank, |table| table.cell(row, column));
        let is_a_loss = column == PROFIT && matches!(cell, Cell::Number(profit, _) if profit < 0.0);
        grid::figure(ui, *width, style(cell.to_string()).color(if is_a_loss { palette.error } else { palette.text }));
    }
}
