//! The glossary, to search in English or French.

use crate::app::theme::{self, Palette};
use crate::app::widgets::glossary;
use egui::{RichText, Ui};

pub fn show(ui: &mut Ui, search: &mut String) {
    ui.add(egui::TextEdit::singleline(search).hint_text("Search in English or French").desired_width(360.0).margin(6))
        .accessible_name("Search the glossary");
    let found = glossary::matching(search);
    if found.is_empty() {
        ui.weak("No term matches.");
    }
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(760.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        for term in found {
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                ui.label(theme::strong(term.name()));
                ui.label(RichText::new(term.french).color(Palette::of(ui).accent));
            });
            ui.label(term.meaning);
        }
    });
}
