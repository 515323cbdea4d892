//! The settings of the fits, and of how they are drawn.

use super::effect;
use super::price_button::with_price_button;
use crate::app::commands::Command;
use crate::app::context::PageContext;
use crate::app::widgets::form::{self, COUNT, PERCENT, SEED, section};
use crate::app::widgets::threshold;
use crate::choice::Choice;
use crate::curves::Family;
use crate::fitting::{Coverage, Method};
use crate::note::Cure;
use crate::study::{CurveSettings, PricingCurve, steps};
use egui::Ui;

/// The threshold, and the family in view.
pub fn fit_in_view(ui: &mut Ui, context: &mut PageContext) {
    let settings = &mut context.study.curves;
    form::slider(ui, "Threshold", &mut settings.fit.threshold, 0.0..=0.2, PERCENT);
    let is_listing = steps::sample(context.analysis).is_ok_and(|sample| sample.coverage == Coverage::LargeLosses);
    if is_listing
        && settings.fit.threshold > 0.0
        && ui.button(Cure::AllowForMissingClaims.label()).on_hover_text("Fit with a threshold of 0%").clicked()
    {
        context.commands.push(Command::Cure(Cure::AllowForMissingClaims));
    }
    form::choose(ui, "Fit in view", &mut settings.examined);
}

pub fn families(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Fits", true, |ui| {
        fit_in_view(ui, context);
        let settings = &mut context.study.curves;
        for &family in Family::ALL {
            with_price_button(ui, &mut settings.pricing_curve, PricingCurve::Fit(family), family.label(), |ui| {
                if family == settings.examined {
                    ui.checkbox(&mut true, family.label()).on_hover_text("The fit in view is always drawn");
                } else {
                    form::member(ui, family.label(), &mut settings.families, family, false);
                }
            });
        }
        with_price_button(ui, &mut settings.pricing_curve, PricingCurve::Recommended, "the recommended curve", |ui| {
            ui.label("Recommended curve");
        });
        if let Ok(recommendation) = steps::recommendation(context.analysis, None) {
            form::hint(ui, recommendation.ranking[0].name());
        }
        if matches!(settings.pricing_curve, PricingCurve::Fit(_) | PricingCurve::Recommended) {
            effect::show(ui, context);
        }
    });
}

pub fn view(ui: &mut Ui, context: &mut PageContext) {
    let settings = &mut context.study.curves;
    section(ui, "Chart", false, |ui| {
        bands_and_scale(ui, settings);
        form::check(ui, "Difference from the empirical curve", &mut settings.difference);
    });
}

pub fn bands_and_scale(ui: &mut Ui, settings: &mut CurveSettings) {
    form::check(ui, "Confidence bands", &mut settings.show_bands);
    if settings.show_bands {
        form::hint(ui, "Point at a curve, or at its name, for its band.");
    }
    form::check(ui, "Logarithmic retention", &mut settings.logarithmic);
}

pub fn estimation(ui: &mut Ui, context: &mut PageContext) {
    let settings = &mut context.study.curves;
    section(ui, "Estimation", false, |ui| {
        form::choose(ui, "Estimator", &mut settings.fit.method);
        form::choose(ui, "Weighting", &mut settings.sample.weighting);
        form::choose(ui, "Deductibles", &mut settings.sample.deductibles);
    });
    section(ui, "Uncertainty", false, |ui| {
        let fit = &mut settings.fit;
        if fit.method == Method::Likelihood {
            form::choose(ui, "Confidence band", &mut fit.band.method);
        } else {
            form::hint(ui, "This estimator's bands come from the bootstrap.");
        }
        form::field(ui, "Confidence level", &mut fit.band.level, PERCENT);
        form::check(ui, "Simultaneous band", &mut fit.band.simultaneous);
        if fit.resamples() {
            form::field(ui, "Resamples", &mut fit.band.resamples, COUNT);
        }
        form::field(ui, "Seed", &mut fit.band.seed, SEED);
    });
}

pub fn listing(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Reporting threshold", open, |ui| {
        threshold::fields(
            ui,
            steps::reporting_threshold(context.analysis).as_deref().ok(),
            &mut context.study.pricing.experience,
        );
    });
}
