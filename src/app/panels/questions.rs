//! What must be answered before a file or an account can be used, each with its answers as buttons.

use super::sheet_edits;
use crate::app::context::PageContext;
use crate::app::place::DataView;
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::banner;
use crate::app::widgets::form;
use crate::choice::Choice;
use crate::error::{Error, Topic};
use crate::import::{Preview, ReadOptions};
use crate::records::TableKind;
use crate::study::{TableSlot, Unavailable, steps};
use egui::Ui;

/// Says why a pending file cannot be read yet, if it cannot.
pub fn about_file(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let Some(mut source) = context.view.pending.get(&slot).cloned() else { return };
    let Ok(reading) = context.reading(slot) else { return };
    let Err(error) = &reading.loaded else { return };
    let palette = Palette::of(ui);
    let is_being_typed = source.is_typed
        && context.study.source(slot).is_none_or(|old| !old.is_typed)
        && !matches!(
            error,
            Error::Question(Topic::BadRows | Topic::DecimalMark | Topic::DateOrder | Topic::LossSign, _)
        );
    let (colour, text) = match error {
        _ if is_being_typed => (
            palette.accent,
            "Type under the headers, with Tab and Enter. The study takes the table once it has a whole row.".into(),
        ),
        _ if context.view.shows_overview() => (palette.warning, format!("{}: {error}", slot.kind())),
        Error::Question(..) => (palette.warning, error.to_string()),
        _ => (palette.error, error.to_string()),
    };
    banner(ui, colour, &text, |ui| {
        ui.horizontal_wrapped(|ui| {
            if let Error::Question(topic, _) = error
                && !is_being_typed
            {
                answers(ui, *topic, &reading.preview, &mut source.options);
                context.view.pending.insert(slot, source);
                offer_no_claims(ui, context, slot, *topic);
            }
            ways_out(ui, context, slot);
        });
    });
}

fn answers(ui: &mut Ui, topic: Topic, preview: &Preview, options: &mut ReadOptions) {
    fn each<T: Choice>(ui: &mut Ui, setting: &mut Option<T>) {
        for option in T::ALL {
            if form::primary(ui, option.label()).clicked() {
                *setting = Some(*option);
            }
        }
    }
    match topic {
        Topic::DecimalMark => each(ui, &mut options.decimal_mark),
        Topic::DateOrder => each(ui, &mut options.date_order),
        Topic::LossSign => each(ui, &mut options.loss_sign),
        Topic::Sheet => {
            for sheet in &preview.sheets {
                if form::primary(ui, sheet).clicked() {
                    options.sheet = Some(sheet.clone());
                }
            }
        }
        Topic::BadRows => options.skip_bad_rows |= form::primary(ui, "Leave such rows out").clicked(),
        Topic::Columns => drop(ui.label("Click a header on the sheet to give it a role.")),
        Topic::NoClaims | Topic::ExchangeRates | Topic::YearStart | Topic::Units | Topic::Correlation => {}
    }
}

fn offer_no_claims(ui: &mut Ui, context: &mut PageContext, slot: TableSlot, topic: Topic) {
    if topic == Topic::NoClaims
        && slot == TableKind::Claims.into()
        && form::primary(ui, "No claim was reported").clicked()
    {
        context.study.remove_source(slot);
        context.study.pricing.experience.no_claims = true;
        context.view.pending.remove(&slot);
    }
}

fn ways_out(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    if context.view.shows_overview() && ui.button("See the sheet").clicked() {
        context.view.data = DataView::Table(slot.kind());
    }
    let kept = context.study.source(slot).map(|source| source.options.corrections.clone());
    if ui.button(if kept.is_some() { "Keep what was loaded" } else { "Drop this file" }).clicked() {
        context.view.pending.remove(&slot);
        sheet_edits::set_corrections(context, slot, &kept.unwrap_or_default());
    }
}

/// Asks for the currency and the exchange rates, where the account's tables need them.
pub fn about_currencies(ui: &mut Ui, context: &mut PageContext) {
    let lacks_rates = |kind: TableKind| match steps::table(context.analysis, kind) {
        Err(Unavailable::Failed(error @ Error::Question(Topic::ExchangeRates, _))) => Some(error),
        _ => None,
    };
    if let Some(error) = TableKind::ACCOUNT.into_iter().find_map(lacks_rates) {
        banner(ui, Palette::of(ui).warning, &error.to_string(), |ui| choose_currency(ui, context));
    }
}

fn choose_currency(ui: &mut Ui, context: &mut PageContext) {
    let Some(named) = steps::currencies(context.analysis).ok().filter(|_| context.currency().is_empty()) else {
        return drop(ui.label("Type the rates at the left."));
    };
    ui.horizontal_wrapped(|ui| {
        for code in named.iter() {
            if form::primary(ui, &format!("Price in {code}")).clicked() {
                context.study.money.currency.clone_from(code);
            }
        }
    });
}
