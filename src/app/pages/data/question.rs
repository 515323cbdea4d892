//! The dearest question about the reading, with the price beside each answer and its cells lit on the sheet.

use crate::app::commands::Command;
use crate::app::context::PageContext;
use crate::app::panels::sheet;
use crate::app::theme::{self, Palette};
use crate::exhibits::question_in_words;
use crate::notation::compact;
use crate::records::TableKind;
use crate::study::steps::{self, Alternative, Question, Questions};
use crate::study::{Outcome, Unavailable};
use egui::{Frame, Label, RichText, Ui};

const ROW_HEIGHT: f32 = 28.0;
/// More answers than this scroll, so that the sheet keeps its room.
const MOST_ROWS: f32 = 5.5;
const WIDEST_ROW: f32 = 640.0;

/// The questions of the study with the files that wait for an answer. They wait while a file is being read.
pub fn questions(context: &PageContext) -> Outcome<Questions> {
    let mut study = context.analysis.study.clone();
    for kind in context.view.pending_of_account() {
        let source = context.source(kind.into()).filter(|source| !source.is_typed);
        if context.reading(kind.into())?.loaded.is_ok() {
            return Err(Unavailable::Waiting);
        }
        study.sources.extend(source.map(|source| (kind, source.clone())));
    }
    if study == *context.analysis.study {
        return steps::questions(context.analysis);
    }
    steps::questions(&context.analysis.beside("with pending files", &study))
}

/// `is_current` says that the questions are those of the study as it is, and not of the one before the last answer.
pub fn show(ui: &mut Ui, context: &mut PageContext, open: &[Question], is_current: bool) {
    let question = &open[0];
    let palette = Palette::of(ui);
    let frame =
        Frame::new().fill(palette.warning.gamma_multiply(0.09)).stroke((1.0, palette.warning.gamma_multiply(0.4)));
    frame.corner_radius(6).inner_margin(12).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.add(Label::new(theme::strong(&question.text).size(15.0)).selectable(true));
        ui.label(RichText::new(question_in_words(open, &context.currency())).small().color(palette.weak));
        ui.add_space(4.0);
        let scrolled = egui::ScrollArea::vertical().id_salt(&question.text).max_height(MOST_ROWS * (ROW_HEIGHT + 4.0));
        let chosen = scrolled.min_scrolled_height(0.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            let answers = question.answers.iter().zip(1..);
            answers.filter(|(answer, number)| row(ui, answer, *number)).last().map(|(answer, _)| answer)
        });
        if let Some(answer) = chosen.inner.filter(|_| is_current) {
            give(context, answer);
        }
    });
    ui.add_space(4.0);
    sheet::show_places(ui, context, question.kind.into(), &question.places);
}

/// Gives whether the answer was clicked, or its number typed.
fn row(ui: &mut Ui, answer: &Alternative, number: usize) -> bool {
    let key = egui::Key::from_name(&number.to_string());
    let is_free = !ui.ctx().text_edit_focused() && ui.memory(|memory| memory.top_modal_layer().is_none());
    // A key that is held down must not answer the next question too.
    let is_its_key = |event: &egui::Event| {
        matches!(event, egui::Event::Key { key: pressed, pressed: true, repeat: false, modifiers, .. }
            if Some(*pressed) == key && !modifiers.command)
    };
    let is_typed = is_free && ui.input(|input| input.events.iter().any(is_its_key));
    let price = answer.expected_loss.map(compact).unwrap_or_default();
    let name = if price.is_empty() { answer.text.clone() } else { format!("{}: {price}", answer.text) };
    let button = egui::Button::new((RichText::new(format!("{number} ")).weak(), &answer.text))
        .right_text(theme::strong(price))
        .truncate();
    let size = egui::vec2((ui.available_width() - 14.0).min(WIDEST_ROW), ROW_HEIGHT);
    ui.add_sized(size, button).accessible_name(name).clicked() || is_typed
}

fn give(context: &mut PageContext, answer: &Alternative) {
    for reply in &answer.replies {
        reply.apply_to_settings(context.study);
    }
    for kind in TableKind::ACCOUNT {
        let before = context.source(kind.into()).map(|source| source.options.answers.clone());
        context.amend(kind.into(), |source| {
            answer.replies.iter().for_each(|reply| reply.apply_to_table(kind, &mut source.options))
        });
        if context.source(kind.into()).map(|source| &source.options.answers) != before.as_ref() {
            context.commands.push(Command::RememberAnswers(kind));
        }
    }
}
