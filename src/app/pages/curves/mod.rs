//! The Curves page: fits, their diagnostics, and the choice of the pricing curve.

mod fitting;
mod liability;
mod library;
mod price_button;
mod size;

use crate::app::context::PageContext;
use crate::app::widgets::form;
use crate::app::widgets::tab_row::tabs;
use crate::choice::Choice;
use crate::exhibits::views::CurvesTab as Tab;
use crate::records::Business;
use crate::study::steps;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = tab_in_view(context);
    if context.business() == Business::Liability {
        return liability::settings(ui, context, tab);
    }
    let has_fits = has_fits(context);
    match tab {
        Tab::Burning => fitting::listing(ui, context, true),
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
    } else {
        form::section(ui, "Uncertainty", false, |ui| {
            form::field(ui, "Confidence level", &mut context.study.curves.fit.band.level, form::PERCENT);
        });
    }
}

/// Whether curves can be fitted to the claims, or could be once they are loaded.
fn has_fits(context: &PageContext) -> bool {
    steps::listing(context.analysis).is_err() || steps::has_rates(context.analysis) != Ok(false)
}

fn offered_tabs(context: &PageContext) -> &'static [Tab] {
    match context.business() {
        Business::Property if has_fits(context) => Tab::ALL,
        Business::Property => &[Tab::Burning, Tab::Library],
        Business::Liability => &[Tab::Fits, Tab::Burning, Tab::Diagnostics, Tab::Library],
    }
}

fn tab_in_view(context: &PageContext) -> Tab {
    let offered = offered_tabs(context);
    if offered.contains(&context.view.curves) { context.view.curves } else { offered[0] }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let before = tab_in_view(context);
    let offered = offered_tabs(context);
    let mut tab = before;
    tabs(ui, &mut tab, offered.iter().map(|tab| (*tab, tab.label().into())));
    if tab != before {
        context.view.curves = tab;
    }
    let outcome = tab.exhibit(context.fresh_analysis());
    ui.push_id(tab, |ui| context.show(ui, &outcome));
}
