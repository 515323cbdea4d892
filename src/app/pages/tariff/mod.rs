//! The Tariff page: from a policy file to pure premiums, in four steps.

mod factors;
mod settings;

use super::{PageContext, data, tabs};
use crate::app::widgets::{exhibit, form};
use crate::choice::choice;
use crate::exhibits::tariff;
use crate::records::TableKind;
use egui::Ui;

choice! {
    pub enum Tab {
        Policies = "policies", "Policies and emergence";
        Files = "files", "Files";
        OneWay = "one-way", "One factor at a time";
        Association = "association", "Association";
        Relativities = "relativities", "Relativities and rating table";
        Tests = "tests", "Tests";
        Selection = "selection", "Stepwise selection";
        Trees = "trees", "Boosted trees";
        Ranking = "ranking", "Lorenz curve and lift";
        Residuals = "residuals", "Residuals";
        Models = "models", "Compare the models";
        Periods = "periods", "Two periods";
        Priced = "priced", "Priced policies";
    }
}

const STEPS: [(&str, &[Tab]); 4] = [
    ("1. Data", &[Tab::Policies, Tab::Files]),
    ("2. Factors", &[Tab::OneWay, Tab::Association]),
    ("3. Model", &[Tab::Relativities, Tab::Tests, Tab::Selection, Tab::Trees]),
    ("4. Judgement", &[Tab::Ranking, Tab::Residuals, Tab::Models, Tab::Periods, Tab::Priced]),
];

#[derive(Default)]
pub struct State {
    pub tab: Tab,
    pub file: Option<TableKind>,
    /// The name of the factor in view.
    factor: String,
    /// A level of it that waits to be merged with the next that is chosen.
    marked: Option<usize>,
}

impl Tab {
    fn step(self) -> usize {
        STEPS.iter().position(|(_, tabs)| tabs.contains(&self)).unwrap_or(0)
    }
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = context.view.tariff.tab;
    form::list(ui, &mut context.view.tariff.tab, STEPS[tab.step()].1.iter().map(|tab| (*tab, tab.to_string())));
    if matches!(tab, Tab::OneWay | Tab::Relativities | Tab::Periods) {
        factors::in_view(ui, context, tab == Tab::OneWay);
    }
    match tab {
        Tab::Files => return data::file_settings(ui, context, TableKind::TARIFF, |view| &mut view.tariff.file),
        Tab::Policies => return settings::policies(ui, context),
        Tab::Selection => settings::selection(ui, context),
        Tab::Periods => settings::periods(ui, context),
        Tab::Priced => settings::link(ui, context),
        _ => {}
    }
    if tab.step() > 1 {
        settings::model(ui, context, tab == Tab::Trees);
    }
    factors::ticks(ui, context, tab.step() < 3);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let analysis = context.fresh_analysis();
    let state = &mut context.view.tariff;
    let mut step = state.tab.step();
    tabs(ui, &mut step, STEPS.iter().map(|(name, _)| (*name).into()).enumerate());
    if step != state.tab.step() {
        state.tab = STEPS[step].1[0];
        state.marked = None;
    }
    let tab = state.tab;
    let outcome = match tab {
        Tab::Files => {
            let kind = state.file.unwrap_or(TableKind::Policies);
            return data::file_result(ui, context, kind.into());
        }
        Tab::Policies => tariff::overview(analysis),
        Tab::OneWay => tariff::one_way(analysis, &state.factor, state.marked),
        Tab::Association => tariff::association(analysis),
        Tab::Relativities => tariff::relativities(analysis, &state.factor, state.marked),
        Tab::Tests => tariff::tests(analysis),
        Tab::Selection => tariff::selection(analysis),
        Tab::Trees => tariff::trees(analysis),
        Tab::Ranking => tariff::ranking(analysis),
        Tab::Residuals => tariff::residuals(analysis),
        Tab::Models => tariff::models(analysis),
        Tab::Periods => tariff::periods(analysis, &state.factor),
        Tab::Priced => tariff::priced(analysis),
    };
    let touch = ui.push_id(tab, |ui| exhibit::show(ui, context, &outcome, None)).inner;
    if let Some(touch) = touch.filter(|touch| touch.clicked && !analysis.is_stale()) {
        factors::choose_level(context, touch.spot);
    }
}
