//! The Curves page: fits, their diagnostics, and the choice of the pricing curve.

mod fitting;
mod library;
mod size;

use super::{Desk, choice_tabs};
use crate::app::widgets::{exhibit, form};
use crate::choice::{Choice, choice};
use crate::curves::Family;
use crate::exhibits::curves;
use crate::study::PricingCurve;
use egui::Ui;

choice! {
    pub enum Tab {
        Fits = "fits", "Fits";
        Ranking = "ranking", "Recommendation";
        Diagnostics = "diagnostics", "Diagnostics";
        Parameters = "parameters", "Parameters";
        Classes = "classes", "By class";
        Sizes = "sizes", "By size";
        Library = "library", "Library";
    }
}

pub fn settings(ui: &mut Ui, desk: &mut Desk) {
    let tab = desk.view.curves;
    match tab {
        Tab::Sizes => size::settings(ui, desk),
        Tab::Library => library::saved(ui, desk),
        Tab::Diagnostics | Tab::Parameters | Tab::Classes => form::section(ui, "Curve in view", true, |ui| {
            form::choose(ui, "Family", &mut desk.study.curves.examined);
        }),
        Tab::Fits | Tab::Ranking => {}
    }
    fitting::families(ui, desk, !matches!(tab, Tab::Sizes | Tab::Library));
    fitting::view(ui, desk, tab == Tab::Fits);
    library::own(ui, desk, tab == Tab::Library);
    library::overlays(ui, desk);
    fitting::estimation(ui, desk);
}

pub fn result(ui: &mut Ui, desk: &mut Desk) {
    choice_tabs(ui, &mut desk.view.curves);
    let build = match desk.view.curves {
        Tab::Fits => curves::fits,
        Tab::Ranking => curves::ranking,
        Tab::Diagnostics => curves::diagnostics,
        Tab::Parameters => curves::parameters,
        Tab::Classes => curves::classes,
        Tab::Sizes => curves::sizes,
        Tab::Library => curves::library,
    };
    let outcome = build(desk.fresh_analysis());
    ui.push_id(desk.view.curves, |ui| exhibit::show(ui, desk, &outcome, None));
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

/// The list from which the Pricing page chooses its curve.
pub fn pricing_curve(ui: &mut Ui, desk: &mut Desk) {
    let fitted = Family::ALL.iter().map(|family| (PricingCurve::Fit(*family), format!("{family} fit")));
    let named =
        desk.study.named_curves().into_iter().map(|saved| (PricingCurve::Library(saved.name.clone()), saved.name));
    let others = [(PricingCurve::BySize, "Curves by size".into()), (PricingCurve::Own, "My curve".into())];
    let curves = &mut desk.study.curves;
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
