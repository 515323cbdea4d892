//! The Frontier page: which lines to grow, and which treaty to buy.

mod editors;
mod settings;
mod structures;

use crate::app::context::PageContext;
use crate::app::panels::files;
use crate::app::widgets::tab_row;
use crate::choice::Choice;
use crate::exhibits::frontier;
use crate::exhibits::views::FrontierView as View;
use crate::frontier::Pick;
use crate::records::TableKind;
use crate::study::{Shared, steps};
use egui::Ui;

/// Lines without net losses have no fits of them.
pub fn offered(context: &PageContext) -> Vec<View> {
    let has_net = steps::book(context.analysis).is_ok_and(|book| book.has_net());
    View::ALL.iter().copied().filter(|view| has_net || *view != View::Net).collect()
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let offered = offered(context);
    tab_row::list(ui, &mut context.view.frontier.shown, &offered);
    let view = context.view.frontier.shown;
    match view {
        View::Files => return files::file_settings(ui, context, TableKind::BOOK, |view| &mut view.frontier.file),
        View::Structures => return structures::settings(ui, context),
        View::Frontier => settings::pick(ui, context),
        View::Contributions => {
            settings::line(ui, context);
            settings::pick(ui, context);
        }
        View::Advice | View::Net => settings::line(ui, context),
        View::Lines | View::FewMoves => {}
    }
    if view == View::Advice {
        settings::stability(ui, context);
    }
    settings::limits(ui, context, view != View::Advice);
    settings::capital(ui, context, view == View::Lines);
    settings::practical(ui, context);
    settings::search(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let offered = offered(context);
    tab_row::tabs(ui, &mut context.view.frontier.shown, &offered);
    let analysis = context.fresh_analysis();
    let state = &mut context.view.frontier;
    if matches!(state.pick, Pick::Spot(_))
        && matches!(state.shown, View::Frontier | View::Contributions)
        && steps::frontier(analysis).ok() != state.picked_on
    {
        state.pick = Pick::default();
    }
    let view = state.shown;
    let file = state.file.unwrap_or(TableKind::Lines);
    let shown = view.exhibit(analysis, &context.view.in_view());
    let pointed = context.view.frontier.pointed.take();
    let mut outcome = match shown {
        Some(outcome) => outcome,
        None if view == View::Lines => return editors::show(ui, context),
        None => return files::file_result(ui, context, file.into()),
    };
    let so_far = if matches!(view, View::Frontier | View::Structures) {
        steps::search_so_far(analysis, view == View::Structures)
    } else {
        Vec::new()
    };
    if !so_far.is_empty() {
        outcome = Ok(Shared(frontier::so_far(so_far).into()));
        analysis.forget_staleness();
    }
    if let Some(touch) = ui.push_id(view, |ui| context.show(ui, &outcome)).inner {
        context.view.frontier.pointed = Some(touch.spot);
        match view {
            View::Structures if touch.clicked => structures::open(context, touch.spot),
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
