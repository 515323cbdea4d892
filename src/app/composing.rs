//! Asks what goes into a file that others will read: a memo, a workbook, or a copy of the study.

use super::commands::{Command, Purpose};
use super::state::{App, Dialog};
use super::theme;
use super::widgets::form::{complaint, hint, member, warning};
use super::widgets::modal::{buttons, modal};
use crate::choice::Choice;
use crate::error::Error;
use crate::exhibits::{CHAPTERS, Cedants, Report};
use crate::notation::counted;
use crate::study::steps::KeptTable;
use crate::study::{Analysis, Unavailable, steps};
use egui::{Context, Ui};

impl App {
    pub(super) fn compose_memo(&mut self, context: &Context, mut cedants: Cedants) -> Option<Dialog> {
        let study = &mut self.document.study;
        let before = study.memo.clone().unwrap_or_else(|| Report::usual_chapters(&Analysis::new(study, &self.jobs)));
        let mut chapters = before.clone();
        let text = "It opens with a page of summary. Choose the chapters that follow.";
        let (answer, dismissed) = modal(context, "A pricing memo", text, |ui| {
            ui.scope(|ui| {
                ui.spacing_mut().item_spacing.y = 4.0;
                for chapter in &CHAPTERS {
                    member(ui, chapter.label(), &mut chapters, *chapter, false);
                }
            });
            if !study.market.files.is_empty() {
                ui.separator();
                offer_cedants(ui, "Name the market's cedants and their files", &mut cedants);
            }
            buttons(ui, &["Export the memo…", "Cancel"])
        });
        if chapters != before {
            study.memo = Some(chapters);
        }
        self.commands.extend((answer == Some(0)).then_some(Command::Choose(Purpose::Memo(cedants))));
        (answer.is_none() && !dismissed).then_some(Dialog::Memo(cedants))
    }

    pub(super) fn compose_workbook(&mut self, context: &Context, mut cedants: Cedants) -> Option<Dialog> {
        let text = "It has every table of the account. Of the market it has only the pooled results, unless you say otherwise.";
        let (answer, dismissed) = modal(context, "A workbook", text, |ui| {
            offer_cedants(ui, "Include each cedant's claims and premiums, by name", &mut cedants);
            buttons(ui, &["Export the workbook…", "Cancel"])
        });
        self.commands.extend((answer == Some(0)).then_some(Command::Choose(Purpose::Workbook(cedants))));
        (answer.is_none() && !dismissed).then_some(Dialog::Workbook(cedants))
    }

    pub(super) fn compose_copy(&mut self, context: &Context, mut with_market: bool) -> Option<Dialog> {
        let study = &self.document.study;
        let kept = steps::kept_tables(&Analysis::new(study, &self.jobs), with_market);
        let text = "The copy gives the same prices. It keeps your settings, the reasons that you typed, and these \
                    columns. Other columns and sheets are left out, and so are paths.";
        let (answer, dismissed) = modal(context, "A copy to share", text, |ui| {
            match kept {
                Ok(tables) => list_kept(ui, &tables),
                Err(Unavailable::Waiting) => hint(ui, "Working…"),
                Err(unavailable) => complaint(ui, Some(Error::from(unavailable))),
            }
            if study.filter != Default::default() {
                warning(ui, "The rows that your filter passes over are kept too.");
            }
            if study.renewal.last_year.is_some() {
                hint(ui, "Last year's tables are cut down in the same way.");
            }
            if !study.market.files.is_empty() {
                ui.checkbox(&mut with_market, "Include the market, with its cedants' names");
            }
            buttons(ui, &["Save the copy…", "Cancel"])
        });
        self.commands.extend((answer == Some(0)).then_some(Command::Choose(Purpose::Share { with_market })));
        (answer.is_none() && !dismissed).then_some(Dialog::Share { with_market })
    }
}

fn offer_cedants(ui: &mut Ui, label: &str, cedants: &mut Cedants) {
    let mut are_named = *cedants == Cedants::Named;
    ui.checkbox(&mut are_named, label);
    *cedants = if are_named { Cedants::Named } else { Cedants::Withheld };
}

fn list_kept(ui: &mut Ui, tables: &[KeptTable]) {
    let height = 0.45 * ui.ctx().viewport_rect().height();
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink([false, true]).show(
        ui,
        |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for table in tables {
                ui.label(theme::strong(format!("{}: {} from {}", table.slot, counted(table.rows, "row"), table.file)));
                hint(ui, table.headers.join(", "));
                ui.add_space(6.0);
            }
        },
    );
}
