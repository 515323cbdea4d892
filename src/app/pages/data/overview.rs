//! The whole account on one page: what needs an answer, what was found where, and what reconciles.

use super::question;
use crate::app::context::PageContext;
use crate::app::panels::{files, questions};
use crate::app::place::Page;
use crate::app::theme::Palette;
use crate::app::widgets::{exhibit, form};
use crate::exhibits;
use crate::notation::counted;
use crate::records::TableKind;
use crate::study::{TableSlot, steps};
use egui::Ui;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let analysis = context.fresh_analysis();
    let asked = question::questions(context);
    if let Some(questions) = asked.as_ref().ok().filter(|questions| !questions.open.is_empty()) {
        return question::show(ui, context, &questions.open, !analysis.is_stale());
    }
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        // The scroll bar needs room.
        ui.set_max_width(ui.available_width() - 10.0);
        let mut slots = TableKind::ACCOUNT.map(TableSlot::Own).into_iter();
        for slot in context.view.pending_of_account().map(TableSlot::Own).collect::<Vec<_>>() {
            ui.push_id(slot, |ui| questions::about_file(ui, context, slot));
        }
        questions::about_currencies(ui, context);
        offer_structure(ui, context);
        if asked.is_ok() {
            offer_price(ui, context);
        }
        if let Some(changed) = slots.find(|slot| context.view.changed.contains_key(slot)) {
            files::offer_reload(ui, context, changed);
        }
        for slot in TableKind::ACCOUNT.map(TableSlot::Own) {
            files::offer_better_reading(ui, context, slot);
        }
        match exhibits::overview(context.fresh_analysis()) {
            Ok(found) => exhibit::flowing(ui, &mut context.host(), &found),
            Err(_) if context.view.pending_of_account().next().is_some() => {}
            Err(unavailable) => exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, true),
        }
    });
}

fn offer_price(ui: &mut Ui, context: &mut PageContext) {
    if context.study.can_be_updated() && steps::priced_tower(context.analysis).is_ok() {
        ui.horizontal(|ui| {
            if form::primary(ui, "See the price").clicked() {
                context.view.page = Page::Pricing;
            }
            ui.label(egui::RichText::new("No question about the reading is open.").weak());
        });
        ui.add_space(4.0);
    }
}

/// A structure that has not become the tower by itself waits for the user's word.
fn offer_structure(ui: &mut Ui, context: &mut PageContext) {
    let Some(slip) =
        context.view.structure.clone().filter(|slip| slip.lacks_unit() || !context.study.pricing.is_proposed())
    else {
        return;
    };
    let text = format!("The submission has a structure of {}.", counted(slip.layer_count(), "layer"));
    exhibit::banner(ui, Palette::of(ui).accent, &text, |ui| {
        ui.horizontal(|ui| {
            if form::primary(ui, "Make it the tower").clicked() {
                context.view.structure = None;
                context.view.page = Page::Pricing;
                context.view.offer_slip(slip, context.commands);
            }
            if ui.button("Keep my tower").clicked() {
                context.view.structure = None;
            }
        });
    });
}
