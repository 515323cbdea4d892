//! A book's return and capital as functions of the factors δ, with their gradients, after Boccovi.
//!
//! return = (1 − tax)·Σ (δᵢ·mᵢ − costᵢ), for each line's result mᵢ and its cost of change. The capital comes from the
//! scenarios' tail C, from the matrix N, or from both as √(N² + C² + 2·ρ·N·C), with ρ their correlation.

use super::losses::{Driver, ScenarioLosses};
use super::matrix::{Aggregation, STEP};
use super::means::{Expected, Mean};
use super::projection::Demand;
use super::region::{AtLeast, Region};
use super::tail::Tail;
use super::variables::Cost;
use super::{Account, Book, Lever, Line, Measure, ModelSettings, NetFit, net};
use crate::error::{Result, ensure};
use crate::notation::counted;
use crate::note::{Note, Notes};
use crate::numerics::linear::{dot, square_root};
use crate::numerics::random::Stream;
use crate::numerics::statistics::{mean, standard_deviation};
use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use std::sync::Arc;

/// With fewer scenarios beyond the quantile, the capital is called unsteady.
const STEADY_RANK: usize = 20;
/// A search on coarse means keeps this far above a floor on net premium, so that its books keep the true one.
const FLOOR_MARGIN: f64 = 2e-4;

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

#[derive(Debug, Clone)]
pub struct Model {
    pub book: Arc<Book>,
    pub settings: ModelSettings,
    pub notes: Notes,
    pub(super) fits: Arc<Vec<NetFit>>,
    pub(super) expected: Vec<Expected>,
    pub(super) region: Region,
    /// The expected result before tax and the costs of change.
    result: Mean,
    /// The premium that the floor is on, and its amount today.
    premium: Mean,
    todays_premium: f64,
    means: Vec<Driver>,
    pub(super) matrix: Option<Aggregation>,
    /// The scenarios of all the losses, or beside a matrix those of catastrophes.
    pub(super) scenarios: Option<(Arc<ScenarioLosses>, Tail)>,
}

impl Model {
    /// `fits` are those of the net account. Only volume needs them: the other levers take a share of every net loss.
    pub fn new(book: Arc<Book>, fits: Arc<Vec<NetFit>>, mut settings: ModelSettings) -> Result<Self> {
        settings.check()?;
        let lever = settings.limits.lever;
        if lever == Lever::Reinsurance {
            settings.account = Account::Net;
        }
        let account = settings.account;
        ensure!(
            account == Account::Gross || book.has_net(),
            "The net account needs scenarios with net amounts, such as premium_net and large_net."
        );
        let fits = if account == Account::Net && lever == Lever::Volume { fits } else { Arc::default() };
        let tail = book
            .scenarios
            .as_ref()
            .map(|scenarios| Tail::new(settings.measure, settings.level, scenarios.count))
            .transpose()?;
        let matrix = aggregation(&book, &fits, &settings, tail);
        let losses = match lever {
            Lever::Reinsurance => net::losses_by_cover(&book),
            _ => net::losses(&book, account, &fits, matrix.is_some()),
        };
        let expected: Vec<Expected> = (0..book.lines.len()).map(|line| Expected::of(&book, line, &settings)).collect();
        let each = |of: &dyn Fn(&Expected) -> f64| expected.iter().map(of).collect::<Vec<f64>>();
        let means = net::drivers(&book, fits.iter());
        let volumes = each(&|line| line.volume(&settings));
        let fixed =
            if lever == Lever::Reinsurance { expected.iter().map(|line| line.gross_premium).sum() } else { 0.0 };
        let todays_premium = fixed + volumes.iter().sum::<f64>();
        let prices = if settings.has_net_floor() { each(&|line| line.price) } else { Vec::new() };
        Ok(Self {
            region: Region::new(&book, &sizes(&book, &settings, matrix.as_ref()), &volumes, fixed, settings.limits)?,
            result: Mean::new(
                &book,
                &fits,
                each(&|line| line.margin(&settings)),
                each(&|line| line.price - line.discount),
            )
            .through(expected.iter().map(|line| line.result).sum(), &means),
            premium: Mean::new(&book, &fits, volumes, prices).through(todays_premium, &means),
            notes: notes(&book, lever, tail),
            scenarios: losses.map(Arc::new).zip(tail),
            todays_premium,
            means,
            book,
            settings,
            fits,
            expected,
            matrix,
        })
    }

    /// Whether the least capital for a return can be found exactly.
    pub fn is_convex(&self) -> bool {
        let adds_up = self.matrix.is_none() || self.settings.cat_correlation >= 0.0;
        let is_tail_convex = self.scenarios.is_none() || (self.settings.measure == Measure::Shortfall && adds_up);
        is_tail_convex && self.fits.is_empty() && !self.region.limits_moves()
    }

    /// Whether no scenario or bend enters the capital or the return.
    pub(super) fn is_smooth(&self) -> bool {
        self.scenarios.is_none() && self.fits.is_empty()
    }

    /// What a difference in return is small or large against.
    pub(super) fn turnover(&self) -> f64 {
        self.expected.iter().map(|line| line.result.abs()).sum()
    }

    pub fn today(&self) -> Vec<f64> {
        vec![1.0; self.book.lines.len()]
    }

    /// The premium that the floor is on, as a share of today's.
    pub fn premium_share(&self, factors: &[f64]) -> f64 {
        self.premium.at(factors, &self.means, &mut []) / self.todays_premium
    }

    /// What each line's factor scales: its gross premium, or with reinsurance as the lever its ceded one.
    pub fn scaled_premiums(&self) -> impl Iterator<Item = f64> {
        let is_cover = self.settings.limits.lever == Lever::Reinsurance;
        self.expected.iter().map(move |line| line.gross_premium - if is_cover { line.premium } else { 0.0 })
    }

    /// The share of today's premium by which a book misses the floor.
    pub(super) fn shortfall(&self, factors: &[f64]) -> f64 {
        Some(self.settings.limits.premium_floor - self.premium_share(factors))
            .filter(|short| *short > 1e-9)
            .unwrap_or(0.0)
    }

    /// Whether a book keeps every limit.
    pub fn admits(&self, factors: &[f64]) -> bool {
        self.region.contains(factors) && self.shortfall(factors) == 0.0
    }

    /// A return and the floor, both taken as linear around `x`.
    pub(super) fn demand_near(&self, region: &Region, x: &[f64], target: f64) -> Demand {
        let factors = region.factors(x);
        let tangent = |mean: &Mean, least: f64| {
            let mut gradient = mean.slopes.clone();
            let value = mean.at(&factors, &self.means, &mut gradient);
            let rates = region.gathered(&gradient);
            AtLeast { least: dot(&rates, x) + least - value, rates }
        };
        let is_bent = self.settings.has_net_floor() && !self.fits.is_empty();
        let floor = (self.settings.limits.premium_floor + FLOOR_MARGIN) * self.todays_premium;
        Demand {
            result: tangent(&self.result, target / (1.0 - self.settings.tax)),
            premium: if is_bent { tangent(&self.premium, floor) } else { region.floor.clone() },
        }
    }

    pub(super) fn gain(&self, factors: &[f64]) -> f64 {
        let costs: f64 = factors.iter().enumerate().map(|(line, factor)| self.cost_of_change(line, *factor)).sum();
        (self.result.at(factors, &self.means, &mut []) - costs) * (1.0 - self.settings.tax)
    }

    pub(super) fn cost_of_change(&self, line: usize, factor: f64) -> f64 {
        Cost::of_line(&self.book.lines[line], self.settings.limits).at(factor)
    }

    /// The gradient of the result, before tax and the costs of change.
    pub(super) fn margins(&self, factors: &[f64]) -> Vec<f64> {
        self.result.gradient(factors, &self.means)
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

    /// The model on the even scenarios, and on the odd ones.
    pub(super) fn halves(&self) -> Option<[Self; 2]> {
        let (losses, tail) = self.scenarios.as_ref().filter(|(_, tail)| tail.rank > 1)?;
        let half = |first: usize| losses.only(&(first..losses.scenarios()).step_by(2).collect::<Vec<_>>());
        Some([0, 1].map(|first| Self { scenarios: Some((Arc::new(half(first)), tail.halved())), ..self.clone() }))
    }

    /// The model with margins and the lines' own capital moved by normal noise, and the scenarios drawn again with
    /// replacement.
    pub(super) fn perturbed(&self, margin_noise: f64, capital_noise: f64, random: &mut Stream) -> Self {
        let mut model = self.clone();
        for (slope, line) in model.result.slopes.iter_mut().zip(&self.expected) {
            let premium = if self.settings.limits.lever == Lever::Reinsurance {
                line.gross_premium - line.premium
            } else {
                line.premium
            };
            *slope += margin_noise * premium * random.sample::<f64, _>(StandardNormal);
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

fn notes(book: &Book, lever: Lever, tail: Option<Tail>) -> Notes {
    let unsteady = tail.filter(|tail| tail.rank < STEADY_RANK).map(|tail| {
        format!(
            "The capital rests on the worst {}, so it is unsteady and the search will fit their noise.",
            counted(tail.rank, "scenario")
        )
    });
    let unused = (lever == Lever::Reinsurance && book.correlation.is_some()).then(|| {
        Note::done("To scale the reinsurance, the lines are added up scenario by scenario, without the matrix.")
    });
    let has_own_limits = |line: &Line| line.min.or(line.max).or(line.cost_of_change).or(line.margin_decay).is_some();
    let idle = (lever != Lever::Volume && book.lines.iter().any(has_own_limits))
        .then_some("The lines' own bounds and costs are of volume, and do not hold under this lever.");
    book.notes.clone().and(unsteady).and(unused).and(idle)
}

/// About how much capital each line's factor moves.
fn sizes(book: &Book, settings: &ModelSettings, matrix: Option<&Aggregation>) -> Vec<f64> {
    let today = vec![1.0; book.lines.len()];
    let size = |line: usize| {
        let mut losses = net::line_losses(book, settings.account, &[], line, &today, true);
        if settings.limits.lever == Lever::Reinsurance {
            losses
                .iter_mut()
                .zip(net::line_losses(book, Account::Gross, &[], line, &today, true))
                .for_each(|(net, gross)| *net -= gross);
        }
        matrix.map_or(0.0, |matrix| matrix.own_at(line, 1.0).0).max(2.6 * standard_deviation(&losses))
    };
    (0..today.len()).into_par_iter().map(size).collect()
}

/// A capital in the table of lines is gross, and without catastrophes. The scenarios give the rest, and the ratio of
/// net to gross.
fn aggregation(book: &Book, fits: &[NetFit], settings: &ModelSettings, tail: Option<Tail>) -> Option<Aggregation> {
    let correlations = book.correlation.as_ref().filter(|_| settings.limits.lever != Lever::Reinsurance)?.cells.clone();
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
        roots: square_root(&correlations.concat(), correlations.len()),
        correlations,
        own: (0..book.lines.len()).into_par_iter().map(table).collect(),
        later: (0..book.lines.iter().map(|line| line.later_capital.len()).max()?).map(year).collect(),
    })
}
