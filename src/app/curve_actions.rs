//! Carries out what is done on the charts of the Curves page, and to the user's curve sets.

use super::file_tasks::{Event, Pending, Queue};
use super::shelf::Chore;
use super::state::App;
use crate::curves::CurveSet;
use crate::exhibits::{Brush, Control, Dial};
use crate::notation::today;
use crate::note::Notes;
use crate::study::{Analysis, pool, steps};
use std::sync::Arc;

impl App {
    pub(super) fn drag(&mut self, control: Control) {
        let settings = &mut self.document.study.curves;
        match control {
            Control::Upright(dial, value) | Control::Level(dial, value) => match dial {
                Dial::Threshold => settings.fit.threshold = value,
                Dial::ParetoStart => settings.pareto_start = Some(value),
                Dial::SumInsured => settings.sum_insured = Some(value),
            },
            Control::Range(Brush::Layer, range) => self.view.curves.layer = range.unwrap_or(self.view.curves.layer),
            Control::Range(Brush::SumsInsured, range) => settings.selection.sums_insured = range,
            Control::Range(Brush::Years, range) => settings.selection.years = range,
        }
    }

    pub(super) fn toggle_claim(&mut self, row: usize) {
        let all = steps::all_claims(&Analysis::new(&self.document.study, &self.jobs));
        if let Some(claims) = all.ok().and_then(|all| all.table.clone()) {
            self.document.study.curves.selection.toggle(&claims, row);
        }
    }

    /// It starts with the results that the window has, and can be cancelled.
    pub(super) fn fit_set(&mut self) {
        let (study, runner) = (self.document.study.clone(), self.jobs.finished());
        let task = Pending {
            queue: Queue::Exporting,
            label: "Fitting the curve set",
            progress: Some(runner.progress.clone()),
        };
        let fit = move || {
            let fitted = steps::fitted_set(&Analysis::new(&study, &runner), today())?;
            Ok(Event::Set(fitted.set.into(), fitted.notes))
        };
        self.file_tasks.start(task, move || pool("set", 0)?.install(fit));
    }

    /// Puts a set into the library, unless that has it, and shows it.
    pub(super) fn shelve(&mut self, mut set: Arc<CurveSet>, notes: &Notes) {
        if !self.shelf.sets().any(|other| *other == set) {
            let named = self.shelf.with_free_name(set.clone());
            self.document.study.curve_set.iter_mut().filter(|own| **own == set).for_each(|own| *own = named.clone());
            set = named;
            let chore = self.shelf.add(set.clone());
            self.do_chore(chore);
        }
        self.said = format!("{} is in your library, for every study. {}", set.name, notes.text());
        self.view.show_library(Some(set));
    }

    pub(super) fn change_set(&mut self, old: &Arc<CurveSet>, new: Option<Arc<CurveSet>>) {
        let own = self.document.study.curve_set.as_mut().filter(|own| *own == old);
        own.into_iter().zip(new.clone()).for_each(|(own, new)| *own = new);
        self.view.curves.set.clone_from(&new);
        let chore = match new {
            Some(new) => self.shelf.replace(old, new),
            None => self.shelf.remove(old),
        };
        self.do_chore(chore);
    }

    fn do_chore(&mut self, chore: Option<Chore>) {
        if let Some(chore) = chore {
            self.file_tasks.run(Queue::Home, "Saving the library", move || chore().map(|()| Event::Nothing));
        }
    }
}
