//! The whole account on one page: what needs an answer, what was found where, and what reconciles.

use crate::app::context::PageContext;
use crate::app::panels::{files, questions};
use crate::app::widgets::exhibit;
use crate::exhibits;
use crate::records::TableKind;
use crate::study::TableSlot;
use egui::Ui;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        // The scroll bar needs room.
        ui.set_max_width(ui.available_width() - 10.0);
        let mut slots = TableKind::ACCOUNT.map(TableSlot::Own).into_iter();
        for slot in context.view.pending_of_account().map(TableSlot::Own).collect::<Vec<_>>() {
            ui.push_id(slot, |ui| questions::about_file(ui, context, slot));
        }
        questions::about_account(ui, context);
        if let Some(changed) = slots.find(|slot| context.view.changed.contains_key(slot)) {
            files::offer_reload(ui, context, changed);
        }
        match exhibits::overview(context.fresh_analysis()) {
            Ok(found) => exhibit::flowing(ui, &mut context.host(), &found),
            Err(_) if context.view.pending_of_account().next().is_some() => {}
            Err(unavailable) => exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, true),
        }
    });
}
