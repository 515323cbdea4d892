//! A book's return and capital as functions of the factors δ, with their gradients, after Boccovi.
//!
//! return = (1 − tax)·Σ (δᵢ·mᵢ − costᵢ), for each line's result mᵢ and its cost of change. The capital comes from the
//! scenarios' tail C, from the matrix N, or from both as √(N² + C² + 2·ρ·N·C), with ρ their correlation.

use super::losses::{Driver, ScenarioLosses};
use super::matrix::{Aggregation, STEP};
use super::region::Region;
use super::tail::Tail;
use super::{Account, Book, Lever, ModelSettings, NetFit, net};
use crate::error::{Result, ensure};
use crate::notation::counted;
use crate::note::Notes;
use crate::numerics::linear::dot;
use crate::numerics::random::Stream;
use crate::numerics::statistics::{mean, standard_deviation};
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use std::sync::Arc;

/// With fewer scenarios beyond the quantile, the capital is called unsteady.
const STEADY_RANK: usize = 20;

/// A book: each line's factor, and what they give.
#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub factors: Vec<f64>,
    /// The expected discounted result after tax.
    pub gain: f64,
    pub capital: f64,
}

impl Point {
    pub fn ratio(&self) -> Option<f64> {
        (self.capital > 0.0).then(|| self.gain / self.capital)
    }
}

/// One line's expected amounts at factor 1, on the model's account.
#[derive(Debug, Clone, Copy)]
pub(super) struct Expected {
    pub gross_premium: f64,
    pub premium: f64,
    /// Discounted.
    pub result: f64,
    pub discount: f64,
    /// The ceded premium for each unit of expected ceded loss.
    pub price: f64,
}

#[derive(Debug, Clone)]
pub struct Model {
    pub book: Arc<Book>,
    pub settings: ModelSettings,
    pub notes: Notes,
    pub(super) fits: Arc<Vec<NetFit>>,
    pub(super) expected: Vec<Expected>,
    pub(super) region: Region,
    /// The result before tax is `offset` + `slopes`·factors + the bends' means, less the costs of change.
    offset: f64,
    slopes: Vec<f64>,
    means: Vec<Driver>,
    pub(super) matrix: Option<Aggregation>,
    /// All the losses, or beside a matrix those of catastrophes.
    pub(super) scenarios: Option<(Arc<ScenarioLosses>, Tail)>,
}

impl Model {
    /// `fits` are those of the net account. A quota share cedes the same part of every net loss, and so needs none.
    pub fn new(book: Arc<Book>, fits: Arc<Vec<NetFit>>, settings: ModelSettings) -> Result<Self> {
        settings.check()?;
        let account = settings.account;
        let limits = settings.limits;
        let today = vec![1.0; book.lines.len()];
        ensure!(
            account == Account::Gross || book.has_net(),
            "The net account needs scenarios with net amounts, such as premium_net and large_net."
        );
        let fits = if account == Account::Net && limits.lever == Lever::Volume { fits } else { Arc::default() };
        let expected: Vec<Expected> = (0..today.len()).map(|line| expected(&book, line, &settings)).collect();
        let ceding = if limits.lever == Lever::QuotaShare { limits.cession_cost } else { 0.0 };
        let mut slopes: Vec<f64> = expected.iter().map(|line| line.result + ceding * line.premium).collect();
        for fit in fits.iter() {
            let worth = expected[fit.line].price - expected[fit.line].discount;
            let mean_of = |line, account| mean(&book.losses(line, fit.is_cat, account));
            slopes[fit.line] -= worth * mean_of(fit.line, Account::Net);
            net::slopes(fit).for_each(|(line, slope)| slopes[line] += worth * slope * mean_of(line, Account::Gross));
        }
        let tail = book
            .scenarios
            .as_ref()
            .map(|scenarios| Tail::new(settings.measure, settings.level, scenarios.count))
            .transpose()?;
        let mut notes = book.notes.clone();
        if let Some(tail) = tail.filter(|tail| tail.rank < STEADY_RANK) {
            notes.push(format!(
                "The capital rests on the worst {}, so it is unsteady and the search will fit their noise.",
                counted(tail.rank, "scenario")
            ));
        }
        let matrix = aggregation(&book, &fits, &settings, tail);
        let sizes: Vec<f64> = (0..today.len())
            .into_par_iter()
            .map(|line| {
                let own = matrix.as_ref().map_or(0.0, |matrix| matrix.own_at(line, 1.0).0);
                own.max(2.6 * standard_deviation(&net::line_losses(&book, account, &[], line, &today, true)))
            })
            .collect();
        let mut model = Self {
            region: Region::new(&book.lines, &sizes, &settings)?,
            scenarios: net::losses(&book, account, &fits, matrix.is_some()).map(Arc::new).zip(tail),
            means: net::drivers(&book, fits.iter()),
            offset: 0.0,
            book,
            settings,
            notes,
            fits,
            expected,
            slopes,
            matrix,
        };
        model.offset = model.expected.iter().map(|line| line.result).sum::<f64>() - model.result(&today, &mut []);
        Ok(model)
    }

    /// Whether the least capital for a return can be found exactly.
    pub fn is_convex(&self) -> bool {
        self.is_smooth() && !self.region.limits_moves()
    }

    /// Whether no quantile or bend enters the capital or the return.
    pub(super) fn is_smooth(&self) -> bool {
        self.scenarios.is_none() && self.fits.is_empty()
    }

    pub fn today(&self) -> Vec<f64> {
        vec![1.0; self.book.lines.len()]
    }

    /// Gross, as a share of today's.
    pub fn premium_share(&self, factors: &[f64]) -> f64 {
        let premiums = || self.expected.iter().map(|line| line.gross_premium);
        premiums().zip(factors).map(|(premium, factor)| premium * factor).sum::<f64>() / premiums().sum::<f64>()
    }

    /// Whether a book keeps every limit.
    pub fn admits(&self, factors: &[f64]) -> bool {
        self.region.admits(factors)
    }

    /// Before tax and the costs of change. The bends' gradient is added to `gradient`, unless that is empty.
    fn result(&self, factors: &[f64], gradient: &mut [f64]) -> f64 {
        let worth = |line: usize| self.expected[line].price - self.expected[line].discount;
        self.offset
            + dot(&self.slopes, factors)
            + self.means.iter().map(|driver| driver.mean(factors, worth, gradient)).sum::<f64>()
    }

    pub(super) fn gain(&self, factors: &[f64]) -> f64 {
        let costs: f64 = factors.iter().enumerate().map(|(line, factor)| self.cost_of_change(line, *factor)).sum();
        (self.result(factors, &mut []) - costs) * (1.0 - self.settings.tax)
    }

    pub(super) fn cost_of_change(&self, line: usize, factor: f64) -> f64 {
        self.expected[line].gross_premium * self.region.cost(factor)
    }

    /// The gradient of the result, before tax and the costs of change.
    pub(super) fn margins(&self, factors: &[f64]) -> Vec<f64> {
        let mut gradient = self.slopes.clone();
        self.result(factors, &mut gradient);
        gradient
    }

    /// The mean of the bends in the scenarios' losses, which the capital is measured from.
    fn centre(&self, factors: &[f64], sign: f64, gradient: &mut [f64]) -> f64 {
        self.means
            .iter()
            .filter(|driver| driver.is_cat || self.matrix.is_none())
            .map(|driver| driver.mean(factors, |_| sign, gradient))
            .sum()
    }

    /// The capital and its gradient, given the scenarios' part of both.
    fn total(&self, factors: &[f64], (cat, mut gradient): (f64, Vec<f64>)) -> (f64, Vec<f64>) {
        let Some(matrix) = &self.matrix else { return (cat, gradient) };
        let (rest, slopes) = matrix.first_year(factors);
        let rho = self.settings.cat_correlation;
        let total = (rest * rest + cat * cat + 2.0 * rho * rest * cat).max(0.0).sqrt();
        let [of_cat, of_rest] =
            [cat + rho * rest, rest + rho * cat].map(|pull| if total > 0.0 { pull / total } else { 0.0 });
        gradient.iter_mut().zip(slopes).for_each(|(cat, rest)| *cat = of_cat * *cat + of_rest * rest);
        (total + matrix.later_years(factors, &mut gradient), gradient)
    }

    /// The capital and its gradient, which times the factors is the Euler allocation. `blur` smooths that of a
    /// quantile.
    pub(super) fn capital(&self, factors: &[f64], blur: f64) -> (f64, Vec<f64>) {
        let mut capital = 0.0;
        let mut gradient = vec![0.0; factors.len()];
        if let Some((losses, tail)) = &self.scenarios {
            let (value, rows) = tail.weighted(&losses.at(&[factors])[0], blur);
            losses.add_gradient(factors, &rows, &mut gradient);
            capital = value + self.centre(factors, -1.0, &mut gradient);
        }
        self.total(factors, (capital, gradient))
    }

    pub fn point(&self, factors: &[f64]) -> Point {
        self.points(&[factors]).remove(0)
    }

    pub fn points(&self, books: &[&[f64]]) -> Vec<Point> {
        let some = |books: &[&[f64]]| {
            let mut losses_of_books =
                self.scenarios.as_ref().map(|(losses, tail)| (losses.at(books).into_iter(), tail));
            let point = |factors: &&[f64]| {
                let tail = losses_of_books.as_mut().and_then(|(each, tail)| Some(tail.of(&mut each.next()?)));
                let part = tail.map_or(0.0, |tail| tail - self.centre(factors, 1.0, &mut []));
                Point {
                    factors: factors.to_vec(),
                    gain: self.gain(factors),
                    capital: self.total(factors, (part, vec![0.0; factors.len()])).0,
                }
            };
            books.iter().map(point).collect::<Vec<_>>()
        };
        books.par_chunks(12).flat_map_iter(some).collect()
    }

    /// A quick likeness near some books: it keeps only the scenarios that come near their tails.
    pub(super) fn screened(&self, books: &[&[f64]]) -> Self {
        let screen = |(losses, tail): &(Arc<ScenarioLosses>, Tail)| {
            (Arc::new(losses.screened(books, *tail, 6 * tail.rank + 300)), *tail)
        };
        Self { scenarios: self.scenarios.as_ref().map(screen), ..self.clone() }
    }

    /// A quick likeness for the means of the bends.
    pub(super) fn coarse(&self) -> Self {
        Self { means: self.means.par_iter().map(|driver| driver.coarse(&self.today())).collect(), ..self.clone() }
    }

    /// On the even scenarios, and on the odd ones.
    pub(super) fn halves(&self) -> Option<[Self; 2]> {
        let (losses, tail) = self.scenarios.as_ref().filter(|(_, tail)| tail.rank > 1)?;
        let half = |first: usize| losses.only(&(first..losses.scenarios()).step_by(2).collect::<Vec<_>>());
        Some([0, 1].map(|first| Self { scenarios: Some((Arc::new(half(first)), tail.halved())), ..self.clone() }))
    }

    /// With margins and the lines' own capital moved by normal noise, and the scenarios drawn again with replacement.
    pub(super) fn perturbed(&self, margin_noise: f64, capital_noise: f64, random: &mut Stream) -> Self {
        let mut model = self.clone();
        for (slope, line) in model.slopes.iter_mut().zip(&self.expected) {
            *slope += margin_noise * line.premium * random.sample::<f64, _>(StandardNormal);
        }
        for table in model.matrix.iter_mut().flat_map(|matrix| &mut matrix.own) {
            let factor = (capital_noise * random.sample::<f64, _>(StandardNormal)).exp();
            table.iter_mut().for_each(|capital| *capital *= factor);
        }
        if let Some((losses, _)) = &mut model.scenarios {
            let mut rows: Vec<usize> =
                (0..losses.scenarios()).map(|_| random.random_range(0..losses.scenarios())).collect();
            rows.sort_unstable();
            *losses = Arc::new(losses.only(&rows));
        }
        model
    }
}

fn expected(book: &Book, line: usize, settings: &ModelSettings) -> Expected {
    let given = &book.lines[line];
    let Some(own) = book.scenarios.as_ref().map(|scenarios| &scenarios.lines[line]) else {
        let premium = given.premium.unwrap_or_default();
        return Expected {
            gross_premium: premium,
            premium,
            result: given.result.unwrap_or_default(),
            discount: 1.0,
            price: 0.0,
        };
    };
    let amounts = own.on(settings.account);
    let discount = (1.0 + settings.interest).powf(-given.delay.unwrap_or(0.0));
    let ceded = own.gross.loss - amounts.loss;
    Expected {
        gross_premium: own.gross.premium,
        premium: amounts.premium,
        result: amounts.premium - amounts.expenses - discount * amounts.loss,
        discount,
        price: if ceded > 1e-9 * own.gross.loss { (own.gross.premium - amounts.premium) / ceded } else { 0.0 },
    }
}

/// A capital in the table of lines is gross, and without catastrophes. The scenarios give the rest, and the ratio of
/// net to gross.
fn aggregation(book: &Book, fits: &[NetFit], settings: &ModelSettings, tail: Option<Tail>) -> Option<Aggregation> {
    let correlations = book.correlation.as_ref()?.cells.clone();
    let table = |line: usize| {
        let given = book.lines[line].capital;
        let Some(tail) = tail else { return vec![0.0, STEP * given.unwrap_or_default()] };
        let own = |account: Account, fits: &[NetFit], factor: f64| {
            let mut losses = net::line_losses(book, account, fits, line, &vec![factor; book.lines.len()], false);
            let centre = mean(&losses);
            (tail.of(&mut losses) - centre).max(0.0)
        };
        let gross = own(Account::Gross, &[], 1.0);
        if gross <= 1e-12 * book.lines[line].premium.unwrap_or_default() {
            return vec![0.0, STEP * given.unwrap_or_default()];
        }
        let greatest = book.lines[line].max.unwrap_or(settings.limits.bounds.high).clamp(1.0, 10.0);
        let steps =
            if fits.iter().any(|fit| fit.line == line && !fit.is_cat) { (greatest / STEP).ceil() as usize } else { 1 };
        (0..=steps)
            .map(|step| given.unwrap_or(gross) / gross * own(settings.account, fits, step as f64 * STEP))
            .collect()
    };
    let year = |year: usize| {
        book.lines
            .iter()
            .map(|line| line.later_capital.get(year).unwrap_or(&0.0) / (1.0 + settings.interest).powi(year as i32 + 1))
            .collect()
    };
    Some(Aggregation {
        correlations,
        own: (0..book.lines.len()).into_par_iter().map(table).collect(),
        later: (0..book.lines.iter().map(|line| line.later_capital.len()).max()?).map(year).collect(),
    })
}
