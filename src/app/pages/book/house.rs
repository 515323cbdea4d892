//! The House tab: the house file, and what a change of it would do to the book.

use super::house_terms;
use crate::app::commands::{Command, DeskCommand, Purpose};
use crate::app::context::PageContext;
use crate::app::widgets::exhibit::centred;
use crate::app::widgets::form::{self, primary, section};
use crate::book::Exchange;
use crate::exhibits::book;
use crate::study::House;
use egui::{Label, RichText, Ui};

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    saving(ui, context);
    house_terms::sections(ui, context);
    if context.is_sample_book {
        return;
    }
    section(ui, "House file", false, |ui| {
        let file = context.desk.house_file.as_ref().map(|file| file.display().to_string());
        ui.add(Label::new(RichText::new(file.unwrap_or("It is in no file.".into())).small().weak()).wrap());
        form::hint(ui, "A team shares one file on a drive. It holds no claim and no cedant's name.");
        ui.horizontal_wrapped(|ui| {
            for (label, purpose) in [("Use the team's file…", Purpose::House), ("Save it there…", Purpose::SaveHouse)]
            {
                context.commands.extend(ui.button(label).clicked().then_some(Command::Choose(purpose)));
            }
        });
    });
}

/// The buttons keep their place while there is nothing to save, so that the fields below do not jump.
pub fn saving(ui: &mut Ui, context: &mut PageContext) {
    ui.add_space(8.0);
    let desk = &mut *context.desk;
    ui.add_enabled_ui(desk.has_unsaved_house(), |ui| {
        ui.horizontal(|ui| {
            context.commands.extend(primary(ui, "Save the house").clicked().then_some(DeskCommand::SaveHouse.into()));
            if ui.button("Discard my changes").clicked() {
                desk.draft = House::clone(&desk.house);
                desk.notes_on_learning = Default::default();
            }
        })
    });
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let desk = &*context.desk;
    let what_if = desk.what_if.as_ref().filter(|what_if| what_if.house == desk.draft);
    if let Some((book, what_if)) = desk.book.clone().zip(what_if) {
        let exchanges = [&*desk.house, &what_if.house].map(|house| Exchange::of(&book, &house.terms.money));
        let outcome = book::worded_what_if(context.fresh_analysis(), book, what_if.book.clone(), exchanges);
        context.show(ui, &outcome);
        return;
    }
    centred(ui, |ui| {
        let text =
            "Each new study copies the house. A saved one keeps its price, and offers the house when that has changed.";
        ui.label(RichText::new(text).size(14.0));
        if let Err(error) = desk.draft.terms.check() {
            return form::complaint(ui, Some(error));
        }
        if desk.book.is_none() {
            ui.weak("With a book, you can see what a change would do to all its treaties.");
        } else if context.is_book_busy {
            ui.weak("Working on the book…");
        } else {
            let asks = primary(ui, "What if the house changed?").clicked();
            ui.weak("It reprices the whole book with the settings at the left, and saves nothing.");
            context.commands.extend(asks.then_some(DeskCommand::Reprice.into()));
        }
    });
}
