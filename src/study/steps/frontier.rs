//! From lines, matrix and scenarios to a frontier, and from the Pricing page's model to one of treaty structures.

use super::methods::{Methods, methods};
use super::purposes::needs;
use super::tables::{table, table_if_loaded};
use super::{Analysis, Outcome};
use crate::error::Result;
use crate::frontier::{
    Account, Book, Correlation, FewMoves, Frontier, Line, LineShare, Measure, Model, ModelSettings, NetFit, Pick,
    PickedBook, Point, Scenarios, Search, Stability, StabilitySettings, StructureGrid, Structures, allocate,
    by_lines_moved, solve, stability, structures,
};
use crate::numerics::Xy;
use crate::pricing::{Approach, Rules, Tower};
use crate::progress::Progress;
use crate::records::TableKind;
use crate::study::engine::{Shared, Step};

const SEARCH_LINES: Step = Step::long("Searching for the frontier");
const SEARCH_STRUCTURES: Step = Step::long("Searching for the frontier");

#[derive(PartialEq)]
struct BookInputs {
    lines: Shared<Vec<Line>>,
    scenarios: Option<Shared<Scenarios>>,
    /// There is no matrix where the scenarios alone add the lines up.
    matrix: Option<Shared<Option<Correlation>>>,
    mend_matrix: bool,
}

#[derive(PartialEq)]
struct ModelInputs {
    book: Shared<Book>,
    net_fits: Option<Shared<Vec<NetFit>>>,
    settings: ModelSettings,
}

#[derive(PartialEq)]
struct StabilityInputs {
    model: Shared<Model>,
    search: Search,
    settings: StabilitySettings,
}

#[derive(PartialEq)]
struct StructureInputs {
    methods: Shared<Methods>,
    tower: Tower,
    rules: Rules,
    grid: StructureGrid,
    measure: Measure,
    seed: u64,
}

impl StructureInputs {
    fn search(&self, progress: &Progress) -> Result<Structures> {
        let Self { methods, tower, rules, grid, measure, seed } = self;
        let mut found = structures(&methods.basis, tower, rules, grid, *measure, *seed, progress)?;
        let is_updated = found.approach == Approach::Updated;
        found.notes.extend(methods.notes_for(is_updated, !is_updated).cloned());
        Ok(found)
    }
}

/// The table of lines as typed or read; empty if there is none.
pub fn book_lines(analysis: &Analysis) -> Outcome<Vec<Line>> {
    let typed = &analysis.study.frontier.lines;
    let inputs =
        || Ok((typed.clone(), if typed.is_some() { None } else { table_if_loaded(analysis, TableKind::Lines)? }));
    analysis.step(Step::quick("Listing the lines"), inputs, |(typed, file), _| {
        file.as_ref().map_or(Ok(typed.clone().unwrap_or_default()), |file| Line::all_of(&file.records))
    })
}

pub fn correlation(analysis: &Analysis) -> Outcome<Option<Correlation>> {
    let typed = &analysis.study.frontier.correlation;
    let inputs =
        || Ok((typed.clone(), if typed.is_some() { None } else { table_if_loaded(analysis, TableKind::Correlation)? }));
    analysis.step(Step::quick("Reading the matrix"), inputs, |(typed, file), _| {
        file.as_ref().map_or(Ok(typed.clone()), |file| Correlation::of(&file.records).map(Some))
    })
}

pub fn scenarios(analysis: &Analysis) -> Outcome<Scenarios> {
    analysis.step(
        Step::long("Arranging the scenarios"),
        || table(analysis, TableKind::Scenarios),
        |file, _| Scenarios::of(&file.records),
    )
}

pub fn book(analysis: &Analysis) -> Outcome<Book> {
    let settings = &analysis.study.frontier;
    let inputs = || {
        let lines = book_lines(analysis)?;
        let scenarios =
            analysis.study.sources.contains_key(&TableKind::Scenarios).then(|| scenarios(analysis)).transpose()?;
        let matrix = (scenarios.is_none() || !settings.scenarios_alone).then(|| correlation(analysis)).transpose()?;
        match scenarios {
            None if lines.is_empty() => Err(needs(TableKind::Lines)),
            None if matrix.as_ref().is_some_and(|matrix| matrix.is_none()) => Err(needs(TableKind::Correlation)),
            _ => Ok(BookInputs { lines, scenarios, matrix, mend_matrix: settings.nearest_correlation }),
        }
    };
    analysis.step(
        Step::quick("Checking the book"),
        inputs,
        |BookInputs { lines, scenarios, matrix, mend_matrix }, _| {
            Book::new(lines, scenarios.as_deref(), matrix.as_deref().and_then(Option::as_ref), *mend_matrix)
        },
    )
}

pub fn net_fits(analysis: &Analysis) -> Outcome<Vec<NetFit>> {
    analysis.step(Step::long("Fitting net to gross"), || book(analysis), |book, progress| book.net_fits(progress))
}

pub fn book_model(analysis: &Analysis) -> Outcome<Model> {
    let settings = analysis.study.frontier.model;
    let inputs = || {
        Ok(ModelInputs {
            book: book(analysis)?,
            net_fits: (settings.account == Account::Net).then(|| net_fits(analysis)).transpose()?,
            settings,
        })
    };
    analysis.step(Step::long("Modelling the book"), inputs, |ModelInputs { book, net_fits, settings }, _| {
        Model::new(book.0.clone(), net_fits.clone().map(|Shared(fits)| fits).unwrap_or_default(), *settings)
    })
}

pub fn frontier(analysis: &Analysis) -> Outcome<Frontier> {
    analysis.step(
        SEARCH_LINES,
        || Ok((book_model(analysis)?, analysis.study.frontier.search)),
        |(model, search), progress| solve(model.0.clone(), search, progress),
    )
}

/// The frontier, and the book with the user's own factors.
pub struct OwnBook {
    pub frontier: Shared<Frontier>,
    pub point: Point,
}

pub fn own_book(analysis: &Analysis) -> Outcome<OwnBook> {
    let inputs = || Ok((frontier(analysis)?, analysis.study.frontier.own_factors.clone()));
    analysis.step(Step::quick("Valuing your own book"), inputs, |(frontier, factors), _| {
        Ok(OwnBook { frontier: frontier.clone(), point: frontier.own_book(factors) })
    })
}

/// A book of the frontier, with each line's share of its return and its capital.
pub struct Allocation {
    pub frontier: Shared<Frontier>,
    pub book: PickedBook,
    pub shares: Vec<LineShare>,
}

pub fn allocation(analysis: &Analysis, pick: Pick) -> Outcome<Allocation> {
    analysis.step(
        Step::quick("Allocating capital"),
        || Ok((own_book(analysis)?, pick)),
        |(own, pick), _| {
            let book = own.frontier.picked(*pick, &own.point);
            Ok(Allocation { frontier: own.frontier.clone(), shares: allocate(&own.frontier.model, &book.point)?, book })
        },
    )
}

pub fn few_moves(analysis: &Analysis) -> Outcome<Vec<FewMoves>> {
    let inputs = || Ok((book_model(analysis)?, analysis.study.frontier.search));
    analysis.step(Step::long("Searching with few lines moved"), inputs, |(model, search), progress| {
        by_lines_moved(model, search, progress)
    })
}

/// Capital and return of what a running search has found so far: for the lines, or for treaty structures.
pub fn search_so_far(analysis: &Analysis, structures: bool) -> Vec<Xy> {
    analysis.sketch(if structures { SEARCH_STRUCTURES } else { SEARCH_LINES })
}

pub fn frontier_stability(analysis: &Analysis) -> Outcome<Stability> {
    let frontier = &analysis.study.frontier;
    let inputs =
        || Ok(StabilityInputs { model: book_model(analysis)?, search: frontier.search, settings: frontier.stability });
    analysis.step(Step::long("Repeating the search"), inputs, |inputs, progress| {
        stability(&inputs.model, &inputs.search, &inputs.settings, progress)
    })
}

pub fn treaty_structures(analysis: &Analysis) -> Outcome<Structures> {
    let pricing = &analysis.study.pricing;
    let settings = &analysis.study.frontier;
    let inputs = || {
        Ok(StructureInputs {
            methods: methods(analysis, None)?,
            tower: pricing.tower().clone(),
            rules: pricing.rules,
            grid: settings.structures.clone(),
            measure: settings.model.measure,
            seed: settings.search.seed,
        })
    };
    analysis.step(SEARCH_STRUCTURES, inputs, StructureInputs::search)
}
