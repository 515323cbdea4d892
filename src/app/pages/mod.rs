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

use crate::app::context::PageContext;
use crate::app::panels::files;
use crate::app::tabs::Page;
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::banner;
use egui::{Frame, Margin, Panel, Ui};
use std::path::PathBuf;

pub fn show(ui: &mut Ui, context: &mut PageContext, recent: &[PathBuf]) {
    let palette = Palette::of(ui);
    type Part = fn(&mut Ui, &mut PageContext);
    let (settings, result): (Part, Part) = match context.view.page {
        Page::Book => (book::settings, book::result),
        Page::Data => (data::settings, data::result),
        Page::Curves => (curves::settings, curves::result),
        Page::Pricing => (pricing::settings, pricing::result),
        Page::Market => (market::settings, market::result),
        Page::Learn => (learn::settings, learn::result),
        Page::Tariff => (tariff::settings, tariff::result),
        Page::Frontier => (frontier::settings, frontier::result),
    };
    let page = context.view.page;
    if context.view.started {
        let width = if ui.available_width() > 1500.0 { 360.0 } else { 312.0 };
        Panel::left("settings").exact_size(width).resizable(false).frame(Frame::new().fill(palette.side)).show(
            ui,
            |ui| {
                egui::ScrollArea::vertical().id_salt(page).auto_shrink(false).show(ui, |ui| {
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
