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
use crate::app::widgets::tab_row::tabs;
use crate::choice::Choice;
use crate::exhibits::views::CurvesTab as Tab;
use crate::records::Business;
use crate::study::steps;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = tab_in_view(context);
    match tab {
        Tab::Tail => tail::settings(ui, context),
        _ if context.business() == Business::Liability => liability::settings(ui, context, tab),
        Tab::Fits => explore(ui, context),
        Tab::Groups => groups::settings(ui, context),
        Tab::Diagnostics => {
            fitting::families(ui, context);
            fitting::estimation(ui, context);
        }
        Tab::Burning => against_burning_cost(ui, context),
        Tab::Library => library::settings(ui, context),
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

fn offered_tabs(context: &PageContext) -> &'static [Tab] {
    match context.business() {
        Business::Property if has_fits(context) => Tab::ALL,
        Business::Property => &[Tab::Burning, Tab::Tail, Tab::Library],
        Business::Liability => &[Tab::Fits, Tab::Tail, Tab::Diagnostics, Tab::Burning, Tab::Library],
    }
}

fn tab_in_view(context: &PageContext) -> Tab {
    let offered = offered_tabs(context);
    if offered.contains(&context.view.curves_tab) { context.view.curves_tab } else { offered[0] }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let before = tab_in_view(context);
    let offered = offered_tabs(context);
    let mut tab = before;
    tabs(ui, &mut tab, offered.iter().map(|tab| (*tab, tab.label().into())));
    if tab != before {
        context.view.curves_tab = tab;
    }
    if let Some(role) = groups::awaited_column(context).filter(|_| tab == Tab::Groups) {
        let advice = format!("At the left, choose the column that has each claim's {}.", role.label().to_lowercase());
        return centred(ui, |ui| _ = ui.label(advice));
    }
    let outcome = tab.exhibit(context.fresh_analysis(), &context.view.curves);
    let touch = ui.push_id(tab, |ui| context.show(ui, &outcome)).inner;
    pointing::follow(ui, context, touch);
}
