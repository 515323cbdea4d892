//! The walk through the sample renewal: how it begins, and its bar above the real pages.

use super::prose::article;
use crate::app::commands::{Command, Departure};
use crate::app::context::PageContext;
use crate::app::place::Place;
use crate::app::schooling::{Coach, Topic, WALK};
use crate::app::walk::STOPS;
use crate::app::widgets::form::primary;
use crate::study::Study;
use egui::Ui;

const INTRODUCTION: [&str; 3] = [
    "You now know each step from a loss to a quote. This last lesson takes them in the pages that an underwriter uses.",
    "It opens the sample renewal: a broker's submission for a tower of three layers, with the market's quotes and last \
     year's terms. A bar above the page says what to look at, in ten stops.",
    "Everything works as it always does, so try what you like on the way.",
];

pub fn introduction(ui: &mut Ui, context: &mut PageContext) {
    article(ui, Topic::Walk.title(), INTRODUCTION);
    if primary(ui, "Begin the walk").clicked() {
        context.commands.push(Command::Depart(Departure::Coached(Study::sample_renewal().into(), Coach::Walk(0))));
    }
}

/// From right to left.
pub fn controls(ui: &mut Ui, context: &mut PageContext, stop: usize) {
    let mut next = None;
    if stop + 1 < STOPS.len() {
        next = primary(ui, "Next stop").clicked().then_some(stop + 1);
    } else if primary(ui, "Finish").clicked() {
        context.view.learn.record.passed.insert(WALK.into());
        context.view.coach = None;
        context.view.go(Place::Learn(Topic::Season));
    }
    if context.view.place() != STOPS[stop].place {
        next = next.or(ui.button("Return to it").clicked().then_some(stop));
    } else if stop > 0 {
        next = next.or(ui.button("Back").clicked().then_some(stop - 1));
    }
    if let Some(next) = next {
        context.view.coach = Some(Coach::Walk(next));
        context.view.go(STOPS[next].place);
    }
}
