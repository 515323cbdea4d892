//! The pages, and the frame that they share: settings at the left, tabs over the result.

mod book;
mod curves;
mod data;
mod frontier;
mod learn;
mod market;
mod pricing;
mod tariff;
mod welcome;

pub use pricing::is_seldom_shown;

use crate::app::context::PageContext;
use crate::app::panels::files;
use crate::app::place::{DataView, Page, Place};
use crate::app::schooling::Topic;
use crate::app::theme::Palette;
use crate::app::view::Pane;
use crate::app::widgets::exhibit::banner;
use crate::app::widgets::seeking;
use crate::choice::Choice;
use crate::exhibits::views::{BookView, TariffView};
use egui::{Frame, Key, Margin, Modifiers, Panel, Ui};
use std::path::PathBuf;

/// What each page has: its settings, its result, and the places on it that the study calls for.
pub struct Parts {
    pub settings: fn(&mut Ui, &mut PageContext),
    result: fn(&mut Ui, &mut PageContext),
    pub places: fn(&PageContext) -> Vec<Place>,
}

fn each<V>(views: impl IntoIterator<Item = V>, place: fn(V) -> Place) -> Vec<Place> {
    views.into_iter().map(place).collect()
}

pub fn parts(page: Page) -> Parts {
    let parts = |settings, result, places| Parts { settings, result, places };
    match page {
        Page::Data => parts(data::settings, data::result, |_| each(DataView::all(), Place::Data)),
        Page::Pricing => parts(pricing::settings, pricing::result, |own| each(pricing::offered(own), Place::Pricing)),
        Page::Curves => {
            parts(curves::settings, curves::result, |own| each(curves::offered(own).to_vec(), Place::Curves))
        }
        Page::Book => parts(book::settings, book::result, |_| each(BookView::ALL.to_vec(), Place::Book)),
        Page::Market => parts(market::settings, market::result, |own| each(market::offered(own), Place::Market)),
        Page::Frontier => {
            parts(frontier::settings, frontier::result, |own| each(frontier::offered(own), Place::Frontier))
        }
        Page::Tariff => parts(tariff::settings, tariff::result, |_| each(TariffView::ALL.to_vec(), Place::Tariff)),
        Page::Learn => parts(learn::settings, learn::result, |_| each(Topic::all(), Place::Learn)),
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    let palette = Palette::of(ui);
    step_through_views(ui, context);
    learn::bar(ui, context);
    let page = context.view.page;
    let Parts { settings, result, .. } = parts(page);
    if context.view.started {
        let width = if ui.available_width() > 1500.0 { 360.0 } else { 312.0 };
        Panel::left("settings").exact_size(width).resizable(false).frame(Frame::new().fill(palette.side)).show(
            ui,
            |ui| {
                egui::ScrollArea::vertical().id_salt(page).auto_shrink(false).show(ui, |ui| {
                    take_focus(ui, context, Pane::Settings);
                    Frame::new()
                        .inner_margin(Margin::symmetric(12, 6))
                        .show(ui, |ui| ui.push_id(page, |ui| settings(ui, context)));
                    follow_focus(ui);
                });
            },
        );
    }
    egui::CentralPanel::default()
        .frame(Frame::new().fill(palette.page).inner_margin(Margin { left: 16, right: 16, top: 6, bottom: 4 }))
        .show(ui, |ui| {
            if let Some(failure) = context.failure.clone() {
                banner(ui, palette.error, &failure, |ui| {
                    if ui.button("Dismiss").clicked() {
                        *context.failure = None;
                    }
                });
            }
            take_focus(ui, context, Pane::Result);
            if context.view.started {
                ui.push_id(page, |ui| result(ui, context));
            } else {
                welcome::show(ui, context, recent);
            }
        });
    // The analysis is still of the study without these files, so nothing may be asked of it afterwards.
    files::admit_pending(context);
    files::admit_structure(context);
}

/// Page Down and Page Up, with Ctrl, go to the page's next view and to the one before, as they do in a spreadsheet.
fn step_through_views(ui: &Ui, context: &mut PageContext) {
    let is_free = ui.memory(|memory| memory.top_modal_layer().is_none());
    let [back, on] = [Key::PageUp, Key::PageDown]
        .map(|key| is_free && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key)));
    if back != on {
        let places = (parts(context.view.page).places)(context);
        let here = places.iter().position(|place| *place == context.view.place()).unwrap_or(0);
        context.view.go(places[(here + if on { 1 } else { places.len() - 1 }) % places.len()]);
    }
}

/// A dialog keeps the focus for a frame after it has closed.
fn take_focus(ui: &Ui, context: &mut PageContext, pane: Pane) {
    if context.view.next_focus == Some(pane) {
        ui.ctx().request_repaint();
        if ui.memory(|memory| memory.top_modal_layer().is_none()) {
            context.view.next_focus = None;
            seeking::focus_next(ui);
        }
    }
}

/// Scrolls to a control that the keyboard has just reached.
fn follow_focus(ui: &Ui) {
    let focused = ui.memory(|memory| memory.focused());
    let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(ui.scope_id(), None), focused)) != focused;
    if let Some(control) = focused
        .filter(|_| is_new)
        .and_then(|id| ui.ctx().read_response(id))
        .filter(|control| ui.min_rect().contains_rect(control.rect))
    {
        ui.scroll_to_rect(control.rect.expand(8.0), None);
    }
}
