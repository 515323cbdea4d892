//! The fields of the user's own increased-limit curve.

use crate::app::widgets::form::{self, AMOUNT, AMOUNTS, NUMBER, PERCENT, PERCENTS, TEXT, YEAR};
use crate::curves::{LimitCurve, LimitLaw};
use egui::Ui;
use std::mem::discriminant;

/// Each form with the parameters that it starts from.
fn forms() -> [(LimitLaw, &'static str); 4] {
    [
        (LimitCurve::default().law, "Riebesell"),
        (LimitLaw::Lognormal { mu: 9.0, sigma: 2.2 }, "Lognormal"),
        (LimitLaw::Pareto { alpha: 1.3, scale: 30e3 }, "Pareto"),
        (
            LimitLaw::MixedExponential { means: vec![10e3, 150e3, 2e6], weights: vec![0.85, 0.14, 0.01] },
            "Mixed exponential",
        ),
    ]
}

/// Gives whether the curve changed.
pub fn fields(ui: &mut Ui, curve: &mut LimitCurve) -> bool {
    let before = curve.clone();
    let law = &mut curve.law;
    let mut choices = Vec::from(forms().map(|(form, name)| {
        (if discriminant(&form) == discriminant(law) { law.clone() } else { form }, name.to_owned())
    }));
    if choices.iter().all(|(form, _)| form != law) {
        choices.push((law.clone(), law.to_string()));
    }
    form::select(ui, "Form", law, choices);
    parameters(ui, law);
    form::complaint(ui, law.check().err());
    if law.has_amounts() {
        form::hinted(ui, "Its currency", "the study's", &mut curve.currency, TEXT);
        curve.currency.make_ascii_uppercase();
        form::optional(ui, "Its year", "the pricing year", &mut curve.year, YEAR);
    }
    *curve != before
}

fn parameters(ui: &mut Ui, law: &mut LimitLaw) {
    match law {
        LimitLaw::Riebesell { z } => form::slider(ui, "Doubling adds", z, 0.01..=0.6, PERCENT),
        LimitLaw::Lognormal { mu, sigma } => {
            form::slider(ui, "μ", mu, 0.0..=16.0, NUMBER);
            form::slider(ui, "σ", sigma, 0.5..=4.0, NUMBER);
        }
        LimitLaw::Pareto { alpha, scale: amount } | LimitLaw::ParetoAbove { alpha, min: amount } => {
            form::slider(ui, "α", alpha, 0.5..=4.0, NUMBER);
            form::field(ui, "Scale", amount, AMOUNT);
        }
        LimitLaw::MixedExponential { means, weights } => {
            form::field(ui, "Means", means, AMOUNTS);
            form::field(ui, "Weights", weights, PERCENTS);
        }
        LimitLaw::Table { .. } => {}
    }
}
