//! The three books on a frontier that have names. They lie between its points, and are solved for.

use super::descent::Pass;
use super::optimum::Optimiser;
use super::{Model, Point};
use crate::numerics::search::{root, vertex};
use std::cell::RefCell;

/// The start lies between two efficient books, and so close to its goal.
const BETWEEN: Pass = Pass { first_step: 0.03, iterations: 10 };
/// Each takes about nine tenths off the distance to the best ratio.
const PARABOLAS: usize = 3;

#[derive(Debug, Clone)]
pub struct Landmarks {
    /// The least capital for at least today's return.
    pub same_return: Option<Point>,
    /// The most return for at most today's capital.
    pub same_capital: Option<Point>,
    pub best_ratio: Point,
}

/// Its position among some points.
pub(super) fn best_ratio(points: &[Point]) -> usize {
    (0..points.len()).max_by(|a, b| ratio(&points[*a]).total_cmp(&ratio(&points[*b]))).unwrap_or(0)
}

fn ratio(point: &Point) -> f64 {
    point.ratio().unwrap_or(f64::MIN)
}

impl Landmarks {
    /// The best of some books and today's.
    pub(super) fn among(model: &Model, books: &[Point], today: &Point) -> Self {
        let with_today = || books.iter().chain(model.admits(&today.factors).then_some(today));
        let earning = with_today().filter(|book| book.gain >= today.gain - 1e-9 * model.turnover());
        let affordable = with_today().filter(|book| book.capital <= today.capital * (1.0 + 1e-9));
        Self {
            same_return: earning.min_by(|a, b| a.capital.total_cmp(&b.capital)).cloned(),
            same_capital: affordable.max_by(|a, b| a.gain.total_cmp(&b.gain)).cloned(),
            best_ratio: books[best_ratio(books)].clone(),
        }
    }

    /// `points` are efficient, by rising return.
    pub(super) fn solve(optimiser: Optimiser, points: &[Point], today: &Point) -> Self {
        let between = Between { optimiser, points };
        let (same_capital, (same_return, best)) = rayon::join(
            || between.towards_capital(today.capital),
            || (between.at_least(today.gain), between.towards_best_ratio()),
        );
        let books: Vec<Point> = points.iter().cloned().chain(same_capital).chain(same_return).chain(best).collect();
        Self::among(optimiser.model, &books, today)
    }
}

struct Between<'a> {
    optimiser: Optimiser<'a>,
    points: &'a [Point],
}

impl Between<'_> {
    /// The efficient book of a return within the points' range.
    fn at(&self, target: f64) -> Option<Point> {
        let [below, above] =
            self.points.array_windows().find(|[below, above]| (below.gain..=above.gain).contains(&target))?;
        if let Some(known) = [below, above].into_iter().find(|point| point.gain == target) {
            return Some(known.clone());
        }
        let share = (target - below.gain) / (above.gain - below.gain);
        let start: Vec<f64> =
            below.factors.iter().zip(&above.factors).map(|(from, to)| from + share * (to - from)).collect();
        let model = self.optimiser.model;
        let factors = self.optimiser.least_capital(target, &start, BETWEEN).point.factors;
        model.admits(&factors).then(|| model.point(&factors))
    }

    /// Where reinsurance bends the return, a descent only comes near its target, so it aims a little higher.
    fn at_least(&self, target: f64) -> Option<Point> {
        let model = self.optimiser.model;
        self.at(target + if model.fits.is_empty() { 0.0 } else { 2e-4 * model.turnover() })
    }

    /// The books that Brent's method tries on its way to a capital.
    fn towards_capital(&self, capital: f64) -> Vec<Point> {
        let tried = RefCell::new(Vec::new());
        let excess = |target: f64| {
            let book = self.at(target);
            let excess = book.as_ref().map_or(capital, |book| book.capital - capital);
            tried.borrow_mut().extend(book);
            excess
        };
        for [below, above] in
            self.points.array_windows().filter(|[below, above]| below.capital < capital && capital < above.capital)
        {
            let tolerance = (above.gain - below.gain) * if self.optimiser.is_exact { 1e-7 } else { 0.01 };
            root(&excess, below.gain, above.gain, tolerance);
        }
        tried.into_inner()
    }

    /// By successive parabolas through the best book and its neighbours.
    fn towards_best_ratio(&self) -> Vec<Point> {
        let best = best_ratio(self.points);
        let mut near = self.points[best.saturating_sub(1)..self.points.len().min(best + 2)].to_vec();
        for _ in 0..PARABOLAS {
            let best = best_ratio(&near);
            let target = match &near[best.saturating_sub(1)..near.len().min(best + 2)] {
                [a, b, c] => vertex([a, b, c].map(|book| [book.gain, ratio(book)])),
                [a, b] => a.gain.midpoint(b.gain),
                _ => break,
            };
            let Some(book) = self.at(target) else { break };
            near.insert(near.partition_point(|other| other.gain < book.gain), book);
        }
        near
    }
}
