//! Which factors are in the model, how each is banded, and the merging of levels.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNTS, COUNT, NUMBER, section};
use crate::study::steps;
use crate::tariff::{Factor, FactorSpec, Treatment};
use egui::Ui;

/// Changes one factor's settings. Those that are all defaults are not stored.
pub fn edit(context: &mut PageContext, name: &str, change: impl FnOnce(&mut FactorSpec)) {
    let mut spec = context.study.tariff.factors.remove(name).unwrap_or_default();
    change(&mut spec);
    context.study.tariff.factors.extend((spec != FactorSpec::default()).then(|| (name.into(), spec)));
}

/// The first choice marks a level, and the second merges another with it. Places beyond the levels count round again.
pub fn choose_level(context: &mut PageContext, position: usize) {
    let Ok(factors) = steps::factors(context.analysis) else { return };
    let Ok(factor) = factors.in_view(&context.view.tariff.factor).map(|position| &factors.all[position]) else {
        return;
    };
    let level = position % factor.levels.len();
    match context.view.tariff.marked.take().filter(|marked| *marked < factor.levels.len()) {
        None => context.view.tariff.marked = Some(level),
        Some(marked) if marked == level => {}
        Some(marked) => edit(context, &factor.name, |spec| spec.merge(&factor.levels[marked], &factor.levels[level])),
    }
}

pub fn in_view(ui: &mut Ui, context: &mut PageContext, with_bands: bool) {
    let Ok(factors) = steps::factors(context.analysis) else {
        // A setting that cannot be used hides the controls that would mend it.
        if !context.study.tariff.factors.is_empty()
            && !context.analysis.is_stale()
            && ui.button("Reset the factors").clicked()
        {
            context.study.tariff.factors.clear();
        }
        return;
    };
    let Ok(mut position) = factors.in_view(&context.view.tariff.factor) else { return };
    if form::select(
        ui,
        "Factor in view",
        &mut position,
        factors.all.iter().map(|factor| factor.name.clone()).enumerate(),
    ) {
        context.view.tariff.factor = factors.all[position].name.clone();
        context.view.tariff.marked = None;
    }
    let factor = &factors.all[position];
    if !with_bands || factor.crossing.is_some() {
        return;
    }
    ui.push_id(&factor.name, |ui| edit(context, &factor.name, |spec| banding(ui, factor, spec)));
    if factor.can_merge() {
        let marked = context.view.tariff.marked.and_then(|level| factor.levels.get(level));
        form::row(ui, "Merge levels", |ui| {
            form::drop_down(
                ui,
                "Level to merge",
                &marked.map_or("Choose one…".into(), |level| format!("{} with…", level.name)),
                |ui| {
                    for (position, level) in factor.levels.iter().enumerate().take(500) {
                        if ui.selectable_label(false, &level.name).clicked() {
                            choose_level(context, position);
                        }
                    }
                },
            )
        });
    }
}

fn banding(ui: &mut Ui, factor: &Factor, spec: &mut FactorSpec) {
    let before = (spec.treatment, spec.bands, spec.edges.clone());
    if factor.holds_numbers && form::choose(ui, "Treat as", &mut spec.treatment) {
        spec.edges = factor.edges.clone().filter(|_| spec.treatment == Treatment::Edges).unwrap_or_default();
    }
    match spec.treatment {
        Treatment::Edges => form::hinted(ui, "Bands start at", "25, 40, 65", &mut spec.edges, AMOUNTS),
        Treatment::Quantiles | Treatment::Automatic if factor.edges.is_some() => {
            form::field(ui, "Bands", &mut spec.bands, COUNT);
            spec.bands = spec.bands.clamp(1, 100);
        }
        _ => {}
    }
    if !matches!(spec.treatment, Treatment::Linear | Treatment::Smooth) {
        form::check(ui, "Shrink by credibility", &mut spec.shrunk);
    }
    if factor.penalty.is_some() {
        form::optional(ui, "Penalty", "estimate it", &mut spec.penalty, NUMBER);
    }
    // Other bands have other levels.
    let rebanded = (spec.treatment, spec.bands, spec.edges.clone()) != before;
    if rebanded || (!spec.merges.is_empty() && form::row(ui, "", |ui| ui.button("Undo the merges").clicked())) {
        spec.merges.clear();
    }
}

pub fn ticks(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let Ok(factors) = steps::factors(context.analysis) else { return };
    let is_inflated = steps::tariff_families(context.analysis).is_ok_and(|families| families[0].is_inflated());
    for inflating in [false, true].into_iter().filter(|inflating| is_inflated || !inflating) {
        section(ui, if inflating { "Factors of the sure zeros" } else { "Factors in the model" }, open, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for factor in factors.all.iter().filter(|factor| factor.crossing.is_none()) {
                edit(context, &factor.name, |spec| {
                    let mut ticked = if inflating { spec.inflates } else { spec.used.unwrap_or(factor.used) };
                    match ui.checkbox(&mut ticked, &factor.name).changed() {
                        true if inflating => spec.inflates = ticked,
                        true => spec.used = Some(ticked),
                        false => {}
                    }
                });
            }
        });
    }
}
