//! The Tariff page: from a policy file to pure premiums, in four steps.

mod factors;
mod interactions;
mod settings;

use crate::app::context::PageContext;
use crate::app::panels::files;
use crate::app::widgets::form;
use crate::app::widgets::tab_row::tabs;
use crate::exhibits::views::TariffTab as Tab;
use crate::records::TableKind;
use egui::Ui;

const STEPS: [(&str, &[Tab]); 4] = [
    ("1. Data", &[Tab::Policies, Tab::Costs, Tab::Files]),
    ("2. Factors", &[Tab::OneWay, Tab::Association, Tab::Components]),
    ("3. Model", &[Tab::Relativities, Tab::Tests, Tab::Selection, Tab::Trees]),
    ("4. Judgement", &[Tab::Ranking, Tab::Residuals, Tab::ResidualsByFactor, Tab::Models, Tab::Periods, Tab::Priced]),
];

fn step_of(tab: Tab) -> usize {
    STEPS.iter().position(|(_, tabs)| tabs.contains(&tab)).unwrap_or(0)
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = context.view.tariff.tab;
    form::list(ui, &mut context.view.tariff.tab, STEPS[step_of(tab)].1.iter().map(|tab| (*tab, tab.to_string())));
    if matches!(tab, Tab::OneWay | Tab::Relativities | Tab::ResidualsByFactor | Tab::Periods) {
        factors::in_view(ui, context, matches!(tab, Tab::OneWay | Tab::Relativities));
    }
    match tab {
        Tab::Files => return files::file_settings(ui, context, TableKind::TARIFF, |view| &mut view.tariff.file),
        Tab::ResidualsByFactor => {
            form::choose(ui, "Residual", &mut context.view.tariff.residual);
        }
        Tab::Policies | Tab::Costs => return settings::policies(ui, context),
        Tab::Selection => settings::selection(ui, context),
        Tab::Periods => settings::periods(ui, context),
        Tab::Priced => settings::link(ui, context),
        _ => {}
    }
    if step_of(tab) > 1 {
        settings::model(ui, context, tab == Tab::Trees);
    }
    factors::ticks(ui, context, step_of(tab) < 3);
    if step_of(tab) == 2 {
        interactions::settings(ui, context);
    }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let analysis = context.fresh_analysis();
    let state = &mut context.view.tariff;
    let mut step = step_of(state.tab);
    tabs(ui, &mut step, STEPS.iter().map(|(name, _)| (*name).into()).enumerate());
    if step != step_of(state.tab) {
        state.tab = STEPS[step].1[0];
        state.marked = None;
    }
    let tab = state.tab;
    let file = state.file.unwrap_or(TableKind::Policies);
    let Some(outcome) = tab.exhibit(analysis, &context.view.in_view()) else {
        return files::file_result(ui, context, file.into());
    };
    let touch = ui.push_id(tab, |ui| context.show(ui, &outcome)).inner;
    if let Some(touch) = touch.filter(|touch| touch.clicked && !analysis.is_stale()) {
        factors::choose_level(context, touch.spot);
    }
}
