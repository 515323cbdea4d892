//! The Book page: a folder of studies, the house that they share, and the curve that it learns from them.

mod house;
mod house_curve;
mod house_terms;

use crate::app::commands::{Command, Departure, DeskCommand, Purpose};
use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::exhibit::{self, Areas, banner, centred};
use crate::app::widgets::form::{self, TEXT, primary, section};
use crate::app::widgets::tab_row;
use crate::book::{Book, Exchange};
use crate::choice::Choice;
use crate::exhibits::book;
use crate::exhibits::views::BookView as View;
use crate::study::{Shared, steps};
use egui::{Label, RichText, Ui};

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    tab_row::list(ui, &mut context.view.book.shown, View::ALL);
    if context.is_sample_book {
        ui.add_space(6.0);
        banner(ui, Palette::of(ui).accent, "This is the generated sample book, with a house of its own.", |ui| {
            context.commands.extend(ui.button("Leave the sample").clicked().then_some(DeskCommand::LeaveSample.into()));
        });
    }
    match context.view.book.shown {
        View::Treaties | View::Prices => {
            folder(ui, context);
            lending(ui, context);
        }
        View::House => house::settings(ui, context),
        View::HouseCurve => house_curve::settings(ui, context),
    }
}

fn folder(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Book", true, |ui| {
        if let Some(folder) = &context.desk.folder {
            let name = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
            form::row(ui, "Folder", |ui| {
                ui.add(Label::new(theme::strong(name)).truncate()).on_hover_text(folder.display().to_string())
            });
            form::hinted(ui, "Search", "cedant, segment, status…", &mut context.view.book.search, TEXT);
        }
        ui.horizontal_wrapped(|ui| {
            context.commands.extend(ui.button("Choose a folder…").clicked().then_some(Command::Choose(Purpose::Book)));
            if context.desk.folder.is_some() && ui.button("Refresh").clicked() {
                context.commands.push(DeskCommand::Refresh.into());
            }
        });
    });
    section(ui, "Studies", true, |ui| {
        ui.horizontal_wrapped(|ui| {
            if ui.button("New study").clicked() {
                context.commands.push(Command::Depart(Departure::New));
            }
            context.commands.extend(ui.button("Open my files…").clicked().then_some(Command::Choose(Purpose::Open)));
        });
    });
}

fn lending(ui: &mut Ui, context: &mut PageContext) {
    if context.desk.book.as_ref().is_none_or(|book| book.entries.is_empty()) {
        return;
    }
    section(ui, "Use the listed studies", true, |ui| {
        let uses = [
            ("As the Market's cedants", DeskCommand::LendToMarket),
            ("As the Frontier's lines", DeskCommand::LendToFrontier),
        ];
        for (label, command) in uses {
            context.commands.extend(ui.button(label).clicked().then_some(command.into()));
        }
        form::hint(ui, "They replace those of the open study.");
    });
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    tab_row::tabs(ui, &mut context.view.book.shown, View::ALL);
    let view = context.view.book.shown;
    ui.push_id(view, |ui| match view {
        View::Treaties => with_book(ui, context, treaties),
        View::Prices => with_book(ui, context, prices),
        View::House => house::result(ui, context),
        View::HouseCurve => house_curve::result(ui, context),
    });
}

/// Shows something of the book, or else the way to one.
fn with_book(ui: &mut Ui, context: &mut PageContext, show: fn(&mut Ui, &mut PageContext, Shared<Book>)) {
    match (context.desk.book.clone(), &context.desk.folder) {
        (Some(book), _) => show(ui, context, book),
        (None, Some(_)) if context.is_book_busy => centred(ui, |ui| drop(ui.weak("Reading the book…"))),
        (None, Some(_)) => centred(ui, |ui| {
            ui.label("The book was not read.");
            context.commands.extend(primary(ui, "Read it").clicked().then_some(DeskCommand::Refresh.into()));
        }),
        (None, None) => centred(ui, |ui| {
            ui.label(RichText::new("A book is a folder of studies. Firstloss then starts on it.").size(14.0));
            context
                .commands
                .extend(primary(ui, "Choose the folder…").clicked().then_some(Command::Choose(Purpose::Book)));
            context
                .commands
                .extend(ui.button("See the sample book").clicked().then_some(DeskCommand::OpenSample.into()));
        }),
    }
}

fn treaties(ui: &mut Ui, context: &mut PageContext, book: Shared<Book>) {
    let exchange = Exchange::of(&book, &context.desk.house.terms.money);
    let outcome = book::worded_treaties(context.fresh_analysis(), book, exchange, &context.view.book.search);
    context.show(ui, &outcome);
}

fn prices(ui: &mut Ui, context: &mut PageContext, book: Shared<Book>) {
    let exchange = Exchange::of(&book, &context.desk.house.terms.money);
    let open = steps::decision(context.analysis).ok();
    let prices = book::worded_prices(context.fresh_analysis(), book, exchange, &context.view.book.search, open);
    let outcome = prices.as_ref().map(|prices| prices.exhibit.clone()).map_err(Clone::clone);
    let areas = Areas::of(ui, &outcome, None);
    let clicked = exhibit::show(ui, &mut context.host(), &outcome, areas).filter(|touch| touch.clicked);
    let file = clicked.zip(prices.ok()).and_then(|(touch, prices)| prices.files.get(touch.spot).cloned());
    context.commands.extend(file.map(|file| Command::UseFile(Purpose::Open, file)));
}
