//! The Curves page: fits, their diagnostics, and the choice of the pricing curve.

mod fitting;
mod library;
mod size;

use super::{PageContext, tabs};
use crate::app::widgets::{exhibit, form, threshold};
use crate::choice::{Choice, choice};
use crate::curves::Family;
use crate::exhibits::curves;
use crate::study::PricingCurve;
use egui::Ui;

choice! {
    pub enum Tab {
        Fits = "fits", "Fits";
        Burning = "burning", "Burning cost";
        Ranking = "ranking", "Recommendation";
        Diagnostics = "diagnostics", "Diagnostics";
        Parameters = "parameters", "Parameters";
        Classes = "classes", "By class";
        Sizes = "sizes", "By size";
        Library = "library", "Library";
    }
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let has_fits = has_fits(context);
    let tab = tab_in_view(context);
    match tab {
        Tab::Burning => listing(ui, context),
        Tab::Sizes => size::settings(ui, context),
        Tab::Library => library::saved(ui, context),
        Tab::Diagnostics | Tab::Parameters | Tab::Classes => form::section(ui, "Curve in view", true, |ui| {
            form::choose(ui, "Family", &mut context.study.curves.examined);
        }),
        Tab::Fits | Tab::Ranking => {}
    }
    if has_fits {
        fitting::families(ui, context, !matches!(tab, Tab::Sizes | Tab::Library));
        fitting::view(ui, context, tab == Tab::Fits);
    }
    library::own(ui, context, tab == Tab::Library || !has_fits);
    library::overlays(ui, context, !has_fits && tab == Tab::Burning);
    if has_fits {
        fitting::estimation(ui, context);
    }
}

/// Whether curves can be fitted to the claims, or could be once they are loaded.
fn has_fits(context: &PageContext) -> bool {
    context.analysis.listing().is_err() || context.analysis.has_rates() != Ok(false)
}

fn offered_tabs(context: &PageContext) -> &'static [Tab] {
    if has_fits(context) { Tab::ALL } else { &[Tab::Burning, Tab::Library] }
}

fn tab_in_view(context: &PageContext) -> Tab {
    let offered = offered_tabs(context);
    if offered.contains(&context.view.curves) { context.view.curves } else { offered[0] }
}

fn listing(ui: &mut Ui, context: &mut PageContext) {
    form::section(ui, "Reporting threshold", true, |ui| {
        threshold::fields(
            ui,
            context.analysis.reporting_threshold().as_deref().ok(),
            &mut context.study.pricing.experience,
        );
    });
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let before = tab_in_view(context);
    let offered = offered_tabs(context);
    let mut tab = before;
    tabs(ui, &mut tab, offered.iter().map(|tab| (*tab, tab.label().into())));
    if tab != before {
        context.view.curves = tab;
    }
    let build = match tab {
        Tab::Burning => curves::against_burning_cost,
        Tab::Fits => curves::fits,
        Tab::Ranking => curves::ranking,
        Tab::Diagnostics => curves::diagnostics,
        Tab::Parameters => curves::parameters,
        Tab::Classes => curves::classes,
        Tab::Sizes => curves::sizes,
        Tab::Library => curves::library,
    };
    let outcome = build(context.fresh_analysis());
    ui.push_id(tab, |ui| exhibit::show(ui, context, &outcome, None));
}

/// A row about one curve, with the button that makes it the pricing curve at its right.
fn with_price_button(
    ui: &mut Ui,
    pricing: &mut PricingCurve,
    curve: PricingCurve,
    name: &str,
    content: impl FnOnce(&mut Ui),
) {
    ui.horizontal(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let current = *pricing == curve;
            let button = egui::Button::new(egui::RichText::new(if current { "Pricing" } else { "Price" }).small())
                .selected(current)
                .min_size(egui::vec2(56.0, 20.0));
            if ui
                .add(button)
                .accessible_name(format!("Price with {name}"))
                .on_hover_text("Make this the pricing curve")
                .clicked()
            {
                *pricing = curve;
            }
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                content(ui);
            });
        })
    });
}

/// The sliders of the user's own curve.
pub use library::own_sliders;

/// The list from which the Pricing page chooses its curve.
pub fn pricing_curve(ui: &mut Ui, context: &mut PageContext) {
    let fitted = Family::ALL.iter().map(|family| (PricingCurve::Fit(*family), format!("{family} fit")));
    let named =
        context.study.named_curves().into_iter().map(|saved| (PricingCurve::Library(saved.name.clone()), saved.name));
    let others = [(PricingCurve::BySize, "Curves by size".into()), (PricingCurve::Own, "My curve".into())];
    let curves = &mut context.study.curves;
    form::select(
        ui,
        "Pricing curve",
        &mut curves.pricing_curve,
        [(PricingCurve::Recommended, "Recommended".into())].into_iter().chain(fitted).chain(others).chain(named),
    );
    if curves.pricing_curve == PricingCurve::Own {
        library::own_sliders(ui, &mut curves.own);
    }
}
