//! The claims above a threshold t, as the terms of a likelihood in y = (x − t) / (1 − t).
//!
//! A partial loss adds ln f(y), one at its policy limit ln S(y), and a total loss ln P(y = 1). A claim that is seen only
//! above e subtracts ln S(e).

use super::Observation;
use crate::error::{Result, ensure};
use crate::notation::{counted, typed_percent};

/// No curve is fitted to fewer claims.
pub const LEAST_CLAIMS: usize = 5;
/// A tail of more claims than this is worth pooling.
pub(super) const LONG: usize = 400;

#[derive(Debug, Clone, Default)]
pub struct Points {
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
}

impl Points {
    fn push(&mut self, y: f64, weight: f64) {
        self.y.push(y);
        self.weights.push(weight);
    }

    /// One point for each sixteenth of an octave, at its weighted mean.
    fn pooled(&self) -> Self {
        const BINS: usize = 1024;
        let mut bins = vec![[0.0; 2]; BINS];
        for (y, weight) in self.y.iter().zip(&self.weights) {
            let bin = &mut bins[(((1f64.to_bits() - y.to_bits()) >> 48) as usize).min(BINS - 1)];
            *bin = [bin[0] + weight, bin[1] + weight * y];
        }
        let mut pooled = Self::default();
        bins.iter()
            .rev()
            .filter(|[weight, _]| *weight != 0.0)
            .for_each(|[weight, sum]| pooled.push(sum / weight, *weight));
        pooled
    }
}

#[derive(Debug, Clone, Default)]
pub struct Tail {
    pub threshold: f64,
    pub claims: usize,
    /// Partial losses: each adds ln f(y).
    pub partial: Points,
    /// Claims at their policy limit: each adds ln S(y).
    pub censored: Points,
    /// Deductibles and reporting thresholds above t: each takes away ln S(y).
    pub entries: Points,
    pub total_weight: f64,
    /// Σ weight and Σ weight·y over the partial losses.
    pub partial_sums: Sums,
}

impl Tail {
    /// The observations need not be sorted. Those of weight 0 are absent.
    pub fn new(observations: &[Observation], weights: &[f64], threshold: f64) -> Result<Self> {
        ensure!((0.0..1.0).contains(&threshold), "The threshold must be at least 0% and below 100%.");
        let room = observations.iter().filter(|claim| claim.rate > threshold).count();
        let partial = Points { y: Vec::with_capacity(room), weights: Vec::with_capacity(room) };
        let mut tail = Self { threshold, partial, ..Self::default() };
        for (claim, &weight) in
            observations.iter().zip(weights).filter(|(claim, w)| claim.rate > threshold && **w > 0.0)
        {
            let y = tail.scaled(claim.rate);
            tail.claims += 1;
            if claim.rate >= 1.0 {
                tail.total_weight += weight;
            } else if claim.censored {
                tail.censored.push(y, weight);
            } else {
                tail.partial.push(y, weight);
                tail.partial_sums.weight += weight;
                tail.partial_sums.weighted_y += weight * y;
            }
            if claim.entry > threshold {
                tail.entries.push(tail.scaled(claim.entry), weight);
            }
        }
        let above = || {
            if threshold > 0.0 {
                format!(" above the threshold of {}", typed_percent(threshold))
            } else {
                String::new()
            }
        };
        ensure!(
            tail.claims >= LEAST_CLAIMS,
            "Too few claims to fit a curve: {}{}, where at least {LEAST_CLAIMS} are needed.{}",
            counted(tail.claims, "claim"),
            above(),
            if threshold > 0.0 { " Lower the threshold." } else { "" }
        );
        ensure!(
            !tail.partial.y.is_empty(),
            "There are only total losses{}{}, so there is no curve to fit: it needs some partial losses.",
            if tail.censored.y.is_empty() { "" } else { " and claims at their policy limit" },
            above()
        );
        Ok(tail)
    }

    /// The y of a rate x.
    pub fn scaled(&self, rate: f64) -> f64 {
        (rate - self.threshold) / (1.0 - self.threshold)
    }

    /// A few hundred points with nearly the same likelihood, to search on before the exact climb.
    pub fn pooled(&self) -> Self {
        Self {
            partial: self.partial.pooled(),
            censored: self.censored.pooled(),
            entries: self.entries.pooled(),
            ..*self
        }
    }

    /// Pooling a long tail moves a price by far less than any two candidates differ.
    pub(super) fn pooled_if_long(self) -> Self {
        if self.claims > LONG { self.pooled() } else { self }
    }

    /// The geometric mean of the partial losses.
    pub fn typical(&self) -> f64 {
        (self.partial.y.iter().zip(&self.partial.weights).map(|(y, w)| w * y.ln()).sum::<f64>()
            / self.partial_sums.weight)
            .exp()
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Sums {
    pub weight: f64,
    pub weighted_y: f64,
}
