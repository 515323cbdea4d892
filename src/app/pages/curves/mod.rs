//! The Curves page: the claims with their fits, in groups and in the tail, and the choice of the pricing curve.

mod effect;
mod fitting;
mod groups;
mod liability;
mod library;
mod pointing;
mod price_button;
mod selection;
mod sets;
mod tail;

use crate::app::context::PageContext;
use crate::app::widgets::exhibit::centred;
use crate::app::widgets::form;
use crate::app::widgets::tab_row;
use crate::choice::Choice;
use crate::exhibits::views::CurvesView as View;
use crate::records::Business;
use crate::study::steps;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let view = shown(context);
    match view {
        View::Tail => tail::settings(ui, context),
        _ if context.business() == Business::Liability => liability::settings(ui, context, view),
        View::Fits => explore(ui, context),
        View::Groups => groups::settings(ui, context),
        View::Diagnostics => {
            fitting::families(ui, context);
            fitting::estimation(ui, context);
        }
        View::Burning => against_burning_cost(ui, context),
        View::Library => library::settings(ui, context),
    }
}

fn explore(ui: &mut Ui, context: &mut PageContext) {
    fitting::families(ui, context);
    selection::layer(ui, context);
    selection::claims(ui, context, true);
    fitting::view(ui, context);
    library::own(ui, context, false);
    library::overlays(ui, context, false);
    fitting::estimation(ui, context);
}

fn against_burning_cost(ui: &mut Ui, context: &mut PageContext) {
    let has_fits = has_fits(context);
    fitting::listing(ui, context, true);
    if has_fits {
        fitting::families(ui, context);
    }
    library::own(ui, context, !has_fits);
    library::overlays(ui, context, !has_fits);
    form::section(ui, "Chart", false, |ui| {
        form::check(ui, "Logarithmic retention", &mut context.study.curves.logarithmic)
    });
    form::section(ui, "Uncertainty", false, |ui| {
        form::field(ui, "Confidence level", &mut context.study.curves.fit.band.level, form::PERCENT);
    });
}

/// Whether curves can be fitted to the claims, or could be once they are loaded.
fn has_fits(context: &PageContext) -> bool {
    steps::listing(context.analysis).is_err() || steps::has_rates(context.analysis) != Ok(false)
}

pub fn offered(context: &PageContext) -> &'static [View] {
    match context.business() {
        Business::Property if has_fits(context) => View::ALL,
        Business::Property => &[View::Burning, View::Tail, View::Library],
        Business::Liability => &[View::Fits, View::Tail, View::Diagnostics, View::Burning, View::Library],
    }
}

fn shown(context: &PageContext) -> View {
    let offered = offered(context);
    if offered.contains(&context.view.curves_view) { context.view.curves_view } else { offered[0] }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let before = shown(context);
    let offered = offered(context);
    let mut view = before;
    tab_row::tabs(ui, &mut view, offered);
    if view != before {
        context.view.curves_view = view;
    }
    if let Some(role) = groups::awaited_column(context).filter(|_| view == View::Groups) {
        let advice = format!("At the left, choose the column that has each claim's {}.", role.label().to_lowercase());
        return centred(ui, |ui| _ = ui.label(advice));
    }
    let outcome = view.exhibit(context.fresh_analysis(), &context.view.curves);
    let touch = ui.push_id(view, |ui| context.show(ui, &outcome)).inner;
    pointing::follow(ui, context, touch);
}
