//! The whole tower's quotes: a table to type or paste into, under its chart.

use super::price_field::{self, PriceField, Stage};
use super::treaty::{REINSTATEMENTS, add_layer};
use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::exhibit::{self, Areas, banner};
use crate::app::widgets::form::{self, AMOUNT, LAYER};
use crate::app::widgets::glossary::explained;
use crate::app::widgets::tiles::within;
use crate::choice::Choice;
use crate::exhibits::Table;
use crate::exhibits::pricing::QUOTE_COLUMNS;
use crate::exhibits::views::PricingView;
use crate::notation::counted;
use crate::pricing::{QuoteUnit, Verdict};
use crate::study::steps;
use egui::{Label, RichText, Ui};

const ROW_HEIGHT: f32 = 26.0;
/// The bar of buttons, and the header.
const HEAD_HEIGHT: f32 = 58.0;
const GAP: f32 = 6.0;
/// The columns that are typed, each with its share of the width. Those that the exhibit fills follow.
const FIELDS: [(&str, f32); 5] =
    [("Layer", 0.155), ("Reinstatements", 0.135), ("AAD", 0.06), ("Expiring", 0.085), ("Quote", 0.095)];
const RESULTS: [f32; 4] = [0.1, 0.14, 0.095, 0.145];
/// The exhibit's columns from the quote on.
const QUOTE_COLUMN: usize = 3;
const WIDEST: f32 = 1200.0;

pub fn settings(ui: &mut Ui, context: &mut PageContext, _: bool) {
    price_field::choose_unit(ui, context);
}

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    ask_for_unit(ui, context);
    let outcome = PricingView::Quotes.exhibit(context.fresh_analysis(), &context.view.in_view());
    let layers = context.study.pricing.tower().covers.len();
    let areas = Areas::with_own_table(ui, HEAD_HEIGHT + ROW_HEIGHT * (layers + 1) as f32);
    exhibit::show(ui, &mut context.host(), &outcome, areas);
    let table = outcome.as_ref().ok().and_then(|exhibit| exhibit.tables.first());
    within(ui, "quotes", areas.tables, |ui| {
        let error_id = ui.scope_id().with("error");
        buttons(ui, context, table, ui.data(|data| data.get_temp(error_id)).flatten());
        let scrolled = egui::ScrollArea::vertical()
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, |ui| grid(ui, context, table));
        ui.data_mut(|data| data.insert_temp(error_id, scrolled.inner));
    });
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

fn buttons(ui: &mut Ui, context: &mut PageContext, table: Option<&Table>, error: Option<String>) {
    ui.horizontal(|ui| {
        if ui.button("Paste a slip").on_hover_text("Read the layers, terms and quotes that you copied").clicked() {
            context.commands.push(Command::Paste);
        }
        if ui.button("Add a layer").clicked() {
            add_layer(context.study.pricing.tower_mut());
        }
        form::complaint(ui, error);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let Some(table) = table else { return };
            if ui.add(egui::Button::new("Export…").frame_when_inactive(false)).clicked() {
                context.commands.push(Command::Choose(Purpose::Export(table.clone())));
            }
            if ui.add(egui::Button::new("Copy").frame_when_inactive(false)).clicked() {
                context.commands.push(Command::Copy(table.clone()));
            }
            form::hint(ui, &table.title);
        });
    });
}

/// Gives what is wrong with a field, if anything is.
fn grid(ui: &mut Ui, context: &mut PageContext, table: Option<&Table>) -> Option<String> {
    ui.spacing_mut().item_spacing = egui::vec2(GAP, ROW_HEIGHT - 22.0);
    let room = ui.available_width().min(WIDEST) - 9.0 * GAP - 30.0;
    ui.horizontal(|ui| {
        let results = QUOTE_COLUMNS[QUOTE_COLUMN + 1..].iter().copied().zip(RESULTS);
        for (header, share) in FIELDS.into_iter().chain(results) {
            explained(text(ui, room * share, RichText::new(header).font(theme::strong_font(11.5)).weak()), header);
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

/// Shows a text in line with that of a field.
fn text(ui: &mut Ui, width: f32, text: RichText) -> egui::Response {
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    ui.allocate_ui_with_layout(egui::vec2(width, 22.0), layout, |ui| {
        ui.set_min_width(width);
        ui.add_space(GAP);
        ui.add(Label::new(text).truncate())
    })
    .inner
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
            Some(Verdict::Thin) => palette.warning,
            _ => palette.text,
        };
        text(ui, room * share, RichText::new(cell).color(colour));
    }
}
