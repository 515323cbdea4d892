//! The settings of the calibration.

use crate::app::context::PageContext;
use crate::app::place::Page;
use crate::app::widgets::form::{self, AMOUNT, COUNT, PERCENT, PERCENTS, SEED, YEAR, section};
use crate::curves::CurveSpec;
use crate::exhibits::views::{MarketView, PricingView};
use crate::notation::compact;
use crate::study::{PricingCurve, SavedCurve, steps};
use egui::Ui;

pub fn calibration(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let market = steps::prepared_market(context.analysis).ok();
    let analysis = context.fresh_analysis();
    let calibration = steps::calibration(analysis).ok();
    let usable = calibration.as_ref().filter(|calibration| calibration.fit().converged);
    ui.add_space(6.0);
    let button = ui.add_enabled_ui(usable.is_some(), |ui| form::primary(ui, "Price with this curve")).inner;
    if button.on_hover_text("Save it to the curve library, and make it the pricing curve").clicked()
        && let Some(calibration) = usable.filter(|_| !analysis.is_stale())
    {
        price_with(context, calibration.fit().spec.clone(), None);
    }
    match context.view.market {
        MarketView::Curve => as_prior(ui, context),
        MarketView::Cedants => left_out(ui, context),
        _ => {}
    }
    section(ui, "Calibration", open, |ui| {
        let settings = &mut context.study.market;
        form::choose(ui, "Curve", &mut settings.calibration.family);
        if !settings.calibration.estimate_loss_ratio {
            form::slider(ui, "Loss ratio", &mut settings.calibration.loss_ratio, 0.2..=1.2, PERCENT);
        }
        form::check(ui, "Estimate the loss ratio", &mut settings.calibration.estimate_loss_ratio);
        form::field(ui, "First retention", &mut settings.retentions.from, AMOUNT);
        form::field(ui, "Last retention", &mut settings.retentions.to, AMOUNT);
        if let Some(to) = calibration
            .and_then(|calibration| calibration.suggested_to)
            .filter(|to| *to + settings.retentions.step <= settings.retentions.to)
        {
            form::row(ui, "", |ui| {
                if ui
                    .small_button(format!("End at {}", compact(to)))
                    .on_hover_text("Beyond it, the pool has fewer than 2.5 claims a year")
                    .clicked()
                {
                    settings.retentions.to = to;
                }
            });
        }
        form::field(ui, "Step", &mut settings.retentions.step, AMOUNT);
        let preparation = &mut settings.preparation;
        let classes = market.iter().flat_map(|market| &market.classes);
        if classes.clone().next().is_some() || preparation.class.is_some() {
            form::select(
                ui,
                "Class",
                &mut preparation.class,
                [(None, "All classes".into())]
                    .into_iter()
                    .chain(classes.map(|class| (Some(class.clone()), class.clone()))),
            );
        }
        if preparation.class.is_some() {
            form::optional(ui, "Unclassified above", "leave them out", &mut preparation.unclassified_above, AMOUNT);
        }
    });
}

/// `deviation` is that of c, where the curve is to be the prior of updated exposure.
fn price_with(context: &mut PageContext, spec: CurveSpec, deviation: Option<f64>) {
    let class = context.study.market.preparation.class.as_deref().unwrap_or("Market");
    let name = context.study.add_curve(SavedCurve::new(format!("{class}: {spec}"), spec));
    context.study.curves.overlays.insert(name.clone());
    context.study.curves.pricing_curve = PricingCurve::Library(name);
    context.study.pricing.rules.priors.from_market = deviation;
    context.view.page = Page::Pricing;
}

fn as_prior(ui: &mut Ui, context: &mut PageContext) {
    let analysis = context.fresh_analysis();
    let prior = steps::market_prior(analysis).ok().filter(|_| !analysis.is_stale());
    let button = ui.add_enabled(prior.is_some(), egui::Button::new("Start updated exposure from it"));
    if button.on_hover_text("Make it the prior of the account's curve, with its uncertainty").clicked()
        && let Some(prior) = prior
    {
        price_with(context, CurveSpec::swiss_re(prior.c), Some(prior.deviation));
        context.view.pricing = PricingView::Updated;
    }
}

/// The cedant that the burning cost is drawn without.
fn left_out(ui: &mut Ui, context: &mut PageContext) {
    let Ok(influences) = steps::influences(context.analysis) else { return };
    let names = influences.iter().map(|each| (Some(each.name.clone()), each.name.clone()));
    form::select(
        ui,
        "Draw without",
        &mut context.view.left_out,
        [(None, "The most influential".into())].into_iter().chain(names),
    );
}

pub fn method(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Method", false, |ui| {
        let year =
            steps::prepared_market(context.analysis).map_or(String::new(), |market| market.pricing_year.to_string());
        let settings = &mut context.study.market;
        form::optional(ui, "Pricing year", &year, &mut settings.preparation.pricing_year, YEAR);
        form::hinted(ui, "Other loss ratios", "none", &mut settings.calibration.other_loss_ratios, PERCENTS);
        form::choose(ui, "Error", &mut settings.calibration.misfit);
        form::choose(ui, "Admission", &mut settings.retentions.admission);
        form::choose(ui, "Weight cedants by", &mut settings.calibration.weights);
        form::choose(ui, "EML regression", &mut settings.preparation.eml_fit);
        form::check(ui, "Spread each band over its range", &mut settings.retentions.spread);
    });
}

pub fn band(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let settings = &mut context.study.market;
    section(ui, "Confidence band", open, |ui| {
        form::field(ui, "Confidence level", &mut settings.level, PERCENT);
        form::field(ui, "Resamples", &mut settings.resamples, COUNT);
        form::field(ui, "Seed", &mut settings.seed, SEED);
    });
}
