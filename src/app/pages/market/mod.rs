//! The Market page: one curve from many cedants' burning cost.

mod cedants;
mod settings;

use crate::app::context::PageContext;
use crate::app::panels::{currency, files};
use crate::app::widgets::tab_row;
use crate::choice::Choice;
use crate::exhibits::views::MarketView as View;
use crate::study::steps;
use egui::Ui;

/// A market without classes has no view of them.
pub fn offered(context: &PageContext) -> Vec<View> {
    let has_classes = steps::prepared_market(context.analysis).is_ok_and(|market| !market.classes.is_empty());
    View::ALL.iter().copied().filter(|view| has_classes || *view != View::Classes).collect()
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let offered = offered(context);
    tab_row::list(ui, &mut context.view.market, &offered);
    let view = context.view.market;
    if view == View::Files {
        return cedants::files(ui, context);
    }
    let about_cedants = view == View::Cedants;
    settings::calibration(ui, context, !about_cedants);
    cedants::ticks(ui, context, about_cedants);
    cedants::overrides(ui, context, about_cedants);
    settings::method(ui, context);
    settings::band(ui, context, view == View::Curve);
    currency::settings(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let offered = offered(context);
    tab_row::tabs(ui, &mut context.view.market, &offered);
    let analysis = context.fresh_analysis();
    if let (View::Files, Some(position)) = (context.view.market, cedants::file_in_view(context)) {
        return files::file_result(ui, context, position);
    }
    let outcome = context.view.market.exhibit(analysis, &context.view.in_view());
    ui.push_id(context.view.market, |ui| context.show(ui, &outcome));
}
