//! The updated exposure curve of a risk of the typical size: G(d) = ∫₀^d N / ∫₀^1 N, for that risk's own N.

use super::grid::Grid;
use super::posterior::{Belief, Hypothesis};
use super::risks::TypicalRisk;
use crate::error::Result;
use crate::fitting::KNOTS;
use crate::numerics::statistics::{mean, quantile, sorted};

/// Hypotheses that stand for the belief, at even steps of its weight.
const DRAWS: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CurvePoint {
    pub retention: f64,
    pub share: f64,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Debug, Clone)]
pub struct UpdatedCurve {
    pub sum_insured: f64,
    /// By rising retention, from 0 to 1.
    pub points: Vec<CurvePoint>,
}

impl UpdatedCurve {
    /// `level` is that of the band.
    pub(super) fn of(grid: &Grid, belief: &Belief, risk: &TypicalRisk, threshold: f64, level: f64) -> Result<Self> {
        let sum_insured = risk.largest_loss;
        let retentions = &*KNOTS;
        let shares_under = |hypothesis: &Hypothesis| -> Result<Vec<f64>> {
            let rated = risk.on_curve(&grid.curves[hypothesis.curve].shift)?;
            let start = rated.count_reaching(threshold.min(sum_insured));
            let mut loss = 0.0;
            let losses = retentions.windows(2).map(|pair| {
                let ratio = rated.count_reaching(sum_insured * pair[0].midpoint(pair[1])) / start;
                let tilted = if ratio < 1.0 { ratio.powf(grid.tilts[hypothesis.tilt].gamma) } else { ratio };
                loss += tilted * (pair[1] - pair[0]);
                loss
            });
            let losses: Vec<f64> = [0.0].into_iter().chain(losses).collect();
            Ok(losses.iter().map(|below| below / loss).collect())
        };
        let curves = draws(belief).map(shares_under).collect::<Result<Vec<_>>>()?;
        let point = |(position, retention): (usize, &f64)| {
            let shares = sorted(curves.iter().map(|curve| curve[position]));
            let lower = quantile(&shares, 0.5 - level / 2.0);
            let upper = quantile(&shares, 0.5 + level / 2.0);
            CurvePoint { retention: *retention, share: mean(&shares), lower, upper }
        };
        Ok(Self { sum_insured, points: retentions.iter().enumerate().map(point).collect() })
    }

    /// At the first retention that is not below `retention`.
    pub fn at(&self, retention: f64) -> CurvePoint {
        self.points[self.points.partition_point(|point| point.retention < retention).min(self.points.len() - 1)]
    }
}

fn draws(belief: &Belief) -> impl Iterator<Item = &Hypothesis> {
    let mut weight = 0.5 / DRAWS as f64;
    belief.0.iter().flat_map(move |hypothesis| {
        let before = (weight * DRAWS as f64) as usize;
        weight += hypothesis.weight;
        std::iter::repeat_n(hypothesis, (weight * DRAWS as f64) as usize - before)
    })
}
