//! The empirical curve of censored and truncated claims, by the product limit (Kaplan and Meier, 1958).
//!
//! S(x) = Π (1 − d / n) over the sizes up to x, where d claims end at a size, of the n that had entered and not ended.

use crate::curves::LimitLaw;
use crate::numerics::statistics::sorted;

/// The product starts once so many claims have entered, as a first step on a few would shift all that follows.
const LEAST_AT_RISK: usize = 50;

#[derive(Debug, Clone, Copy)]
pub(super) struct Amount {
    pub size: f64,
    /// The claim would not have been listed below this amount.
    pub entry: f64,
    pub is_censored: bool,
}

#[derive(Debug, Clone, Copy)]
struct Step {
    size: f64,
    /// The share of the claims that are larger than this size.
    survival: f64,
    limited_mean: f64,
}

/// It speaks of the claims above `least`, as too little is known of the others.
#[derive(Debug)]
pub struct Survivors {
    pub least: f64,
    steps: Vec<Step>,
}

impl Survivors {
    /// `amounts` rise by size.
    pub(super) fn of(amounts: &[Amount]) -> Self {
        let entries = sorted(amounts.iter().map(|amount| amount.entry));
        let least = entries[(entries.len() / 2).min(LEAST_AT_RISK)];
        let passed = amounts.partition_point(|amount| amount.size < least);
        let mut steps = vec![Step { size: least, survival: 1.0, limited_mean: least }];
        let mut gone = passed;
        for equal in amounts[passed..].chunk_by(|a, b| a.size == b.size) {
            let size = equal[0].size;
            let last = steps[steps.len() - 1];
            let at_risk = entries.partition_point(|entry| *entry <= size) - gone;
            let ended = equal.iter().filter(|amount| !amount.is_censored).count();
            gone += equal.len();
            // Where all at risk end while others are still to enter, the product would stay at 0 (Lai and Ying, 1991).
            let is_gap = ended == at_risk && gone < amounts.len();
            steps.push(Step {
                size,
                survival: last.survival * if is_gap { 1.0 } else { 1.0 - ended as f64 / at_risk as f64 },
                limited_mean: last.limited_mean + last.survival * (size - last.size),
            });
        }
        Self { least, steps }
    }

    fn step(&self, amount: f64) -> Step {
        self.steps[self.steps.partition_point(|step| step.size <= amount).saturating_sub(1)]
    }

    pub fn survival(&self, amount: f64) -> f64 {
        self.step(amount).survival
    }

    pub fn limited_mean(&self, limit: f64) -> f64 {
        let step = self.step(limit);
        step.limited_mean + step.survival * (limit - step.size)
    }

    /// The widest gap to a law's survival function: Kolmogorov's distance.
    pub(super) fn distance(&self, law: &LimitLaw) -> f64 {
        let gap = |pair: &[Step]| {
            let fitted = law.survival_above(self.least, pair[1].size);
            (pair[0].survival - fitted).abs().max((pair[1].survival - fitted).abs())
        };
        self.steps.windows(2).map(gap).fold(0.0, f64::max)
    }
}
