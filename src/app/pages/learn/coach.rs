//! The bar above the real pages, while a learner walks through a renewal or quotes in a season.

use super::{season, walk};
use crate::app::context::PageContext;
use crate::app::place::Page;
use crate::app::schooling::Coach;
use crate::app::theme::{self, Palette};
use crate::app::walk::STOPS;
use crate::app::widgets::form;
use egui::{Align, Frame, Label, Layout, Margin, Panel, Ui};

/// A title and two lines. The height stays, so that the page beneath does not jump.
const HEIGHT: f32 = 70.0;
const WIDEST_TEXT: f32 = 1000.0;

pub fn bar(ui: &mut Ui, context: &mut PageContext) {
    let Some(coach) = context.view.coach.filter(|_| context.view.page != Page::Learn) else { return };
    let (title, text) = match coach {
        Coach::Walk(stop) => {
            (format!("{} of {}: {}", stop + 1, STOPS.len(), STOPS[stop].title), STOPS[stop].text.into())
        }
        Coach::Season(account) => season::words(&context.view.learn, account).unwrap_or_default(),
    };
    let frame = Frame::new().fill(Palette::of(ui).accent_wash).inner_margin(Margin::symmetric(12, 6));
    Panel::top("coach").exact_size(HEIGHT).resizable(false).frame(frame).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if form::remove_button(ui, "Close this bar") {
                context.view.coach = None;
            }
            match coach {
                Coach::Walk(stop) => walk::controls(ui, context, stop),
                Coach::Season(account) => season::controls(ui, context, account),
            }
            ui.add_space(12.0);
            ui.with_layout(Layout::top_down(Align::LEFT), |ui| {
                ui.set_max_width(ui.available_width().min(WIDEST_TEXT));
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.spacing_mut().interact_size.y = 16.0;
                ui.horizontal(|ui| {
                    ui.label(theme::strong(title));
                    form::complaint(
                        ui,
                        context.view.learn.refusal.as_ref().filter(|_| matches!(coach, Coach::Season(_))),
                    );
                });
                ui.add(Label::new(text).wrap());
            });
        });
    });
}
