//! The curve of the claims of like size: a kernel estimate (Nadaraya, 1964; Watson, 1964).
//!
//! At a sum insured K, a claim on a risk of Kᵢ has its weight times exp(−½·(ln(Kᵢ / K) / h)²). The weighted claims give
//! the empirical curve up to the threshold, and an MBBEFD above it. That is done at some sizes, and interpolated between.
//!
//! The MBBEFD is fitted by least squares, which follows the price of layers. By likelihood it follows the many claims
//! just above the threshold, and made the top layers of real fire and marine claims a tenth too cheap.

use crate::curves::{Curve, CurveBySize, Family, Node, Polyline, Spliced};
use crate::error::Result;
use crate::fitting::{Estimate, Method, Sample, Tail};
use crate::numerics::elementary::evenly;
use crate::numerics::statistics::{quantile, sorted, standard_deviation};
use crate::progress::Progress;
use std::sync::Arc;

/// The number of sizes at which a curve is fitted.
const NODES: usize = 17;
/// This share of the claims lies beyond each of the outer nodes, so that one stray sum insured cannot stretch them.
const BEYOND_THE_NODES: f64 = 0.005;
/// Where claims are sparse, the kernel is widened until it holds the weight of this many.
const LEAST_CLAIMS: f64 = 100.0;
/// Where the weight of fewer claims than this exceeds the threshold, a node's own tail is fitted above a lower one.
const LEAST_ABOVE: f64 = 12.0;
/// Under a tail from elsewhere the threshold stays, and the kernel is widened until it holds this many claims above it.
const LEAST_ABOVE_A_FIXED_THRESHOLD: f64 = 3.0;
const WIDENING: f64 = 1.1;
/// So many widenings take any kernel across all sizes.
const MOST_WIDENINGS: usize = 100;
/// A smaller weight is taken as none, as sums of weights would lose it in their rounding.
const LEAST_WEIGHT: f64 = 1e-6;

/// Whether each node has a tail of its own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Tails {
    Own,
    Given,
}

/// The claims around one node.
struct Kernel {
    ln_size: f64,
    /// The h of the formula.
    width: f64,
    threshold: f64,
}

impl Kernel {
    fn at(&self, ln_size: f64) -> f64 {
        let weight = (-0.5 * ((ln_size - self.ln_size) / self.width).powi(2)).exp();
        if weight < LEAST_WEIGHT { 0.0 } else { weight }
    }

    /// Widens it until it holds `least` of some claims, or half of them.
    fn widen(&mut self, ln_sizes: &[f64], least: f64) {
        for _ in 0..MOST_WIDENINGS {
            if ln_sizes.iter().map(|size| self.at(*size)).sum::<f64>() >= least.min(ln_sizes.len() as f64 / 2.0) {
                return;
            }
            self.width *= WIDENING;
        }
    }

    /// Lowers its threshold until enough claims exceed it, and a partial loss is among them.
    fn lower_threshold(&mut self, sample: &Sample, ln_sizes: &[f64]) {
        let mut partial = 0.0;
        let mut from_the_top = sample.observations.iter().zip(ln_sizes).rev();
        let last = from_the_top.find(|(claim, size)| {
            partial += if claim.rate < 1.0 && !claim.censored { self.at(**size) } else { 0.0 };
            partial >= LEAST_ABOVE
        });
        let next = last.and_then(|(last, _)| from_the_top.find(|(claim, _)| claim.rate < last.rate));
        self.threshold = self.threshold.min(next.map_or(0.0, |(claim, _)| claim.rate));
    }
}

/// The kernels of a sample. They follow from its claims without their weights, so that a refit keeps them.
pub(super) struct Neighbourhoods<'a> {
    sample: &'a Sample,
    ln_sizes: Vec<f64>,
    kernels: Vec<Kernel>,
}

impl<'a> Neighbourhoods<'a> {
    /// `width` is h in standard deviations of ln K. The sums insured must not all be the same.
    pub fn of(sample: &'a Sample, width: f64, threshold: f64, tails: Tails) -> Self {
        let ln_sizes: Vec<f64> = sample.observations.iter().map(|claim| claim.sum_insured.ln()).collect();
        let width = width * standard_deviation(&ln_sizes);
        let above = &ln_sizes[sample.first_above(threshold)..];
        let kernel = |ln_size: f64| {
            let mut kernel = Kernel { ln_size, width, threshold };
            kernel.widen(&ln_sizes, LEAST_CLAIMS);
            match tails {
                Tails::Own => kernel.lower_threshold(sample, &ln_sizes),
                Tails::Given => kernel.widen(above, LEAST_ABOVE_A_FIXED_THRESHOLD),
            }
            kernel
        };
        let rising = sorted(ln_sizes.iter().copied());
        let [low, high] = [BEYOND_THE_NODES, 1.0 - BEYOND_THE_NODES].map(|share| quantile(&rising, share));
        let mut nodes: Vec<f64> = evenly(low, high, NODES).collect();
        nodes.dedup_by(|next, kept| *next - *kept < 1e-6);
        let kernels = nodes.into_iter().map(kernel).collect();
        Self { sample, ln_sizes, kernels }
    }

    /// The curves, each with an MBBEFD fitted to the claims of like size.
    pub fn with_own_tails(&self, weights: &[f64], progress: &Progress) -> Result<CurveBySize> {
        self.curves(weights, progress, |kernel, weights, body| {
            let tail = Tail::new(&self.sample.observations, weights, kernel.threshold)?.pooled_if_long();
            Ok(Estimate::of(&tail, body, Family::Mbbefd, Method::LeastSquares, None)?.curve)
        })
    }

    /// The curves, each with the tail that `tail_at` gives for its sum insured.
    pub fn with_tails(
        &self,
        weights: &[f64],
        tail_at: impl Fn(f64) -> Result<Curve>,
        progress: &Progress,
    ) -> Result<CurveBySize> {
        self.curves(weights, progress, |kernel, _, body| {
            Ok(Arc::new(Spliced::new(body, kernel.threshold, tail_at(kernel.ln_size.exp())?)))
        })
    }

    /// `curve_of` gets a node's kernel, its weights of the claims, and their empirical curve.
    fn curves(
        &self,
        weights: &[f64],
        progress: &Progress,
        curve_of: impl Fn(&Kernel, &[f64], Arc<Polyline>) -> Result<Curve>,
    ) -> Result<CurveBySize> {
        let node = |kernel: &Kernel| {
            progress.check()?;
            let near: Vec<f64> =
                weights.iter().zip(&self.ln_sizes).map(|(weight, size)| weight * kernel.at(*size)).collect();
            let body = Arc::new(self.sample.product_limit(&near).curve().coarsened());
            Ok(Node { sum_insured: kernel.ln_size.exp(), curve: curve_of(kernel, &near, body)? })
        };
        Ok(CurveBySize::through(self.kernels.iter().map(node).collect::<Result<_>>()?))
    }
}
