//! A sum of continuous broken lines, one in each predictor, by Muggeo's iteration (Statistics in Medicine 22, 2003).
//!
//! f(x) = a + b·x + Σ cⱼ·max(x − ψⱼ, 0). A regression that also has a jump γⱼ at each breakpoint ψⱼ moves it by γⱼ / cⱼ.

use crate::numerics::Span;
use crate::numerics::statistics::{quantile, sorted};
use nalgebra::{DMatrix, DVector};

/// A layer bends a loss twice: at its retention and at its top.
const MOST_BREAKS: usize = 2;

/// Breakpoints are sought on at most about this many points: the largest, and a weighted sample of the rest.
const SEARCHED: usize = 1200;

/// Where the slope in one predictor turns, and by how much.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Break {
    pub predictor: usize,
    pub at: f64,
    pub turn: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BrokenLine {
    pub intercept: f64,
    /// The first slope in each predictor.
    pub slopes: Vec<f64>,
    pub breaks: Vec<Break>,
}

struct Data<'a> {
    predictors: &'a [&'a [f64]],
    response: &'a [f64],
    /// The rows that count, with their weights.
    rows: Vec<(usize, f64)>,
}

impl Data<'_> {
    /// Least squares on given breakpoints: the coefficients and the sum of squared errors. With `steps`, a jump at each
    /// breakpoint is fitted too.
    fn regress(&self, breaks: &[Break], steps: bool) -> (Vec<f64>, f64) {
        let size = 1 + self.predictors.len() + breaks.len() * (1 + usize::from(steps));
        let mut gram = vec![0.0; size * size];
        let mut moments = vec![0.0; size];
        let mut squares = 0.0;
        let mut terms = Vec::new();
        for &(row, weight) in &self.rows {
            let beyond = breaks.iter().map(|at| self.predictors[at.predictor][row] - at.at);
            terms.clear();
            terms.push(1.0);
            terms.extend(self.predictors.iter().map(|x| x[row]).chain(beyond.clone().map(|excess| excess.max(0.0))));
            terms.extend(beyond.filter(|_| steps).map(|excess| if excess > 0.0 { -1.0 } else { 0.0 }));
            for ((term, sums), moment) in
                terms.iter().zip(gram.chunks_mut(size)).zip(&mut moments).filter(|((term, _), _)| **term != 0.0)
            {
                sums.iter_mut().zip(&terms).for_each(|(sum, other)| *sum += weight * term * other);
                *moment += weight * term * self.response[row];
            }
            squares += weight * self.response[row].powi(2);
        }
        let scales: Vec<f64> = (0..size).map(|i| gram[i * size + i].sqrt().max(1e-300)).collect();
        // The small ridge settles terms that repeat each other.
        let scaled =
            DMatrix::from_fn(
                size,
                size,
                |i, j| if i == j { 1.0 + 1e-13 } else { gram[i * size + j] / scales[i] / scales[j] },
            );
        let right = DVector::from_fn(size, |i, _| moments[i] / scales[i]);
        let Some(solved) = scaled.cholesky().map(|factor| factor.solve(&right)) else {
            return (vec![0.0; size], squares);
        };
        (
            solved.iter().zip(&scales).map(|(value, scale)| value / scale).collect(),
            (squares - solved.dot(&right)).max(1e-11 * squares),
        )
    }

    /// Moves each breakpoint by its jump over its turn, halving the step until the error falls.
    fn refine(&self, mut breaks: Vec<Break>, ranges: &[Span]) -> (Vec<Break>, f64) {
        let first = 1 + self.predictors.len();
        let mut error = self.regress(&breaks, false).1;
        for _ in 0..25 {
            let coefficients = self.regress(&breaks, true).0;
            let (turns, jumps) = coefficients[first..].split_at(breaks.len());
            let attempt = |share: f64| {
                let shift = |((old, turn), jump): ((&Break, &f64), &f64)| {
                    let range = ranges[old.predictor];
                    Break {
                        at: Some(old.at + share * jump / turn).filter(|at| range.contains(*at)).unwrap_or(old.at),
                        ..*old
                    }
                };
                let moved: Vec<Break> = breaks.iter().zip(turns).zip(jumps).map(shift).collect();
                let error = self.regress(&moved, false).1;
                (moved, error)
            };
            let Some(better) =
                [1.0, 0.5, 0.2].into_iter().map(attempt).find(|(_, found)| *found < error * (1.0 - 1e-6))
            else {
                break;
            };
            (breaks, error) = better;
        }
        (breaks, error)
    }
}

impl BrokenLine {
    /// Each further breakpoint must lower the Bayesian information criterion. `rows` are those that are fitted.
    pub fn fit(predictors: &[&[f64]], response: &[f64], rows: impl Iterator<Item = usize>) -> Self {
        let all = Data { predictors, response, rows: rows.map(|row| (row, 1.0)).collect() };
        let search = Data { rows: thinned(&all), ..all };
        let values: Vec<Vec<f64>> = predictors
            .iter()
            .map(|x| sorted(search.rows.iter().map(|(row, _)| x[*row]).filter(|x| *x > 0.0)))
            .collect();
        // A stretch needs a few points to have a slope.
        let ranges: Vec<Span> = values
            .iter()
            .map(|x| if x.len() < 12 { Span::new(1.0, 0.0) } else { Span::new(x[2], x[x.len() - 4]) })
            .collect();
        let points = values.iter().map(Vec::len).max().unwrap_or(0) as f64;
        let mut breaks = Vec::<Break>::new();
        let mut error = search.regress(&[], false).1;
        loop {
            let open = (0..predictors.len()).filter(|k| {
                ranges[*k].low < ranges[*k].high && breaks.iter().filter(|at| at.predictor == *k).count() < MOST_BREAKS
            });
            let starts = open.flat_map(|predictor| {
                [0.15, 0.4, 0.65, 0.85, 0.95, 0.99].map(|share| Break {
                    predictor,
                    at: quantile(&values[predictor], share).clamp(ranges[predictor].low, ranges[predictor].high),
                    turn: 0.0,
                })
            });
            let best = starts
                .map(|start| search.refine([&breaks[..], &[start]].concat(), &ranges))
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let Some(better) = best.filter(|(_, found)| points * (error / found).ln() > 3.0 * points.ln()) else {
                break;
            };
            (breaks, error) = better;
        }
        breaks.sort_by(|a, b| a.predictor.cmp(&b.predictor).then(a.at.total_cmp(&b.at)));
        let (coefficients, _) = all.regress(&breaks, false);
        let (slopes, turns) = coefficients[1..].split_at(predictors.len());
        breaks.iter_mut().zip(turns).for_each(|(at, turn)| at.turn = *turn);
        Self { intercept: coefficients[0], slopes: slopes.into(), breaks }
    }

    pub fn at(&self, x: &[f64]) -> f64 {
        self.intercept
            + crate::numerics::linear::dot(&self.slopes, x)
            + self.breaks.iter().map(|at| at.turn * (x[at.predictor] - at.at).max(0.0)).sum::<f64>()
    }

    /// The share of the response's variance that is explained on some rows, if it has any.
    pub fn r_squared(
        &self,
        predictors: &[&[f64]],
        response: &[f64],
        rows: impl Iterator<Item = usize> + Clone,
    ) -> Option<f64> {
        let mean = rows.clone().map(|row| response[row]).sum::<f64>() / rows.clone().count() as f64;
        let fitted = |row: usize| self.at(&[0, predictors.len() - 1].map(|k| predictors[k][row]));
        let (errors, spread) = rows.fold((0.0, 0.0), |(errors, spread), row| {
            (errors + (response[row] - fitted(row)).powi(2), spread + (response[row] - mean).powi(2))
        });
        (spread > 0.0).then(|| 1.0 - errors / spread)
    }
}

fn thinned(data: &Data) -> Vec<(usize, f64)> {
    let size = |row: usize| data.predictors.iter().map(|x| x[row]).sum::<f64>();
    let mut rows = data.rows.clone();
    rows.sort_by(|a, b| size(b.0).total_cmp(&size(a.0)));
    let (whole, rest) = rows.split_at(rows.len().min(SEARCHED / 2));
    let (some, none) = rest.split_at(rest.partition_point(|(row, _)| size(*row) > 0.0));
    let sampled = |rows: &[(usize, f64)], most: usize| {
        rows.chunks(rows.len().div_ceil(most).max(1))
            .map(|run| (run[run.len() / 2].0, run.len() as f64))
            .collect::<Vec<_>>()
    };
    [whole, &sampled(some, SEARCHED / 2), &sampled(none, 10)].concat()
}
