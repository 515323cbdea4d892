//! The Frontier page: which lines to grow, and which treaty to buy.

mod editors;
mod settings;
mod structures;

use crate::app::context::PageContext;
use crate::app::panels::files;
use crate::app::widgets::tab_row::choice_tabs;
use crate::exhibits::frontier;
use crate::exhibits::views::FrontierTab as Tab;
use crate::frontier::Pick;
use crate::records::TableKind;
use crate::study::{Shared, steps};
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let tab = context.view.frontier.tab;
    match tab {
        Tab::Files => return files::file_settings(ui, context, TableKind::BOOK, |view| &mut view.frontier.file),
        Tab::Structures => return structures::settings(ui, context),
        Tab::Frontier | Tab::Contributions => settings::pick(ui, context),
        Tab::Along | Tab::Advice | Tab::Net => settings::line(ui, context),
        Tab::Book | Tab::FewMoves => {}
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
        && steps::frontier(analysis).ok() != state.picked_on
    {
        state.pick = Pick::default();
    }
    let tab = state.tab;
    let file = state.file.unwrap_or(TableKind::Lines);
    let shown = tab.exhibit(analysis, &context.view.in_view());
    let pointed = context.view.frontier.pointed.take();
    let mut outcome = match shown {
        Some(outcome) => outcome,
        None if tab == Tab::Book => return editors::show(ui, context),
        None => return files::file_result(ui, context, file.into()),
    };
    let so_far = if matches!(tab, Tab::Frontier | Tab::Structures) {
        steps::search_so_far(analysis, tab == Tab::Structures)
    } else {
        Vec::new()
    };
    if !so_far.is_empty() {
        outcome = Ok(Shared(frontier::so_far(so_far).into()));
        analysis.forget_staleness();
    }
    if let Some(touch) = ui.push_id(tab, |ui| context.show(ui, &outcome)).inner {
        context.view.frontier.pointed = Some(touch.spot);
        match tab {
            Tab::Structures if touch.clicked => structures::open(context, touch.spot),
            _ if touch.clicked => {
                context.view.frontier.pick = Pick::of_spot(touch.spot);
                context.view.frontier.picked_on = steps::frontier(analysis).ok();
            }
            _ => {}
        }
    }
    if context.view.frontier.pointed != pointed {
        ui.ctx().request_repaint();
    }
}
