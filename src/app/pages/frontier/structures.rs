//! The grid of treaty structures, and opening one of them on the Pricing page.

use crate::app::context::PageContext;
use crate::app::place::Place;
use crate::app::widgets::form::{self, AMOUNTS, COUNT, COUNTS, PERCENT, SEED, section};
use crate::exhibits::frontier::describe;
use crate::exhibits::views::PricingView;
use crate::pricing::Tower;
use crate::study::steps;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let usual = context.study.frontier.structures.around(context.study.pricing.tower());
    let settings = &mut context.study.frontier;
    section(ui, "Grid of structures", true, |ui| {
        let grid = &mut settings.structures;
        for (label, list, usual) in [
            ("Retentions", &mut grid.retentions, usual.retentions),
            ("Limits", &mut grid.limits, usual.limits),
            ("Annual deductibles", &mut grid.deductibles, usual.deductibles),
        ] {
            form::hinted(ui, label, &(AMOUNTS.write)(&usual), list, AMOUNTS);
        }
        form::hinted(ui, "Reinstatements", "unlimited only", &mut grid.reinstatements, COUNTS);
        form::hint(ui, "Each is at 100%. Unlimited free ones are tried too.");
    });
    section(ui, "The cedant", true, |ui| {
        form::field(ui, "Own expenses", &mut settings.structures.expenses, PERCENT);
        form::choose(ui, "Risk measure", &mut settings.model.measure);
        form::field(ui, "Level", &mut context.study.pricing.rules.loadings.level, PERCENT);
        form::field(ui, "Simulated years", &mut settings.structures.years, COUNT);
        form::field(ui, "Seed", &mut settings.search.seed, SEED);
    });
    let Ok(found) = steps::treaty_structures(context.analysis) else { return };
    section(ui, "Open in Pricing", true, |ui| {
        form::drop_down(ui, "Efficient structure", "An efficient structure…", |ui| {
            for (position, structure) in found
                .all
                .iter()
                .enumerate()
                .filter(|(_, structure)| structure.efficient && !structure.covers.is_empty())
            {
                if ui.selectable_label(false, describe(structure)).clicked() {
                    open(context, position);
                }
            }
        });
        form::hint(ui, "Or click any structure on the chart.");
    });
}

/// Opens a structure as a tower of its own, beside those that the study has.
pub fn open(context: &mut PageContext, position: usize) {
    let found = steps::treaty_structures(context.analysis).ok();
    let Some(structure) =
        found.iter().find_map(|found| found.all.get(position)).filter(|structure| !structure.covers.is_empty())
    else {
        return;
    };
    let pricing = &mut context.study.pricing;
    pricing.active = pricing.towers.iter().position(|tower| tower.covers == structure.covers).unwrap_or_else(|| {
        pricing.towers.push(Tower { name: describe(structure), covers: structure.covers.clone() });
        pricing.towers.len() - 1
    });
    context.view.go(Place::Pricing(PricingView::Tower));
    context.view.layer = 0;
}
