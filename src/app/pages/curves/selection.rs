//! The layer in view, the pinned fit, and the claims that are fitted. Each can also be set on a chart.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, Notation, PERCENT, YEAR, section};
use crate::choice::Choice;
use crate::error::{Result, ensure, unusable};
use crate::exhibits::Brush;
use crate::exhibits::curves::{Pinned, claim_name};
use crate::fitting::{Sample, Selection};
use crate::notation::typed;
use crate::numerics::Span;
use crate::study::Shared;
use crate::study::steps::{self, ClaimAxis};
use egui::Ui;

const LAYER: Notation<Span> = Notation {
    write: |layer| Brush::Layer.caption(*layer),
    read: |text| {
        let layer = read_range(text, PERCENT.read)?;
        ensure!(0.0 <= layer.low && layer.low < layer.high && layer.high <= 1.0, "A layer runs within 0% to 100%.");
        Ok(layer)
    },
};
const SUMS_INSURED: Notation<Span> = Notation {
    write: |sizes| format!("{} to {}", typed(sizes.low), typed(sizes.high)),
    read: |text| read_range(text, AMOUNT.read),
};
const YEARS: Notation<Span> = Notation {
    write: |years| Brush::Years.caption(*years),
    read: |text| read_range(text, |year| (YEAR.read)(year).map(f64::from)),
};

/// Reads "1m to 5m". One value alone is both ends.
fn read_range(text: &str, read: fn(&str) -> Result<f64>) -> Result<Span> {
    let (low, high) = text.split_once(" to ").or(text.split_once(['-', '–'])).unwrap_or((text, text));
    let range = Span::new(read(low.trim())?, read(high.trim())?);
    (range.low <= range.high).then_some(range).ok_or_else(|| unusable!("Write the lower end first."))
}

pub fn layer_field(ui: &mut Ui, context: &mut PageContext) {
    form::field(ui, "Layer in view", &mut context.view.curves.layer, LAYER);
}

pub fn layer(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Layer", true, |ui| {
        layer_field(ui, context);
        ui.horizontal(|ui| pin(ui, context));
        if let Some(pinned) = &context.view.curves.pinned {
            form::hint(ui, format!("The pinned fit is {}.", pinned.name));
        }
    });
}

fn pin(ui: &mut Ui, context: &mut PageContext) {
    let pinned = &mut context.view.curves.pinned;
    if ui.button("Pin this fit").on_hover_text("Keep it on the chart, to compare with what you try next").clicked() {
        *pinned = Pinned::of(context.analysis).ok().map(|pinned| Shared(pinned.into()));
    }
    let Some(kept) = pinned.clone() else { return };
    if ui.button("Go back to it").on_hover_text("Take the settings and the claims that it had").clicked() {
        kept.restore(&mut context.study.curves);
    }
    if ui.button("Unpin").clicked() {
        *pinned = None;
    }
}

/// `has_chart` says whether the claims are drawn beside these settings.
pub fn claims(ui: &mut Ui, context: &mut PageContext, has_chart: bool) {
    let Ok(all) = steps::all_claims(context.analysis) else { return };
    let axes = ClaimAxis::offered(&all);
    section(ui, "Claims", has_chart, |ui| {
        if has_chart && axes.len() > 1 {
            let options = axes.iter().map(|axis| (*axis, axis.label().into()));
            form::select(ui, "Drawn against", &mut context.view.curves.claim_axis, options);
        }
        let selection = &mut context.study.curves.selection;
        if axes.contains(&ClaimAxis::SumInsured) {
            form::optional(ui, "Sums insured", "all", &mut selection.sums_insured, SUMS_INSURED);
        }
        if axes.contains(&ClaimAxis::Year) {
            form::optional(ui, "Years", "all", &mut selection.years, YEARS);
        }
        let rows = steps::rows_left_out(context.analysis);
        rows.iter().flat_map(|rows| rows.iter()).for_each(|row| left_out(ui, &all, *row, selection));
        if !selection.is_whole() && ui.button("Clear the selection").clicked() {
            *selection = Selection::default();
        }
        if has_chart {
            let on_ranges = if axes == [ClaimAxis::Line] { "" } else { " Drag across the claims to select a range." };
            form::hint(ui, format!("Click a claim to leave it out.{on_ranges} Drag on the curves to draw a layer."));
        }
    });
}

fn left_out(ui: &mut Ui, all: &Sample, row: usize, selection: &mut Selection) {
    let Some(table) = all.table.as_ref().filter(|table| row < table.len()) else { return };
    let name = claim_name(all, row);
    ui.horizontal(|ui| {
        if form::remove_button(ui, &format!("Take back {name}")) {
            selection.toggle(table, row);
        }
        ui.add(egui::Label::new(egui::RichText::new(format!("Left out: {name}")).small().weak()).truncate());
    });
}
