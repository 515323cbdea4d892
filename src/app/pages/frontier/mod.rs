//! The Frontier page: which lines to grow, and which treaty to buy.

mod editors;
mod settings;

use super::{Page, PageContext, choice_tabs, data};
use crate::app::widgets::exhibit;
use crate::choice::choice;
use crate::exhibits::frontier::{self, Pick};
use crate::pricing::Tower;
use crate::records::TableKind;
use crate::study::Shared;
use egui::Ui;

choice! {
    pub enum Tab {
        Frontier = "frontier", "Frontier";
        Contributions = "contributions", "Contributions";
        Along = "along", "Along the frontier";
        Advice = "advice", "Grow or shrink";
        Net = "net", "Net fits";
        Structures = "structures", "Treaty structures";
        Book = "book", "Book";
        Files = "files", "Files";
    }
}

#[derive(Default)]
pub struct State {
    pub tab: Tab,
    pub file: Option<TableKind>,
    pick: Pick,
    /// The spot under the pointer, which is shown in place of the pick.
    pointed: Option<usize>,
    line: usize,
    /// A spot is of one frontier only.
    picked_on: Option<Shared<crate::frontier::Frontier>>,
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = context.view.frontier.tab;
    match tab {
        Tab::Files => return data::file_settings(ui, context, TableKind::BOOK, |view| &mut view.frontier.file),
        Tab::Structures => return settings::structures(ui, context),
        Tab::Frontier | Tab::Contributions => settings::pick(ui, context),
        Tab::Along | Tab::Advice | Tab::Net => settings::line(ui, context),
        Tab::Book => {}
    }
    if tab == Tab::Advice {
        settings::stability(ui, context);
    }
    settings::limits(ui, context, tab != Tab::Advice);
    settings::capital(ui, context, tab == Tab::Book);
    settings::practical(ui, context);
    settings::search(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    choice_tabs(ui, &mut context.view.frontier.tab);
    let analysis = context.fresh_analysis();
    let state = &mut context.view.frontier;
    if matches!(state.pick, Pick::Spot(_))
        && matches!(state.tab, Tab::Frontier | Tab::Contributions)
        && analysis.frontier().ok() != state.picked_on
    {
        state.pick = Pick::default();
    }
    let tab = state.tab;
    let pointed = state.pointed.take();
    let mut outcome = match tab {
        Tab::Frontier => frontier::frontier(analysis, pointed.map_or(state.pick, Pick::of_spot)),
        Tab::Contributions => frontier::contributions(analysis, state.pick),
        Tab::Along => frontier::along(analysis, state.line),
        Tab::Advice => frontier::advice(analysis, state.line),
        Tab::Net => frontier::net_fits(analysis, state.line),
        Tab::Structures => frontier::structures(analysis, pointed),
        Tab::Book => return editors::show(ui, context),
        Tab::Files => {
            let kind = state.file.unwrap_or(TableKind::Lines);
            return data::file_result(ui, context, kind.into());
        }
    };
    let so_far = if matches!(tab, Tab::Frontier | Tab::Structures) {
        analysis.search_so_far(tab == Tab::Structures)
    } else {
        Vec::new()
    };
    if !so_far.is_empty() {
        outcome = Ok(Shared(frontier::so_far(so_far).into()));
        analysis.forget_staleness();
    }
    if let Some(touch) = ui.push_id(tab, |ui| exhibit::show(ui, context, &outcome, None)).inner {
        context.view.frontier.pointed = Some(touch.spot);
        match tab {
            Tab::Structures if touch.clicked => open_structure(context, touch.spot),
            _ if touch.clicked => {
                (context.view.frontier.pick, context.view.frontier.picked_on) =
                    (Pick::of_spot(touch.spot), analysis.frontier().ok())
            }
            _ => {}
        }
    }
    if context.view.frontier.pointed != pointed {
        ui.ctx().request_repaint();
    }
}

/// As a tower of its own, beside those that the study has.
fn open_structure(context: &mut PageContext, position: usize) {
    let found = context.analysis.structures().ok();
    let Some(structure) =
        found.iter().find_map(|found| found.all.get(position)).filter(|structure| !structure.covers.is_empty())
    else {
        return;
    };
    let pricing = &mut context.study.pricing;
    pricing.active = pricing.towers.iter().position(|tower| tower.covers == structure.covers).unwrap_or_else(|| {
        pricing.towers.push(Tower { name: frontier::describe(structure), covers: structure.covers.clone() });
        pricing.towers.len() - 1
    });
    context.view.page = Page::Pricing;
    context.view.pricing = super::pricing::Tab::Tower;
    context.view.layer = 0;
}
