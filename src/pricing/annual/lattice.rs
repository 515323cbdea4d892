//! A year's losses to one layer, on an even grid.

use super::discretise::{counts_at_edges, pool_adjacent_violators};
use crate::pricing::{ClaimModel, Layer};

/// Steps across a layer, at first and at most.
const FIRST_STEPS: usize = 256;
const MOST_STEPS: usize = 32_768;

/// The grid is refined until it adds less than this share to the variance.
const TOLERANCE: f64 = 1e-4;
/// The grid is refined until an annual deductible or limit spans this many steps.
const STEPS_TO_A_TERM: f64 = 32.0;
/// A year's mean loss needs no more steps than this.
const STEPS_TO_THE_MEAN: f64 = 20_000.0;

/// P(N = 0) for a count with this mean and contagion.
pub fn no_claim_probability(mean: f64, contagion: f64) -> f64 {
    if contagion > 0.0 { (-(contagion * mean).ln_1p() / contagion).exp() } else { (-mean).exp() }
}

/// The expected number of claims a year that cost the layer 0, 1, 2… steps. The mean loss is kept exactly.
#[derive(Debug, Clone, PartialEq)]
pub struct Lattice {
    pub step: f64,
    pub counts: Vec<f64>,
    pub contagion: f64,
    /// What the grid adds to Σ count·loss², as estimated from one twice as coarse.
    pub added_variance: f64,
}

impl Lattice {
    /// `finest` is the least amount that the annual terms tell apart; it may be infinite.
    pub fn of(model: &dyn ClaimModel, layer: Layer, finest: f64) -> Self {
        let mut steps = FIRST_STEPS;
        loop {
            let lattice = Self::with_steps(model, layer, steps);
            let too_long = (STEPS_TO_A_TERM * lattice.step / finest).min(1e6);
            let excess = (lattice.added_variance / (TOLERANCE * lattice.moment(2))).max(too_long * too_long);
            if excess > 1.0 && steps < MOST_STEPS {
                steps = (steps * (excess.sqrt().ceil() as usize).next_power_of_two()).min(MOST_STEPS);
            } else {
                return lattice;
            }
        }
    }

    /// `steps` is even. They span the layer, or as much of it as a claim can reach.
    pub fn with_steps(model: &dyn ClaimModel, layer: Layer, steps: usize) -> Self {
        let width = if model.largest() > layer.least_claim() { layer.pays(model.largest()) } else { layer.limit };
        let mut slices = model.slices(&layer.claims_costing_up_to(width, steps));
        pool_adjacent_violators(&mut slices);
        let step = width / steps as f64;
        let means = slices.iter().map(|slice| slice.max(0.0) / step);
        let counts: Vec<f64> = [0.0].into_iter().chain(counts_at_edges(means)).collect();
        // Doubling the step would spread the claims on odd points by one step each way, and quadruple the error.
        let added_variance = counts.iter().skip(1).step_by(2).sum::<f64>() * step * step / 3.0;
        Self { step, counts, contagion: model.contagion_in(layer), added_variance }
    }

    /// Σ count·loss^power.
    pub fn moment(&self, power: i32) -> f64 {
        self.counts.iter().enumerate().map(|(k, count)| count * (k as f64 * self.step).powi(power)).sum()
    }

    /// The variance of the annual loss on this grid.
    pub fn variance(&self) -> f64 {
        self.moment(2) + self.contagion * self.moment(1).powi(2)
    }

    /// The lattice with `factor` times as many claims.
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            counts: self.counts.iter().map(|count| count * factor).collect(),
            added_variance: self.added_variance * factor,
            ..*self
        }
    }

    /// The lattice with every claim costing `factor` times as much.
    pub fn dearer(self, factor: f64) -> Self {
        Self { step: self.step * factor, added_variance: self.added_variance * factor * factor, ..self }
    }

    /// Whether a step twice as long would hardly change the annual loss, as when hundreds of claims vary together.
    pub(super) fn is_needlessly_fine(&self) -> bool {
        self.counts.len() > 3
            && self.moment(1) > STEPS_TO_THE_MEAN * self.step
            && self.coarser().variance() < (1.0 + 0.1 * TOLERANCE) * self.variance()
    }

    /// The lattice on a step twice as long, with the same mean.
    pub(in crate::pricing) fn coarser(&self) -> Self {
        let at = |k: usize| self.counts.get(k).copied().unwrap_or(0.0);
        let counts = (0..=self.counts.len() / 2)
            .map(|k| if k == 0 { 0.0 } else { at(2 * k) + at(2 * k - 1).midpoint(at(2 * k + 1)) });
        Self { step: 2.0 * self.step, counts: counts.collect(), ..*self }
    }
}
