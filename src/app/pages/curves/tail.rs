//! The settings of the tail plots.

use super::{fitting, selection};
use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, SEED, section};
use crate::exhibits::curves::has_only_amounts;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let has_rates = !has_only_amounts(context.analysis);
    let is_of_rates = |context: &PageContext| has_rates && !context.view.curves.is_tail_of_amounts;
    section(ui, "Tail", true, |ui| {
        if has_rates {
            let options = [(false, "Destruction rates".into()), (true, "Amounts".into())];
            form::select(ui, "Tail of", &mut context.view.curves.is_tail_of_amounts, options);
        }
        if is_of_rates(context) {
            fitting::fit_in_view(ui, context);
            selection::layer_field(ui, context);
        } else {
            form::optional(ui, "Pareto from", "where it fits best", &mut context.study.curves.pareto_start, AMOUNT);
            form::hint(ui, "It describes the listing, and moves no price.");
        }
    });
    selection::claims(ui, context, false);
    if !is_of_rates(context) {
        fitting::listing(ui, context, false);
    }
    section(ui, "Uncertainty", false, |ui| {
        let band = &mut context.study.curves.fit.band;
        form::field(ui, "Confidence level", &mut band.level, form::PERCENT);
        form::field(ui, "Seed", &mut band.seed, SEED);
    });
}
