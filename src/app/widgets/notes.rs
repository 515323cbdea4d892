//! Notes in their three ranks, which differ in shape as well as in colour.

use crate::app::commands::Command;
use crate::app::theme::Palette;
use crate::notation::counted;
use crate::note::{Note, Notes, Rank};
use egui::{Label, RichText, Ui};

const SIZE: f32 = 12.0;

/// The weightiest few, with the rest behind a link. A reason not to trust the result is never put there.
pub fn show(ui: &mut Ui, commands: &mut Vec<Command>, notes: &Notes, most: usize) {
    let notes = notes.ranked();
    let unsound = notes.iter().filter(|note| note.rank == Rank::Unsound).count();
    let shown = if notes.len() <= most.saturating_add(1) { notes.len() } else { most.max(unsound) };
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = 14.0;
        notes[..shown].iter().for_each(|note| line(ui, commands, note));
        if notes.len() > shown {
            let link = ui.link(RichText::new(format!("and {}", counted(notes.len() - shown, "more note"))).size(SIZE));
            egui::Popup::from_toggle_button_response(&link).width(560.0).show(|ui| {
                egui::ScrollArea::vertical()
                    .max_height(360.0)
                    .show(ui, |ui| notes[shown..].iter().for_each(|note| line(ui, commands, note)))
            });
        }
    });
}

fn line(ui: &mut Ui, commands: &mut Vec<Command>, note: &Note) {
    let colour = Palette::of(ui).of_rank(note.rank);
    ui.horizontal_top(|ui| {
        let mark = RichText::new(note.rank.mark()).size(9.0).line_height(Some(14.0)).color(colour);
        ui.add_sized([10.0, 14.0], Label::new(mark)).on_hover_text(note.rank.label());
        ui.vertical(|ui| {
            ui.add(Label::new(RichText::new(&note.text).size(SIZE).color(colour)).wrap().selectable(true));
            if let Some(cure) = note.cure {
                commands.extend(ui.small_button(cure.label()).clicked().then_some(Command::Cure(cure)));
            }
        });
    });
}
