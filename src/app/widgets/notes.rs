//! Notes, which differ in shape as well as in colour.
//!
//! Red says why a result cannot be trusted. Amber could change a decision, and has its cure as a button. Any other remark
//! is plain, and housekeeping is folded away.

use crate::app::commands::Command;
use crate::app::theme::Palette;
use crate::notation::counted;
use crate::note::{Note, Notes, Rank};
use egui::{Label, RichText, Ui};

const SIZE: f32 = 12.0;

/// The weightiest few, with the rest behind a link. A reason not to trust the result is never put there.
pub fn show(ui: &mut Ui, commands: &mut Vec<Command>, notes: &Notes, most: usize) {
    let notes = notes.ranked();
    let from = |least: Rank| notes.iter().filter(|note| note.rank >= least).count();
    let (shown, folded) = notes.split_at(from(Rank::Check).min(most).max(from(Rank::Unsound)));
    set_close(ui, |ui| {
        shown.iter().for_each(|note| line(ui, commands, note));
        if !folded.is_empty() {
            fold(ui, commands, folded);
        }
    });
}

/// Every note, for a page that scrolls.
pub fn in_full(ui: &mut Ui, commands: &mut Vec<Command>, notes: &Notes) {
    set_close(ui, |ui| notes.ranked().into_iter().for_each(|note| line(ui, commands, note)));
}

fn set_close(ui: &mut Ui, lines: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = 14.0;
        lines(ui);
    });
}

fn fold(ui: &mut Ui, commands: &mut Vec<Command>, notes: &[&Note]) {
    let palette = Palette::of(ui);
    let more = counted(notes.len(), "more note");
    let text = match notes.iter().filter(|note| note.calls_for_action()).count() {
        0 if notes[0].rank == Rank::Done => {
            RichText::new(format!("What was done ({})", notes.len())).color(palette.weak)
        }
        0 => RichText::new(more),
        urgent => RichText::new(format!("{more}, with {urgent} to act on")).color(palette.warning),
    };
    let link = ui.link(text.size(SIZE).underline());
    egui::Popup::from_toggle_button_response(&link).width(560.0).show(|ui| {
        egui::ScrollArea::vertical()
            .max_height(360.0)
            .show(ui, |ui| notes.iter().for_each(|note| line(ui, commands, note)))
    });
}

fn line(ui: &mut Ui, commands: &mut Vec<Command>, note: &Note) {
    let rank = if note.rank == Rank::Check && !note.calls_for_action() { Rank::Done } else { note.rank };
    let colour = Palette::of(ui).of_rank(rank);
    ui.horizontal_top(|ui| {
        let mark = RichText::new(rank.mark()).size(9.0).line_height(Some(14.0)).color(colour);
        ui.add_sized([10.0, 14.0], Label::new(mark)).on_hover_text(note.rank.label());
        ui.vertical(|ui| {
            ui.horizontal_wrapped(|ui| {
                ui.add(Label::new(RichText::new(&note.text).size(SIZE).color(colour)).wrap().selectable(true));
                if let Some(cure) = note.cure {
                    let button = egui::Button::new(RichText::new(cure.label()).size(SIZE))
                        .small()
                        .wrap_mode(egui::TextWrapMode::Extend);
                    commands.extend(ui.add(button).clicked().then_some(Command::Cure(cure)));
                }
            })
        });
    });
}
