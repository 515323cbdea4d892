//! The law of a cost under a belief: a mixture of gamma laws, one for each hypothesis.

use super::posterior::{Belief, Hypothesis};
use crate::numerics::gamma::gamma_probability;
use crate::numerics::search::root;
use std::collections::BTreeMap;

/// Hypotheses whose means lie within this logarithmic width are pooled. It narrows a range by less than 2%.
const POOLING: f64 = 0.08;

struct Part {
    weight: f64,
    mean: f64,
    shape: f64,
}

pub struct Mixture(Vec<Part>);

/// The relative variance of a cost whose mean at q = 1 is given, with a further relative deviation `drift`.
pub fn relative_variance(belief: &Belief, cost: impl Fn(&Hypothesis) -> f64, drift: f64) -> f64 {
    let mean = belief.mean(|hypothesis| hypothesis.level * cost(hypothesis));
    let square = |hypothesis: &Hypothesis| {
        (hypothesis.level * cost(hypothesis) / mean).powi(2) * (1.0 + hypothesis.shape.recip() + drift * drift)
    };
    if mean > 0.0 { belief.mean(square) - 1.0 } else { 0.0 }
}

impl Mixture {
    /// The distribution of a positive cost whose mean at q = 1 is given, with a further relative deviation `drift`.
    pub fn of(belief: &Belief, cost: impl Fn(&Hypothesis) -> f64, drift: f64) -> Self {
        let mut parts: BTreeMap<(u64, i32), Part> = BTreeMap::new();
        for hypothesis in &belief.0 {
            let mean = (hypothesis.level * cost(hypothesis)).max(f64::MIN_POSITIVE);
            let key = (hypothesis.shape.to_bits(), (mean.ln() / POOLING).floor() as i32);
            let shape = (hypothesis.shape.recip() + drift * drift).recip();
            let part = parts.entry(key).or_insert(Part { weight: 0.0, mean: 0.0, shape });
            part.weight += hypothesis.weight;
            part.mean += hypothesis.weight / part.weight * (mean - part.mean);
        }
        // The faintest parts cost as much time as the rest, and move no quantile that is shown.
        Self(parts.into_values().filter(|part| part.weight > 1e-6).collect())
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        let mean: f64 = self.0.iter().map(|part| part.weight * part.mean).sum();
        let excess = |ln_ratio: f64| {
            let cost = mean * ln_ratio.exp();
            let below = |part: &Part| gamma_probability(part.shape, part.shape * cost / part.mean);
            self.0.iter().map(|part| part.weight * below(part)).sum::<f64>() - probability
        };
        let found = root(&excess, -2.5, 1.5, 1e-4).or_else(|| root(&excess, -60.0, 10.0, 1e-4));
        found.map_or(0.0, |ln_ratio| mean * ln_ratio.exp())
    }
}
