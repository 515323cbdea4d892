//! The delta method (van der Vaart, Asymptotic Statistics, chapter 3).
//!
//! With θ the parameters and I their observed information, Var G = ∇Gᵀ·I⁻¹·∇G. Above a threshold G = A + (1 − A)·H, and
//! A is an estimate too. Claim i moves A by ΔAᵢ and θ by Δθᵢ, so Var G = Σ [(1 − H)·ΔAᵢ + (1 − A)·∇Hᵀ·Δθᵢ]².

use super::likelihood::{Law, Theta, bounds, parameters};
use super::uncertainty::KNOTS;
use super::{Estimate, Sample, Sensitivity, Weighting};
use crate::curves::ExposureCurve;
use crate::numerics::jet::Jet;
use crate::numerics::linear::{Matrix, dot, times};
use crate::numerics::newton::inverse_curvature;
use rayon::prelude::*;
use std::array::from_fn;

pub struct Delta {
    /// The covariance of G at the knots, row-major.
    pub covariance: Vec<f64>,
    pub parameter_covariance: Vec<Vec<f64>>,
}

/// The derivatives in θ of each of several values, by central differences.
fn gradients(theta: Theta, values: impl Fn(Theta) -> Option<Vec<f64>>) -> Option<Vec<Theta>> {
    /// The step is about the cube root of the rounding error, which suits central differences.
    const STEP: f64 = 1e-5;
    let moved = |which: usize, by: f64| values(from_fn(|i| theta[i] + if i == which { by } else { 0.0 }));
    let a = moved(0, STEP)?;
    let b = moved(0, -STEP)?;
    let c = moved(1, STEP)?;
    let d = moved(1, -STEP)?;
    Some((0..a.len()).map(|k| [(a[k] - b[k]) / (2.0 * STEP), (c[k] - d[k]) / (2.0 * STEP)]).collect())
}

/// The inverse of the observed information.
pub fn inverse_information(estimate: &Estimate) -> Option<Matrix<2>> {
    inverse_curvature(&estimate.likelihood, bounds(estimate.family).map(|[low, high]| low < high), 0.0)
}

/// The standard error of the logarithm of the fitted law's mean.
pub fn log_mean_error(estimate: &Estimate) -> Option<f64> {
    let Estimate { family, threshold, theta, .. } = *estimate;
    let log_mean = |theta| Some(vec![family.tail(&parameters(family, theta), threshold).ok()?.mean().ln()]);
    let slope = gradients(theta, log_mean)?[0];
    Some(dot(&slope, &times(&inverse_information(estimate)?, &slope)).sqrt())
}

/// The covariances of an estimate by the delta method, or `None` where the information is singular.
pub fn delta(sample: &Sample, estimate: &Estimate) -> Option<Delta> {
    let Estimate { family, threshold, theta, .. } = *estimate;
    let inverse = inverse_information(estimate)?;
    let size = KNOTS.len();
    let body_knots = KNOTS.partition_point(|d| *d <= threshold);
    let scaled: Vec<f64> = KNOTS[body_knots..].iter().map(|d| (d - threshold) / (1.0 - threshold)).collect();
    let slopes = gradients(theta, |theta| {
        let tail = family.tail(&parameters(family, theta), threshold).ok()?;
        Some(scaled.iter().map(|y| tail.retained_share(*y)).collect())
    })?;

    // Above the threshold G moves with (A, θ). `joint` is their covariance, and `cross` theirs with each knot below.
    let mut joint = [[0.0; 3]; 3];
    let mut cross = vec![[0.0; 3]; size];
    let mut of_theta = inverse;
    if threshold > 0.0 || sample.weighting == Weighting::ByAmount {
        let first = sample.first_above(threshold);
        let influences = influences(sample, estimate, &inverse);
        of_theta = from_fn(|i| from_fn(|j| influences.iter().map(|claim| claim[i] * claim[j]).sum()));
        if threshold > 0.0 {
            let variation = sample.variation();
            let at_threshold = Sensitivity::at(threshold).terms();
            for (k, [one, two]) in
                variation.covariance_with(sample.weighted(), first, &influences).into_iter().enumerate()
            {
                cross[k] = [
                    at_threshold.iter().map(|(l, weight)| weight * variation.covariance[k * size + l]).sum(),
                    one,
                    two,
                ];
            }
            joint[0] = from_fn(|i| at_threshold.iter().map(|(k, weight)| weight * cross[*k][i]).sum());
        }
    }
    for i in 0..2 {
        joint[i + 1] = [joint[0][i + 1], of_theta[i][0], of_theta[i][1]];
    }

    let above = 1.0 - estimate.body.retained_share(threshold);
    let loadings: Vec<[f64; 3]> = scaled
        .iter()
        .zip(&slopes)
        .map(|(y, slope)| [1.0 - estimate.tail.retained_share(*y), above * slope[0], above * slope[1]])
        .collect();
    for (k, loading) in loadings.iter().enumerate() {
        cross[body_knots + k] = times(&joint, loading);
    }
    let entry = |low: usize, high: usize| match high.checked_sub(body_knots) {
        Some(on_tail) => dot(&cross[low], &loadings[on_tail]),
        None if threshold > 0.0 => sample.variation().covariance[low * size + high],
        None => 0.0,
    };
    let covariance: Vec<f64> = (0..size).flat_map(|k| (0..size).map(move |l| entry(k.min(l), k.max(l)))).collect();
    let natural = gradients(theta, |theta| Some(parameters(family, theta)))?;
    // Weights by amount are not counts of claims, so for them only the sum of squared influences is valid.
    let spread = if sample.weighting == Weighting::ByAmount { of_theta } else { inverse };
    let parameter_covariance =
        natural.iter().map(|a| natural.iter().map(|b| dot(a, &times(&spread, b))).collect()).collect();
    covariance.iter().all(|cell| cell.is_finite()).then_some(Delta { covariance, parameter_covariance })
}

/// How each claim above the threshold moves θ: the inverse information times its weighted score.
fn influences(sample: &Sample, estimate: &Estimate, inverse: &Matrix<2>) -> Vec<Theta> {
    let Estimate { family, threshold, theta, .. } = *estimate;
    let first = sample.first_above(threshold);
    let law = Law::new(family, Jet::variables(theta), threshold);
    let influence = |i: usize| {
        times(inverse, &law.of_claim(&sample.observations[i], threshold).gradient).map(|x| x * sample.weights[i])
    };
    (first..sample.claims()).into_par_iter().with_min_len(1 << 13).map(influence).collect()
}
