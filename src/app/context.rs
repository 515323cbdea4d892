//! What a page works with.

use super::commands::Command;
use super::desk::Desk;
use super::place::Page;
use super::shelf::Shelf;
use super::view::View;
use super::widgets::screen::Touch;
use super::widgets::{Host, exhibit};
use crate::book::Exchange;
use crate::curves::CurveSet;
use crate::exhibits::Exhibit;
use crate::exhibits::views::BookView;
use crate::import::{Reading, Source};
use crate::pricing::Cover;
use crate::records::Business;
use crate::study::{Analysis, House, Outcome, SavedCurve, Study, TableSlot, steps};
use egui::Ui;
use std::sync::Arc;

pub struct PageContext<'a> {
    /// The analysis of the study as it was when the frame began.
    pub analysis: &'a Analysis<'a>,
    pub study: &'a mut Study,
    pub shelf: &'a Shelf,
    /// The house that the study goes by, as its file has it.
    pub house: Arc<House>,
    /// The book in view, with its house.
    pub desk: &'a mut Desk,
    pub is_sample_book: bool,
    /// Whether work on the whole book is under way.
    pub is_book_busy: bool,
    pub view: &'a mut View,
    pub commands: &'a mut Vec<Command>,
    pub failure: &'a mut Option<String>,
}

impl<'a> PageContext<'a> {
    /// The currency of the page's amounts. It is empty if it is not known.
    pub fn currency(&self) -> String {
        match self.view.page {
            Page::Market => steps::market_currency(self.analysis).unwrap_or_default(),
            Page::Learn => String::new(),
            Page::Book => self.currency_of_book().unwrap_or_default(),
            _ => steps::currency(self.analysis).unwrap_or_default(),
        }
    }

    fn currency_of_book(&self) -> Option<String> {
        if self.view.book.shown == BookView::HouseCurve {
            return Some(self.desk.draft.segments.get(self.view.book.segment)?.currency.clone());
        }
        Some(Exchange::of(self.desk.book.as_ref()?, &self.desk.house.terms.money).currency)
    }

    pub fn business(&self) -> Business {
        steps::business_so_far(self.analysis)
    }

    /// The standard and saved curves that suit the account.
    pub fn named_curves(&self) -> Vec<SavedCurve> {
        self.study.curves_for(self.business())
    }

    /// The sets of the user's library and of the house, and the study's own, each once. A limits profile has none.
    pub fn curve_sets(&self) -> Vec<Arc<CurveSet>> {
        let mut sets = Vec::new();
        let all = self.shelf.sets().chain(&self.house.curve_sets).chain(&self.study.curve_set);
        for set in all.filter(|_| self.business() == Business::Property) {
            sets.extend((!sets.contains(set)).then(|| set.clone()));
        }
        sets
    }

    /// The analysis, ready to tell whether the results asked for from now on are stale.
    pub fn fresh_analysis(&self) -> &'a Analysis<'a> {
        self.analysis.forget_staleness();
        self.analysis
    }

    /// A file as the user last changed it, which the study may not have taken yet.
    pub fn source(&self, slot: TableSlot) -> Option<&Source> {
        self.view.pending.get(&slot).or(self.study.source(slot))
    }

    pub fn reading(&self, slot: TableSlot) -> Outcome<Reading> {
        match self.view.pending.get(&slot) {
            Some(source) => steps::trial_reading(self.analysis, slot, source),
            None => steps::reading(self.analysis, slot),
        }
    }

    /// Changes a file or how it is read. The study keeps what it has until the changed one can be read.
    pub fn amend(&mut self, slot: TableSlot, change: impl FnOnce(&mut Source)) {
        let Some(mut source) = self.source(slot).cloned() else { return };
        change(&mut source);
        if self.source(slot) != Some(&source) {
            self.view.pending.insert(slot, source);
        }
    }

    /// The layer in view, if the tower has any.
    pub fn cover(&mut self) -> Option<&mut Cover> {
        self.study.pricing.tower_mut().covers.get_mut(self.view.layer)
    }

    pub fn host(&mut self) -> Host<'_> {
        Host {
            analysis: self.analysis,
            currency: self.currency(),
            answers_on_data_page: self.view.page != Page::Market,
            commands: self.commands,
        }
    }

    /// Fills the page with a result, or says why there is none.
    pub fn show(&mut self, ui: &mut Ui, outcome: &Outcome<Exhibit>) -> Option<Touch> {
        let areas = exhibit::Areas::of(ui, outcome, None);
        exhibit::show(ui, &mut self.host(), outcome, areas)
    }
}
