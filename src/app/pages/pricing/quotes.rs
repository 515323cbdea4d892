//! The whole tower's quotes: a table to type or paste into, under its chart.

use super::grid::{self, GAP, Grid, text};
use super::price_field::{self, PriceField, Stage};
use super::treaty::{REINSTATEMENTS, add_layer};
use crate::app::commands::Command;
use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::exhibit::banner;
use crate::app::widgets::form::{self, AMOUNT, LAYER};
use crate::app::widgets::glossary::explained;
use crate::choice::Choice;
use crate::exhibits::Table;
use crate::exhibits::pricing::QUOTE_COLUMNS;
use crate::exhibits::views::PricingView;
use crate::notation::counted;
use crate::pricing::{QuoteUnit, Verdict};
use crate::study::steps;
use egui::{RichText, Ui};

/// The columns that are typed, each with its share of the width. Those that the exhibit fills follow.
const FIELDS: [(&str, f32); 5] =
    [("Layer", 0.155), ("Reinstatements", 0.135), ("AAD", 0.06), ("Expiring", 0.085), ("Quote", 0.095)];
const RESULTS: [f32; 4] = [0.1, 0.14, 0.095, 0.145];
/// The exhibit's columns from the quote on.
const QUOTE_COLUMN: usize = 3;

pub fn settings(ui: &mut Ui, context: &mut PageContext, _: bool) {
    price_field::choose_unit(ui, context);
}

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    ask_for_unit(ui, context);
    grid::show(ui, context, &Grid { view: PricingView::Quotes, buttons, rows });
}

fn ask_for_unit(ui: &mut Ui, context: &mut PageContext) {
    let Some(slip) = context.view.quotes.slip.clone() else { return };
    let text =
        format!("The slip has {}, and does not say what its percentages are.", counted(slip.layer_count(), "layer"));
    banner(ui, Palette::of(ui).warning, &text, |ui| {
        ui.horizontal(|ui| {
            for (unit, answer) in
                [(QuoteUnit::Rate, "Rates on the subject premium"), (QuoteUnit::RateOnLine, "Rates on line")]
            {
                context.commands.extend(ui.button(answer).clicked().then(|| Command::TakeSlip(slip.clone(), unit)));
            }
            if ui.button("Cancel").clicked() {
                context.view.quotes.slip = None;
            }
        });
    });
}

fn buttons(ui: &mut Ui, context: &mut PageContext) {
    if ui.button("Paste a slip").on_hover_text("Read the layers, terms and quotes that you copied").clicked() {
        context.commands.push(Command::Paste);
    }
    if ui.button("Add a layer").clicked() {
        add_layer(context.study.pricing.tower_mut());
    }
}

fn rows(ui: &mut Ui, context: &mut PageContext, table: Option<&Table>) -> Option<String> {
    let room = grid::room(ui, FIELDS.len() + RESULTS.len(), 30.0);
    ui.horizontal(|ui| {
        let results = QUOTE_COLUMNS[QUOTE_COLUMN + 1..].iter().copied().zip(RESULTS);
        for (header, share) in FIELDS.into_iter().chain(results) {
            explained(text(ui, room * share, grid::header(header)), header);
        }
    });
    let layers = context.study.pricing.tower().covers.len();
    let mut error = None;
    let mut removed = None;
    for row in 0..layers {
        ui.push_id((context.study.pricing.active, row), |ui| {
            ui.horizontal(|ui| {
                error = fields(ui, context, row, room).or(error.take());
                results(ui, table, row, room);
                if form::remove_button(ui, &format!("Remove layer {}", row + 1)) {
                    removed = Some(row);
                }
            })
        });
    }
    if let Some(table) = table.filter(|table| table.rows > layers) {
        ui.horizontal(|ui| {
            let cell = |column: usize| theme::strong(table.cell(layers, column).to_string());
            let [layer, .., quote] = FIELDS.map(|(_, share)| room * share);
            text(ui, layer, cell(0));
            ui.add_space(FIELDS[1..4].iter().map(|(_, share)| room * share + GAP).sum());
            text(ui, quote, cell(QUOTE_COLUMN));
            results(ui, Some(table), layers, room);
        });
    }
    let covers = &mut context.study.pricing.tower_mut().covers;
    if let Some(row) = removed {
        covers.remove(row);
    }
    context.view.layer = context.view.layer.min(covers.len().saturating_sub(1));
    error
}

fn fields(ui: &mut Ui, context: &mut PageContext, row: usize, room: f32) -> Option<String> {
    let number = row + 1;
    let [layer, reinstatements, deductible, expiring, quote] = FIELDS.map(|(_, share)| room * share);
    let unit = price_field::unit(context);
    let expiring = PriceField {
        unit,
        subject_premium: steps::expiring_subject_premium(context.analysis).ok().flatten(),
        width: expiring,
    };
    let quote = PriceField {
        unit,
        subject_premium: steps::priced_tower(context.analysis).ok().and_then(|tower| tower.subject_premium),
        width: quote,
    };
    let covers = &mut context.study.pricing.towers[context.study.pricing.active].covers;
    let last_year = &mut context.study.renewal.expiring;
    let cover = &mut covers[row];
    let errors = [
        form::entry(ui, &format!("Layer {number}"), layer, "4m xs 1m", &mut cover.layer, &LAYER.write, &LAYER.read),
        form::optional_entry(
            ui,
            &format!("Reinstatements of layer {number}"),
            reinstatements,
            "unlimited, free",
            &mut cover.terms.reinstatements,
            &REINSTATEMENTS,
        ),
        form::entry(
            ui,
            &format!("Annual deductible of layer {number}"),
            deductible,
            "",
            &mut cover.terms.deductible,
            &AMOUNT.write,
            &AMOUNT.read,
        ),
    ];
    let renewed = last_year.renewed_by(covers)[row].map(|earlier| &last_year.covers[earlier]);
    let old = expiring.show(ui, &format!("Expiring price of layer {number}"), renewed, Stage::Quote);
    let new = quote.show(ui, &format!("Quote of layer {number}"), Some(&covers[row]), Stage::Quote);
    if let Some(price) = old.change {
        last_year.set_price(covers, row, price);
    }
    if let Some(quote) = new.change {
        covers[row].set_quote(quote);
    }
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    if focused.is_some_and(|field| ui.min_rect().contains(field.rect.center())) {
        context.view.layer = row;
    }
    errors.into_iter().chain([old.error, new.error]).flatten().next()
}

fn results(ui: &mut Ui, table: Option<&Table>, row: usize, room: f32) {
    let palette = Palette::of(ui);
    for (column, share) in (QUOTE_COLUMN + 1..).zip(RESULTS) {
        let cell =
            table.filter(|table| row < table.rows).map(|table| table.cell(row, column).to_string()).unwrap_or_default();
        let colour = match Verdict::ALL.iter().find(|verdict| verdict.label() == cell) {
            Some(Verdict::TooCheap) => palette.error,
            Some(Verdict::Borderline | Verdict::Thin) => palette.warning,
            _ => palette.text,
        };
        text(ui, room * share, RichText::new(cell).color(colour));
    }
}
