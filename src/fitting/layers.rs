//! The error of a curve in what users buy: the price of layers.
//!
//! In each fold a layer has the share a of the loss by the refitted candidate, b on the held-out claims and s on all. The
//! fold's score is the mean of ((a − b) / s)² over the layers, weighted by the held-out claims' mean rate.

use super::{Coverage, Sample};
use crate::curves::{ExposureCurve, Polyline};
use crate::numerics::Span;
use crate::numerics::statistics::{quantile, sorted};

/// The layers that are priced run from each of these to the next, and from the last to the whole value.
const RETENTIONS: [f64; 6] = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5];

/// Prices a row of layers, as shares of the expected loss relative to those of all the claims.
pub(super) struct Layers {
    edges: Vec<f64>,
    observed: Vec<f64>,
    /// Shares are of the loss above this rate: the claims of a listing say nothing of the loss below.
    pub base: f64,
    /// The mean rate of all the claims.
    mean: f64,
}

impl Layers {
    /// Layers that hardly any claim reaches are merged into the one below.
    pub fn of(sample: &Sample) -> Self {
        let is_listing = sample.coverage == Coverage::LargeLosses;
        let seen_from =
            if is_listing { quantile(&sorted(sample.observations.iter().map(|claim| claim.entry)), 0.25) } else { 0.0 };
        let mut edges: Vec<f64> =
            RETENTIONS.into_iter().filter(|d| *d >= seen_from && sample.claims_above(*d) >= 5).collect();
        if edges.is_empty() {
            edges.push(sample.observations[sample.claims() / 2].rate / 2.0);
        }
        edges.push(1.0);
        let mut layers = Self {
            observed: vec![1.0; edges.len() - 1],
            base: if is_listing { edges[0] } else { 0.0 },
            edges,
            mean: sample.empirical.mean(),
        };
        layers.observed = layers.prices(&*sample.empirical);
        layers
    }

    fn prices(&self, curve: &dyn ExposureCurve) -> Vec<f64> {
        let shares = self.edges.windows(2).map(|edge| curve.share_in(Span::new(edge[0], edge[1])));
        let above_base = curve.share_above(self.base).max(f64::EPSILON);
        shares.zip(&self.observed).map(|(share, observed)| share / above_base / observed).collect()
    }

    pub fn squared_error(&self, curve: &dyn ExposureCurve, truth: &Polyline) -> f64 {
        let pairs = self.prices(curve).into_iter().zip(self.prices(truth));
        pairs.map(|(price, truth)| (price - truth).powi(2)).sum::<f64>() / self.observed.len() as f64
    }

    /// Weighting a fold by its loss makes the true layer shares the best possible answer.
    pub fn score(&self, curve: &dyn ExposureCurve, held_out: &Polyline) -> f64 {
        held_out.mean() / self.mean * self.squared_error(curve, held_out)
    }
}
