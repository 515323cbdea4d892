//! The updated exposure curve, or the house's, of a risk of the typical size: G(d) = ∫₀^d N / ∫₀^1 N, for that risk's own N.

use super::grid::Grid;
use super::house::{HouseCurve, USUAL_C, shift_to};
use super::posterior::{Belief, Hypothesis};
use super::priors::CurveShift;
use super::risks::TypicalRisk;
use crate::error::Result;
use crate::fitting::KNOTS;
use crate::numerics::random::stream;
use crate::numerics::statistics::{mean, quantile, sorted};
use rand::RngExt;
use rand_distr::StandardNormal;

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

/// One curve that a risk may have.
struct Draw<'a> {
    shift: CurveShift,
    gamma: f64,
    /// The factor on the number of claims of each amount.
    by_amount: &'a dyn Fn(f64) -> f64,
}

impl Draw<'_> {
    /// G at each of the knots.
    fn shares(&self, risk: &TypicalRisk, threshold: f64) -> Result<Vec<f64>> {
        let sum_insured = risk.largest_loss;
        let rated = risk.on_curve(&self.shift)?;
        let start = rated.count_reaching(threshold.min(sum_insured));
        let mut parts = Vec::new();
        let (mut before, mut count) = (0.0, 0.0);
        for pair in KNOTS.windows(2).rev() {
            let amount = sum_insured * pair[0].midpoint(pair[1]);
            let ratio = rated.count_reaching(amount) / start;
            let tilted = if ratio < 1.0 { ratio.powf(self.gamma) } else { ratio };
            count += (self.by_amount)(amount) * (tilted - std::mem::replace(&mut before, tilted));
            parts.push(count * (pair[1] - pair[0]));
        }
        let mut losses = vec![0.0];
        parts.iter().rev().for_each(|part| losses.push(losses[losses.len() - 1] + part));
        Ok(losses.iter().map(|below| below / losses[parts.len()]).collect())
    }
}

impl HouseCurve {
    /// The curve of a risk of a size, for an account whose claims are not known. The band holds the share `level` of the
    /// segment's accounts.
    pub fn exposure_curve(&self, sum_insured: f64, threshold: f64, level: f64) -> Result<UpdatedCurve> {
        let (law, risk) = (self.law.factored()?, TypicalRisk::plain(USUAL_C, sum_insured));
        let mut random = stream(0, 0);
        let by_amount = |amount: f64| self.by_amount.at(amount);
        let mut curves = Vec::new();
        for _ in 0..DRAWS / 2 {
            let scores: [f64; 4] = std::array::from_fn(|_| random.sample(StandardNormal));
            for point in [scores, scores.map(|score| -score)].map(|scores| law.point(scores)) {
                let draw = Draw { shift: shift_to(point, 0.0), gamma: point[2].exp(), by_amount: &by_amount };
                curves.push(draw.shares(&risk, threshold)?);
            }
        }
        Ok(UpdatedCurve::through(&curves, sum_insured, level))
    }
}

impl UpdatedCurve {
    /// `level` is that of the band.
    pub(super) fn of(grid: &Grid, belief: &Belief, risk: &TypicalRisk, threshold: f64, level: f64) -> Result<Self> {
        let shares_under = |hypothesis: &Hypothesis| {
            let shift = grid.curves[hypothesis.curve].shift;
            let house = grid.house.as_deref().filter(|_| shift.is_learnt);
            let by_amount = |amount: f64| house.map_or(1.0, |house| house.factor_at(amount));
            Draw { shift, gamma: grid.tilts[hypothesis.tilt].gamma, by_amount: &by_amount }.shares(risk, threshold)
        };
        let curves = draws(belief).map(shares_under).collect::<Result<Vec<_>>>()?;
        Ok(Self::through(&curves, risk.largest_loss, level))
    }

    fn through(curves: &[Vec<f64>], sum_insured: f64, level: f64) -> Self {
        let point = |(position, retention): (usize, &f64)| {
            let shares = sorted(curves.iter().map(|curve| curve[position]));
            let lower = quantile(&shares, 0.5 - level / 2.0);
            let upper = quantile(&shares, 0.5 + level / 2.0);
            CurvePoint { retention: *retention, share: mean(&shares), lower, upper }
        };
        Self { sum_insured, points: KNOTS.iter().enumerate().map(point).collect() }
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
