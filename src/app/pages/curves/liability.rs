//! The settings of the Curves page for a limits profile.

use super::price_button::with_price_button;
use super::{effect, fitting, library};
use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, PERCENT, section};
use crate::choice::Choice;
use crate::exhibits::views::CurvesView as View;
use crate::fitting::LimitFamily;
use crate::study::{PricingCurve, steps};
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext, view: View) {
    if view == View::Library {
        library::saved(ui, context);
    }
    section(ui, "Fits", view != View::Library, |ui| fits(ui, context));
    section(ui, "Chart", matches!(view, View::Fits | View::Library), |ui| {
        let settings = &mut context.study.curves;
        form::optional(ui, "Base limit", "automatic", &mut settings.base_limit, AMOUNT);
        form::check(ui, "Confidence bands", &mut settings.show_bands);
        form::field(ui, "Confidence level", &mut settings.fit.band.level, PERCENT);
    });
    library::own(ui, context, view == View::Library);
    if !context.named_curves().is_empty() {
        library::overlays(ui, context, false);
    }
    fitting::listing(ui, context, view == View::Burning);
}

fn fits(ui: &mut Ui, context: &mut PageContext) {
    let settings = &mut context.study.curves;
    for &family in LimitFamily::ALL {
        with_price_button(ui, &mut settings.pricing_curve, PricingCurve::LimitFit(family), family.label(), |ui| {
            ui.label(family.label());
        });
    }
    with_price_button(ui, &mut settings.pricing_curve, PricingCurve::Recommended, "the recommended curve", |ui| {
        ui.label("Recommended curve");
    });
    if let Some(chosen) =
        steps::pricing_curve(context.analysis).ok().filter(|_| settings.pricing_curve == PricingCurve::Recommended)
    {
        form::hint(ui, &chosen.name);
    }
    if matches!(settings.pricing_curve, PricingCurve::LimitFit(_) | PricingCurve::Recommended) {
        effect::show(ui, context);
    }
    form::choose(ui, "Deductibles", &mut context.study.curves.sample.deductibles);
}
