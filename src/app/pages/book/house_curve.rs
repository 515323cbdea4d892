//! The House curve tab: learning from the book, and what each segment has taught.

use super::house;
use crate::app::commands::DeskCommand;
use crate::app::context::PageContext;
use crate::app::widgets::exhibit::centred;
use crate::app::widgets::form::{self, primary, section};
use crate::exhibits::book;
use crate::exhibits::views::BookView;
use egui::{RichText, Ui};

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    house::saving(ui, context);
    if context.desk.draft.segments.is_empty() {
        return;
    }
    section(ui, "Segments", true, |ui| {
        let titles = context.desk.draft.segments.iter().map(|segment| segment.title()).enumerate();
        form::list(ui, &mut context.view.book.segment, titles);
        ui.add_enabled_ui(context.desk.folder.is_some() && !context.is_book_busy, |ui| {
            context
                .commands
                .extend(ui.button("Learn again from the book").clicked().then_some(DeskCommand::Learn.into()));
            if ui.button("See what it would do to the book").clicked() {
                context.commands.push(DeskCommand::Reprice.into());
                context.view.book.shown = BookView::House;
            }
        });
        if context.desk.draft.segments != context.desk.house.segments {
            form::warning(ui, "No study uses these curves until you save the house.");
        }
    });
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let segments = &context.desk.draft.segments;
    context.view.book.segment = context.view.book.segment.min(segments.len().saturating_sub(1));
    let Some(segment) = segments.get(context.view.book.segment).cloned() else {
        return super::with_book(ui, context, |ui, context, _| centred(ui, |ui| invite(ui, context)));
    };
    let outcome = book::worded_house_curve(context.fresh_analysis(), segment, context.desk.notes_on_learning.clone());
    context.show(ui, &outcome);
}

fn invite(ui: &mut Ui, context: &mut PageContext) {
    let text = "One account's claims say little about its top layer, and thirty accounts of one segment say much. A house \
                curve starts each price from what the others have shown.";
    ui.label(RichText::new(text).size(14.0));
    if context.is_book_busy {
        ui.weak("Working on the book…");
    } else {
        context.commands.extend(primary(ui, "Learn from the book").clicked().then_some(DeskCommand::Learn.into()));
    }
}
