//! The Tariff page: from a policy file to pure premiums.

mod factors;
mod interactions;
mod settings;

use crate::app::context::PageContext;
use crate::app::panels::files;
use crate::app::widgets::form;
use crate::app::widgets::tab_row;
use crate::choice::Choice;
use crate::exhibits::views::{TariffStep as Step, TariffView as View};
use crate::records::TableKind;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    tab_row::list(ui, &mut context.view.tariff.shown, View::ALL);
    let view = context.view.tariff.shown;
    if matches!(view, View::OneWay | View::Relativities | View::Residuals | View::Periods) {
        factors::in_view(ui, context, matches!(view, View::OneWay | View::Relativities));
    }
    match view {
        View::Files => return files::file_settings(ui, context, TableKind::TARIFF, |view| &mut view.tariff.file),
        View::Residuals => {
            form::choose(ui, "Residual", &mut context.view.tariff.residual);
        }
        View::Policies | View::Costs => return settings::policies(ui, context),
        View::Selection => settings::selection(ui, context),
        View::Periods => settings::periods(ui, context),
        View::Priced => settings::link(ui, context),
        _ => {}
    }
    if view.step() >= Step::Model {
        settings::model(ui, context, view == View::Trees);
    }
    factors::ticks(ui, context, view.step() < Step::Judgement);
    if view.step() == Step::Model {
        interactions::settings(ui, context);
    }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let analysis = context.fresh_analysis();
    let state = &mut context.view.tariff;
    let before = state.shown;
    tab_row::tabs(ui, &mut state.shown, View::ALL);
    let view = state.shown;
    state.marked.take_if(|_| view != before);
    let file = state.file.unwrap_or(TableKind::Policies);
    let Some(outcome) = view.exhibit(analysis, &context.view.in_view()) else {
        return files::file_result(ui, context, file.into());
    };
    let touch = ui.push_id(view, |ui| context.show(ui, &outcome)).inner;
    if let Some(touch) = touch.filter(|touch| touch.clicked && !analysis.is_stale()) {
        factors::choose_level(context, touch.spot);
    }
}
