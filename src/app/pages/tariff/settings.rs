//! The settings of the policies, of the model, and of its link to exposure rating.

use crate::app::context::PageContext;
use crate::app::place::Place;
use crate::app::widgets::form::{self, AMOUNT, COUNT, NUMBER, PERCENT, SEED, YEAR, section};
use crate::choice::Choice;
use crate::exhibits::views::PricingView;
use crate::records::{Role, TableKind};
use crate::study::{TariffModel, steps};
use crate::tariff::{Family, Response};
use egui::Ui;

/// What the field of future inflation starts at.
const USUAL_INFLATION: f64 = 0.03;

pub fn policies(ui: &mut Ui, context: &mut PageContext) {
    let Ok(table) = steps::table(context.analysis, TableKind::Policies) else { return };
    let has_reports = steps::table(context.analysis, TableKind::PolicyClaims)
        .is_ok_and(|claims| claims.records.has(Role::ReportYear));
    let has_index = context.study.sources.contains_key(&TableKind::Index);
    let settings = &mut context.study.tariff.policies;
    section(ui, "Claims", true, |ui| {
        if has_index || settings.use_index {
            form::check(ui, "Restate by the study's index", &mut settings.use_index);
        }
        if !settings.use_index {
            form::field(ui, "Inflation", &mut settings.inflation, PERCENT);
        }
        if settings.use_index && (has_reports || settings.future_inflation.is_some()) {
            let mut by_development = settings.future_inflation.is_some();
            form::check(ui, "Restate by development year", &mut by_development);
            settings.future_inflation = by_development.then(|| settings.future_inflation.unwrap_or(USUAL_INFLATION));
            settings.future_inflation.iter_mut().for_each(|rate| form::field(ui, "Future inflation", rate, PERCENT));
        }
        form::optional(ui, "Pricing year", "automatic", &mut settings.pricing_year, YEAR);
        form::optional(ui, "Cap on a claim", "none", &mut settings.cap, AMOUNT);
        if table.records.has(Role::Turnover) || settings.on_turnover {
            form::check(ui, "Price a rate on turnover", &mut settings.on_turnover);
        }
    });
    if has_reports || settings.horizon.is_some() {
        section(ui, "Emergence", true, |ui| {
            form::optional(ui, "Within years", "all", &mut settings.horizon, COUNT);
            form::check(ui, "Develop to ultimate", &mut settings.develop);
            let columns = table
                .records
                .others
                .iter()
                .map(|(name, _)| name.as_str())
                .chain(table.records.has(Role::Turnover).then(|| table.records.header(Role::Turnover)));
            form::select(
                ui,
                "By segment",
                &mut settings.segment,
                [(None, "All together".into())].into_iter().chain(columns.map(|name| (Some(name.into()), name.into()))),
            );
        });
    }
    section(ui, "Held-out sample", true, |ui| {
        form::field(ui, "Held out", &mut settings.held_out, PERCENT);
        form::field(ui, "Seed", &mut settings.seed, SEED);
    });
}

pub fn model(ui: &mut Ui, context: &mut PageContext, about_trees: bool) {
    let families = steps::tariff_families(context.analysis).unwrap_or_default();
    let settings = &mut context.study.tariff;
    section(ui, "Model", true, |ui| {
        form::choose(ui, "Model", &mut settings.model);
        for (label, response, family) in [
            ("Claim count", Response::Count, &mut settings.count_family),
            ("Mean cost", Response::MeanCost, &mut settings.cost_family),
        ] {
            if families.iter().any(|family| family.response() == response) {
                form::select(
                    ui,
                    label,
                    family,
                    Family::ALL
                        .iter()
                        .filter(|family| family.response() == response)
                        .map(|family| (*family, family.to_string())),
                );
            }
        }
        if families.contains(&Family::Tweedie) {
            form::optional(ui, "Tweedie power", "estimate it", &mut settings.power, NUMBER);
            form::choose(ui, "Form", &mut settings.form);
        }
        if !matches!(settings.model, TariffModel::Product | TariffModel::Occurrence) {
            form::check(ui, "Boosted trees in place of the GLM", &mut settings.boosted);
        }
    });
    section(ui, "Boosting", about_trees, |ui| {
        form::field(ui, "Most trees", &mut settings.boosting.trees, COUNT);
        form::field(ui, "Leaves", &mut settings.boosting.leaves, COUNT);
        form::field(ui, "Learning rate", &mut settings.boosting.learning_rate, NUMBER);
        form::field(ui, "Set aside", &mut settings.boosting.set_aside, PERCENT);
    });
}

pub fn selection(ui: &mut Ui, context: &mut PageContext) {
    form::choose(ui, "Direction", &mut context.study.tariff.direction);
    form::choose(ui, "Criterion", &mut context.study.tariff.criterion);
    let analysis = context.fresh_analysis();
    let found = steps::factor_selection(analysis)
        .ok()
        .zip(steps::factors(analysis).ok())
        .filter(|(selection, factors)| !analysis.is_stale() && selection.chosen != factors.used());
    if ui.add_enabled_ui(found.is_some(), |ui| form::primary(ui, "Keep only these factors")).inner.clicked()
        && let Some((selection, factors)) = found
    {
        for dropped in factors.used().into_iter().filter(|factor| !selection.chosen.contains(factor)) {
            match factors.all[dropped].crossing {
                Some(crossing) => {
                    let names = crossing.parents.map(|parent| factors.all[parent].name.clone());
                    context.study.tariff.interactions.retain(|pair| *pair != names);
                }
                None => super::factors::edit(context, &factors.all[dropped].name, |spec| spec.used = Some(false)),
            }
        }
    }
}

pub fn periods(ui: &mut Ui, context: &mut PageContext) {
    let settings = &mut context.study.tariff;
    let mut by_age = settings.ages.is_some();
    if form::select(ui, "Compare", &mut by_age, [(false, "Two periods".into()), (true, "Two observation ages".into())])
    {
        settings.ages = by_age.then_some([3, 6]);
    }
    match &mut settings.ages {
        Some(ages) => ["First, within years", "Second, within years"]
            .into_iter()
            .zip(ages)
            .for_each(|(label, age)| form::field(ui, label, age, COUNT)),
        None => form::optional(ui, "Second starts in", "the middle year", &mut settings.split_year, YEAR),
    }
}

pub fn link(ui: &mut Ui, context: &mut PageContext) {
    let is_usable = steps::scores(context.analysis).is_ok_and(|scores| scores.records.has(Role::SumInsured));
    if context.study.tariff.feeds_exposure_rating {
        form::check(ui, "Expected losses from the tariff", &mut context.study.tariff.feeds_exposure_rating);
    } else if ui.add_enabled_ui(is_usable, |ui| form::primary(ui, "Use in exposure rating")).inner.clicked() {
        context.study.tariff.feeds_exposure_rating = true;
        context.view.go(Place::Pricing(PricingView::Exposure));
    }
    form::hint(ui, "It needs each policy's sum insured. To price other policies, load them on the Files tab.");
}
