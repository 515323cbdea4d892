//! From lines, matrix and scenarios to a frontier, and from the Pricing page's model to one of treaty structures.

use super::{Analysis, Lane, Outcome, Shared, Step, Unavailable};
use crate::frontier::{
    Account, Book, Correlation, Frontier, Line, Model, ModelSettings, NetFit, Scenarios, Search, Stability,
    StabilitySettings, StructureGrid, Structures, solve, stability, structures,
};
use crate::pricing::Approach;
use crate::records::TableKind;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const SEARCHING: &str = "Searching for the frontier";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FrontierSettings {
    /// Once edited, the tables are kept here and stand in for their files.
    pub lines: Option<Vec<Line>>,
    pub correlation: Option<Correlation>,
    /// Replace a matrix that is not valid by the nearest that is.
    pub nearest_correlation: bool,
    /// Add the lines up scenario by scenario, though there is a matrix.
    pub scenarios_alone: bool,
    pub model: ModelSettings,
    pub search: Search,
    pub stability: StabilitySettings,
    /// The user's own book, by line. A line that is not named has 1.
    pub own_factors: BTreeMap<String, f64>,
    pub structures: StructureGrid,
}

impl Analysis<'_> {
    /// The table of lines as typed or read; empty if there is none.
    pub fn lines(&self) -> Outcome<Vec<Line>> {
        let typed = &self.study.frontier.lines;
        let inputs =
            || Ok((typed.clone(), if typed.is_some() { None } else { self.table_if_loaded(TableKind::Lines)? }));
        self.step(("Listing the lines", 0), Lane::Quick, inputs, |(typed, file), _| {
            file.as_ref().map_or(Ok(typed.clone().unwrap_or_default()), |file| Line::all_of(&file.records))
        })
    }

    pub fn correlation(&self) -> Outcome<Option<Correlation>> {
        let typed = &self.study.frontier.correlation;
        let inputs =
            || Ok((typed.clone(), if typed.is_some() { None } else { self.table_if_loaded(TableKind::Correlation)? }));
        self.step(("Reading the matrix", 0), Lane::Quick, inputs, |(typed, file), _| {
            file.as_ref().map_or(Ok(typed.clone()), |file| Correlation::of(&file.records).map(Some))
        })
    }

    pub fn scenarios(&self) -> Outcome<Scenarios> {
        self.step(
            ("Arranging the scenarios", 0),
            Lane::Long,
            || self.table(TableKind::Scenarios),
            |file, _| Scenarios::of(&file.records),
        )
    }

    pub fn book(&self) -> Outcome<Book> {
        let settings = &self.study.frontier;
        let inputs = || {
            let lines = self.lines()?;
            let scenarios =
                self.study.sources.contains_key(&TableKind::Scenarios).then(|| self.scenarios()).transpose()?;
            let matrix = (scenarios.is_none() || !settings.scenarios_alone).then(|| self.correlation()).transpose()?;
            match scenarios {
                None if lines.is_empty() => Err(Unavailable::needs(TableKind::Lines)),
                None if matrix.as_ref().is_some_and(|matrix| matrix.is_none()) => {
                    Err(Unavailable::needs(TableKind::Correlation))
                }
                _ => Ok((lines, scenarios, matrix, settings.nearest_correlation)),
            }
        };
        self.step(("Checking the book", 0), Lane::Quick, inputs, |(lines, scenarios, matrix, nearest), _| {
            Book::new(lines, scenarios.as_deref(), matrix.as_deref().and_then(Option::as_ref), *nearest)
        })
    }

    pub fn net_fits(&self) -> Outcome<Vec<NetFit>> {
        self.step(("Fitting net to gross", 0), Lane::Long, || self.book(), |book, progress| book.net_fits(progress))
    }

    pub fn book_model(&self) -> Outcome<Model> {
        let settings = self.study.frontier.model;
        let inputs =
            || Ok((self.book()?, (settings.account == Account::Net).then(|| self.net_fits()).transpose()?, settings));
        self.step(("Modelling the book", 0), Lane::Long, inputs, |(book, fits, settings), _| {
            Model::new(book.0.clone(), fits.clone().map(|Shared(fits)| fits).unwrap_or_default(), *settings)
        })
    }

    pub fn frontier(&self) -> Outcome<Frontier> {
        self.step(
            (SEARCHING, 0),
            Lane::Long,
            || Ok((self.book_model()?, self.study.frontier.search)),
            |(model, search), progress| solve(model.0.clone(), search, progress),
        )
    }

    /// Capital and return of what a running search has found so far: for the lines, or for treaty structures.
    pub fn search_so_far(&self, structures: bool) -> Vec<[f64; 2]> {
        self.sketch(Step { label: SEARCHING, index: usize::from(structures) })
    }

    pub fn stability(&self) -> Outcome<Stability> {
        let settings = &self.study.frontier;
        self.step(
            ("Repeating the search", 0),
            Lane::Long,
            || Ok((self.book_model()?, settings.search, settings.stability)),
            |(model, search, settings), progress| stability(model, search, settings, progress),
        )
    }

    pub fn structures(&self) -> Outcome<Structures> {
        let pricing = &self.study.pricing;
        let settings = &self.study.frontier;
        let inputs = || {
            Ok((
                self.methods(None)?,
                pricing.tower().clone(),
                pricing.rules,
                settings.structures.clone(),
                settings.model.measure,
                settings.search.seed,
            ))
        };
        self.step((SEARCHING, 1), Lane::Long, inputs, |(methods, tower, rules, grid, measure, seed), progress| {
            let mut found = structures(&methods.basis, tower, rules, grid, *measure, *seed, progress)?;
            let is_updated = found.approach == Approach::Updated;
            found.notes.extend(methods.notes_for(is_updated, !is_updated).cloned());
            Ok(found)
        })
    }
}
