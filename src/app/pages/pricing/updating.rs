//! The settings of updated exposure, and the offer of it to an older study.

use crate::app::context::PageContext;
use crate::app::panels::curve;
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::banner;
use crate::app::widgets::form::{self, PERCENT, section};
use crate::app::widgets::threshold;
use crate::choice::Choice;
use crate::notation::{rough_percent, trimmed};
use crate::pricing::{DefaultPrice, Priors, Sureness, USUAL_LOSS_RATIO};
use crate::records::{Business, TableKind};
use crate::study::{PricingCurve, steps};
use egui::Ui;

const ANSWERS: [Sureness; 3] = [Sureness::Very, Sureness::Fairly, Sureness::Unsure];

fn has_its_tables(context: &PageContext) -> bool {
    let has = |kind: TableKind| context.study.sources.contains_key(&kind);
    has(TableKind::Profile) && has(TableKind::Premiums) && (has(TableKind::Claims) || context.study.has_no_claims())
}

/// Whether it gives the price of a layer without a selection. This goes by the tables, so that the settings do not
/// move about while a value is typed.
pub fn is_default(context: &PageContext) -> bool {
    context.study.pricing.rules.default_price == DefaultPrice::Updated && has_its_tables(context)
}

pub fn offer(ui: &mut Ui, context: &mut PageContext) {
    if context.study.has_old_methods() && has_its_tables(context) {
        ui.add_space(6.0);
        let text = "This study keeps the blend that it began with. Updated exposure is nearer the truth on few claims.";
        banner(ui, Palette::of(ui).accent, text, |ui| {
            let explanation = "Also infer the reporting threshold, and stop frequency-severity at the profile's risks";
            if ui.button("Price as a new study does").on_hover_text(explanation).clicked() {
                context.study.adopt_new_methods();
            }
        });
    }
}

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Updated exposure", open, |ui| {
        let pricing = &mut context.study.pricing;
        form::slider(
            ui,
            "Loss ratio",
            pricing.portfolio.loss_ratio.get_or_insert(USUAL_LOSS_RATIO),
            0.0..=1.5,
            PERCENT,
        );
        let of_level = |loss_ratio| rough_percent(Priors { loss_ratio, ..Priors::default() }.level_deviation());
        let answers = ANSWERS.map(|how| (how, format!("{}: ± {}", how.label(), of_level(how))));
        form::select(ui, "How sure is the loss ratio?", &mut pricing.rules.priors.loss_ratio, answers);
        starting_curve(ui, context);
        let business = context.business();
        let pricing = &mut context.study.pricing;
        sureness_of_curve(ui, &mut pricing.rules.priors, business);
        threshold::fields(ui, steps::reporting_threshold(context.analysis).as_deref().ok(), &mut pricing.experience);
    });
}

/// A market's answer stays in the list until another is chosen.
fn sureness_of_curve(ui: &mut Ui, priors: &mut Priors, business: Business) {
    let own = ANSWERS.map(|curve| Priors { curve, from_market: None, ..*priors });
    let answers = priors.from_market.map(|_| *priors).into_iter().chain(own).map(|answer| {
        let name = if answer.from_market.is_some() { "Market" } else { answer.curve.label() };
        let doubt = match business {
            Business::Property => format!("c ± {}", trimmed(answer.c_deviation(), 2)),
            Business::Liability => format!("± {}", rough_percent(answer.tilt_scale(business))),
        };
        (answer, format!("{name}: {doubt}"))
    });
    form::select(ui, "How sure is the curve?", priors, answers);
}

/// A curve of the library, which then is the pricing curve too, or else the user's own.
fn starting_curve(ui: &mut Ui, context: &mut PageContext) {
    let named = context.named_curves().into_iter().map(|saved| (Some(saved.name.clone()), saved.name));
    let settings = &mut context.study.curves;
    let mut chosen = if let PricingCurve::Library(name) = &settings.pricing_curve { Some(name.clone()) } else { None };
    if form::select(ui, "Starting curve", &mut chosen, [(None, "My curve".into())].into_iter().chain(named)) {
        settings.pricing_curve = chosen.clone().map_or(PricingCurve::Own, PricingCurve::Library);
        context.study.pricing.rules.priors.from_market = None;
    }
    match steps::starting_curve(context.analysis) {
        Ok(curve) if chosen.is_some() && curve.is_own => {
            form::hint(
                ui,
                "That curve was fitted to these claims, which would count twice. So the update starts from:",
            );
        }
        _ if chosen.is_some() => return,
        _ => {}
    }
    curve::own_curve(ui, context);
}
