//! The choice of the pricing curve, and the sliders of the user's own.

use super::limit_curve;
use crate::app::context::PageContext;
use crate::app::widgets::form::{self, NUMBER};
use crate::choice::Choice;
use crate::curves::{CurveSet, CurveSpec, Family, Mbbefd};
use crate::fitting::LimitFamily;
use crate::numerics::elementary::round_significant;
use crate::records::Business;
use crate::study::{PricingCurve, steps};
use egui::Ui;
use std::sync::Arc;

pub fn pricing_curve(ui: &mut Ui, context: &mut PageContext) {
    let mut choices =
        vec![(PricingCurve::Automatic, "Automatic".into()), (PricingCurve::Recommended, "Recommended".into())];
    match context.business() {
        Business::Property => {
            choices.extend(Family::ALL.iter().map(|family| (PricingCurve::Fit(*family), format!("{family} fit"))));
            choices.push((PricingCurve::BySize, "Curves by size".into()));
        }
        Business::Liability => {
            choices.extend(
                LimitFamily::ALL.iter().map(|family| (PricingCurve::LimitFit(*family), format!("{family} fit"))),
            );
        }
    }
    choices.push((PricingCurve::Own, "My curve".into()));
    choices.extend(
        context.named_curves().into_iter().map(|saved| (PricingCurve::Library(saved.name.clone()), saved.name)),
    );
    let current = context.study.curves.pricing_curve.clone();
    choose_curve(ui, context, "Pricing curve", current, choices);
    let is_automatically_own = context.study.curves.pricing_curve == PricingCurve::Automatic
        && steps::pricing_curve(context.analysis).is_ok_and(|curve| curve.choice == PricingCurve::Own)
        && steps::portfolio(context.analysis).is_ok_and(|portfolio| portfolio.needs_curve());
    if context.study.curves.pricing_curve == PricingCurve::Own || is_automatically_own {
        own_curve(ui, context);
    }
}

/// An entry of a list of pricing curves.
#[derive(Clone, PartialEq)]
enum Entry {
    Curve(PricingCurve),
    Set(Arc<CurveSet>),
}

/// A list of some curves, and of the user's sets. The one that is chosen becomes the pricing curve, and this gives
/// whether one was.
pub fn choose_curve(
    ui: &mut Ui,
    context: &mut PageContext,
    label: &str,
    current: PricingCurve,
    curves: impl IntoIterator<Item = (PricingCurve, String)>,
) -> bool {
    let mut entry = context.study.pricing_set().cloned().map_or(Entry::Curve(current), Entry::Set);
    let sets = context.curve_sets().into_iter().map(|set| (Entry::Set(set.clone()), format!("Set: {}", set.name)));
    let is_changed = form::select(
        ui,
        label,
        &mut entry,
        sets.chain(curves.into_iter().map(|(curve, name)| (Entry::Curve(curve), name))),
    );
    match entry {
        _ if !is_changed => {}
        Entry::Curve(curve) => context.study.curves.pricing_curve = curve,
        Entry::Set(set) => context.study.price_with_set(set),
    }
    is_changed
}

/// Gives whether the curve changed.
pub fn own_curve(ui: &mut Ui, context: &mut PageContext) -> bool {
    match context.business() {
        Business::Property => own_sliders(ui, &mut context.study.curves.own),
        Business::Liability => limit_curve::fields(ui, &mut context.study.curves.own_in_money),
    }
}

fn own_sliders(ui: &mut Ui, own: &mut CurveSpec) -> bool {
    let before = own.clone();
    let CurveSpec::Parametric { family, parameters } = own else {
        *own = CurveSpec::swiss_re(3.0);
        return true;
    };
    if form::select(
        ui,
        "Form",
        family,
        [(Family::SwissRe, "Swiss Re c".into()), (Family::Mbbefd, "MBBEFD b and g".into())],
    ) {
        let same = Mbbefd::swiss_re(parameters.first().copied().unwrap_or_default())
            .map_or([1.0, 100.0], |curve| [curve.b(), curve.g()].map(|value| round_significant(value, 4)));
        *parameters = if *family == Family::Mbbefd { same.into() } else { vec![3.0] };
    }
    match &mut parameters[..] {
        [c] => form::slider(ui, "c", c, 0.0..=10.0, NUMBER),
        [b, g] => {
            form::slider(ui, "b", b, 1e-4..=1e3, NUMBER);
            form::slider(ui, "g", g, 1.0..=1e5, NUMBER);
        }
        _ => {}
    }
    form::complaint(ui, own.build().err());
    *own != before
}
