//! A year's losses to one layer, on an even grid.

use crate::numerics::elementary::evenly;
use crate::pricing::{ClaimModel, Layer};

/// Steps across a layer, at first and at most.
const STEPS: [usize; 2] = [256, 32_768];

/// The grid is refined until it adds less than this share to the variance.
const TOLERANCE: f64 = 1e-4;
/// And until an annual deductible or limit spans this many steps.
const STEPS_TO_A_TERM: f64 = 32.0;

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
        let mut steps = STEPS[0];
        loop {
            let lattice = Self::with_steps(model, layer, steps);
            let too_long = (STEPS_TO_A_TERM * lattice.step / finest).min(1e6);
            let excess = (lattice.added_variance / (TOLERANCE * lattice.moment(2))).max(too_long * too_long);
            if excess > 1.0 && steps < STEPS[1] {
                steps = (steps * (excess.sqrt().ceil() as usize).next_power_of_two()).min(STEPS[1]);
            } else {
                return lattice;
            }
        }
    }

    /// `steps` is even. They span the layer, or as much of it as a claim can reach.
    pub fn with_steps(model: &dyn ClaimModel, layer: Layer, steps: usize) -> Self {
        let width = if model.largest() > layer.retention { layer.pays(model.largest()) } else { layer.limit };
        let mut slices = model.slices(&evenly(layer.retention, layer.retention + width, steps + 1).collect::<Vec<_>>());
        make_falling(&mut slices);
        let step = width / steps as f64;
        let above = |k: usize| slices.get(k).map_or(0.0, |slice| slice.max(0.0) / step);
        let counts: Vec<f64> =
            (0..=steps).map(|k| if k == 0 { 0.0 } else { (above(k - 1) - above(k)).max(0.0) }).collect();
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

    /// With `factor` times as many claims.
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            counts: self.counts.iter().map(|count| count * factor).collect(),
            added_variance: self.added_variance * factor,
            ..*self
        }
    }

    /// On a step twice as long, with the same mean.
    pub(in crate::pricing) fn coarser(&self) -> Self {
        let at = |k: usize| self.counts.get(k).copied().unwrap_or(0.0);
        let counts = (0..=self.counts.len() / 2)
            .map(|k| if k == 0 { 0.0 } else { at(2 * k) + at(2 * k - 1).midpoint(at(2 * k + 1)) });
        Self { step: 2.0 * self.step, counts: counts.collect(), ..*self }
    }
}

/// Averages each rising run with what precedes it. On slices this gives the curve's least concave majorant.
fn make_falling(slices: &mut [f64]) {
    let mut runs: Vec<(f64, usize)> = Vec::with_capacity(slices.len());
    for slice in slices.iter() {
        let mut sum = *slice;
        let mut length = 1;
        while let Some((before, count)) = runs.pop_if(|(before, count)| *before * (length as f64) < sum * *count as f64)
        {
            sum += before;
            length += count;
        }
        runs.push((sum, length));
    }
    let means = runs.into_iter().flat_map(|(sum, length)| std::iter::repeat_n(sum / length as f64, length));
    slices.iter_mut().zip(means).for_each(|(slice, mean)| *slice = mean);
}
