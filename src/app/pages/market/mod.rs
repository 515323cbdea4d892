//! The Market page: one curve from many cedants' burning cost.

mod cedants;
mod settings;

use crate::app::context::PageContext;
use crate::app::panels::{currency, files};
use crate::app::widgets::tab_row::choice_tabs;
use crate::exhibits::views::MarketTab as Tab;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = context.view.market;
    if tab == Tab::Files {
        return cedants::files(ui, context);
    }
    let about_cedants = matches!(tab, Tab::Cedants | Tab::Influence);
    settings::calibration(ui, context, !about_cedants);
    cedants::overrides(ui, context, tab == Tab::Cedants);
    cedants::ticks(ui, context, about_cedants);
    settings::method(ui, context);
    settings::band(ui, context, tab == Tab::Curve);
    currency::settings(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    choice_tabs(ui, &mut context.view.market);
    let analysis = context.fresh_analysis();
    if let (Tab::Files, Some(position)) = (context.view.market, cedants::file_in_view(context)) {
        return files::file_result(ui, context, position);
    }
    let outcome = context.view.market.exhibit(analysis, &context.view.in_view());
    ui.push_id(context.view.market, |ui| context.show(ui, &outcome));
}
