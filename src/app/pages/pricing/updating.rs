//! The settings of updated exposure, and the offer of it to an older study.

use super::{house, loss_ratio};
use crate::app::context::PageContext;
use crate::app::panels::curve;
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::banner;
use crate::app::widgets::form::{self, section};
use crate::app::widgets::threshold;
use crate::choice::Choice;
use crate::notation::{rough_percent, trimmed};
use crate::pricing::{DefaultPrice, Priors, Sureness, proposed_c};
use crate::records::{Business, TableKind};
use crate::study::{PricingCurve, steps};
use egui::Ui;

const ANSWERS: [Sureness; 3] = [Sureness::Very, Sureness::Fairly, Sureness::Unsure];

/// Whether it gives the price of a layer without a selection. This goes by the tables, so that the settings do not
/// move about while a value is typed.
pub fn is_default(context: &PageContext) -> bool {
    context.study.pricing.rules.default_price == DefaultPrice::Updated && context.study.can_be_updated()
}

pub fn offer(ui: &mut Ui, context: &mut PageContext) {
    let has_account = TableKind::ACCOUNT[..2].iter().any(|kind| context.study.sources.contains_key(kind));
    if context.study.has_old_methods() && has_account {
        ui.add_space(6.0);
        let is_blended =
            context.study.pricing.rules.default_price == DefaultPrice::Blend && context.study.can_be_updated();
        let text = if is_blended {
            "This study keeps the blend that it began with. Updated exposure is nearer the truth on few claims."
        } else {
            "This study keeps its price. A new one also allows for events, classes, PMLs and an uncertain threshold."
        };
        banner(ui, Palette::of(ui).accent, text, |ui| {
            let explanation = "Take every method and default of a new study. Undo brings the old price back.";
            if ui.button("Price as a new study does").on_hover_text(explanation).clicked() {
                context.study.adopt_new_methods();
            }
        });
    }
}

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Updated exposure", open, |ui| {
        loss_ratio::slider(ui, context);
        // With a house curve, the book says how sure the loss ratio and the curve are.
        let asks = !house::curve(ui, context);
        let pricing = &mut context.study.pricing;
        let of_level = |loss_ratio| rough_percent(Priors { loss_ratio, ..Priors::default() }.level_deviation());
        let answers = ANSWERS.map(|how| (how, format!("{}: ± {}", how.label(), of_level(how))));
        if asks {
            form::select(ui, "How sure is the loss ratio?", &mut pricing.rules.priors.loss_ratio, answers);
        }
        starting_curve(ui, context);
        let business = context.business();
        let pricing = &mut context.study.pricing;
        if asks {
            sureness_of_curve(ui, &mut pricing.rules.priors, business);
        } else if business == Business::Property {
            form::hint(ui, "That curve gives the profile's own figure. The price starts from the house curve.");
        }
        threshold::fields(ui, steps::priced_threshold(context.analysis).ok().as_ref(), &mut pricing.experience);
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

/// A curve or a set of the library, which then is the pricing curve too, the curves that suit the classes, or else
/// the user's own.
pub fn starting_curve(ui: &mut Ui, context: &mut PageContext) {
    let portfolio = steps::portfolio(context.analysis).ok();
    let has_proposals = portfolio
        .as_ref()
        .is_some_and(|portfolio| portfolio.classes.iter().any(|class| proposed_c(&class.name).is_some()));
    let by_class = (has_proposals && context.business() == Business::Property)
        .then(|| (PricingCurve::Automatic, "Proposed by class".into()));
    let named = context.named_curves().into_iter().map(|saved| (PricingCurve::Library(saved.name.clone()), saved.name));
    let chosen = match &context.study.curves.pricing_curve {
        PricingCurve::Automatic if by_class.is_some() => PricingCurve::Automatic,
        named @ (PricingCurve::Library(_) | PricingCurve::Set) => named.clone(),
        _ => PricingCurve::Own,
    };
    let curves = by_class.into_iter().chain([(PricingCurve::Own, "My curve".into())]).chain(named);
    if curve::choose_curve(ui, context, "Starting curve", chosen.clone(), curves) {
        context.study.pricing.rules.priors.from_market = None;
    }
    if chosen == PricingCurve::Automatic
        && portfolio.is_some_and(|portfolio| portfolio.classes.iter().all(|class| class.proposed_c.is_some()))
    {
        return;
    }
    let is_named = matches!(chosen, PricingCurve::Library(_) | PricingCurve::Set);
    match steps::starting_curve(context.analysis) {
        Ok(curve) if is_named && curve.is_own => {
            form::hint(
                ui,
                "That curve was fitted to these claims, which would count twice. So the update starts from:",
            );
        }
        _ if is_named => return,
        _ => {}
    }
    curve::own_curve(ui, context);
}
