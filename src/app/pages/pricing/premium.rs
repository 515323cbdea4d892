//! The settings of the premium: the quote, the loadings, the checks and the sliding scale.

use super::experience::pattern;
use crate::app::commands::PatternUse;
use crate::app::context::PageContext;
use crate::app::panels;
use crate::app::widgets::form::{self, AMOUNT, COUNT, NUMBER, PERCENT, SEED, section};
use crate::pricing::{Quote, QuoteUnit, ScaleUnit, Unknown};
use crate::study::steps;
use egui::Ui;

pub fn quote(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let position = (context.study.pricing.active, context.view.layer);
    let Some(cover) = context.cover() else { return };
    section(ui, "Quote", open, |ui| {
        ui.push_id(position, |ui| {
            form::hint(ui, format!("For {}. Type whichever you have.", cover.layer));
            if cover.terms.share != 1.0 {
                form::hint(ui, "A rate is for 100% of the layer, and a premium for the placed share.");
            }
            for (unit, label) in [
                (QuoteUnit::Rate, "Quoted rate"),
                (QuoteUnit::RateOnLine, "Quoted rate on line"),
                (QuoteUnit::Premium, "Quoted premium"),
            ] {
                let before = cover.current_quote().filter(|quote| quote.unit == unit).map(|quote| quote.value);
                let mut value = before;
                form::optional(ui, label, "", &mut value, if unit == QuoteUnit::Premium { AMOUNT } else { PERCENT });
                if value != before {
                    cover.set_quote(value.map(|value| Quote { unit, value }));
                }
            }
        });
    });
}

pub fn loadings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let has_pattern = !context.study.pricing.tower().claim_terms().payment_pattern.is_empty();
    let loadings = &mut context.study.pricing.rules.loadings;
    section(ui, "Technical premium", open, |ui| panels::loadings::fields(ui, loadings, has_pattern));
}

pub fn checks(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let pricing = &mut context.study.pricing;
    section(ui, "Checks", open, |ui| {
        // Only a study that has left the usual algorithm needs a way back to it.
        if pricing.rules.algorithm != Default::default() {
            form::choose(ui, "Algorithm", &mut pricing.rules.algorithm);
        }
        let mut simulate = pricing.simulated_years.is_some();
        form::check(ui, "Check by simulation", &mut simulate);
        pricing.simulated_years = pricing.simulated_years.or(Some(100_000)).filter(|_| simulate);
        if let Some(years) = &mut pricing.simulated_years {
            form::field(ui, "Simulated years", years, COUNT);
            form::field(ui, "Seed", &mut pricing.seed, SEED);
        }
    });
}

pub fn sliding(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Sliding scale", open, |ui| {
        let solved = steps::balanced_scale(context.analysis, context.view.layer, None).ok();
        let premium = steps::priced_tower(context.analysis).ok().and_then(|tower| tower.subject_premium);
        let scale = &mut context.study.pricing.sliding;
        form::choose(ui, "Task", &mut scale.unknown);
        // The ends keep their amounts when their unit changes.
        let size = |unit: ScaleUnit| match unit {
            ScaleUnit::FixedPremium => solved.as_ref().map(|solved| solved.fixed_premium),
            ScaleUnit::SubjectPremium => premium,
            ScaleUnit::Amount => Some(1.0),
        };
        let before = size(scale.unit);
        if form::choose(ui, "Scale given as", &mut scale.unit)
            && let Some((from, to)) = before.zip(size(scale.unit))
        {
            [scale.minimum, scale.maximum] = [scale.minimum, scale.maximum]
                .map(|end| crate::numerics::elementary::round_significant(end * from / to, 3));
        }
        for (label, unknown, end) in
            [("Minimum", Unknown::Minimum, &mut scale.minimum), ("Maximum", Unknown::Maximum, &mut scale.maximum)]
        {
            if scale.unknown != unknown {
                form::field(ui, label, end, if scale.unit == ScaleUnit::Amount { AMOUNT } else { PERCENT });
            }
        }
        form::field(ui, "Loading", &mut scale.loading, PERCENT);
        form::field(ui, "Deviation load", &mut scale.deviation_load, PERCENT);
        form::slider(ui, "Interest", &mut scale.interest, 0.0..=0.15, PERCENT);
        pattern(ui, "Reporting pattern", &mut scale.reporting, PatternUse::Reporting, context.commands);
        if scale.payment.typed.is_empty() && scale.payment.triangle.is_empty() {
            form::field(ui, "Years to payment", &mut scale.settlement_years, NUMBER);
        }
        pattern(ui, "Payment pattern", &mut scale.payment, PatternUse::Payment, context.commands);
    });
}
