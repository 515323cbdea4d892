//! Views of how well a fit describes its claims.

use super::chances::{chance_of_exceeding, rate_exceeded_with};
use super::likelihood::{Theta, bounds, log_likelihood};
use super::{Estimate, Fit, Observation, Sample, Tail, delta};
use crate::curves::{ExposureCurve, Family};
use crate::error::Result;
use crate::numerics::Xy;
use crate::numerics::elementary::{evenly, ln_exprel};
use crate::numerics::linear::{dot, times};
use crate::numerics::newton::clamped;
use crate::numerics::random::stream;
use crate::numerics::statistics::sorted;
use crate::progress::Progress;

/// One fitted claim against the fit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Comparison {
    pub rate: f64,
    /// The rate that the fit puts at this claim's rank.
    pub fitted_rate: f64,
    /// The share of the fitted claims up to this one, and the fit's probability of that.
    pub probability: f64,
    pub fitted_probability: f64,
}

/// Some claims against the fit, by rising rate.
pub struct Comparisons {
    pub claims: Vec<Comparison>,
    /// The number of claims that they were ranked among.
    pub among: usize,
    /// Whether each rate is restated to what it would be at the same rank, had every claim been seen from the threshold.
    pub are_restated: bool,
}

/// The claims above the threshold: the largest fifty, and the rest thinned to a few hundred.
pub fn comparisons(sample: &Sample, estimate: &Estimate) -> Comparisons {
    let fitted = &sample.observations[sample.first_above(estimate.threshold)..];
    if fitted.iter().any(|claim| claim.entry > estimate.threshold) {
        return restated(fitted, estimate);
    }
    Comparisons { claims: as_observed(estimate), among: estimate.claims_fitted, are_restated: false }
}

/// The positions to show among some that rise to the largest claim.
fn shown(positions: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
    let (first, end, stride) = (positions.start, positions.end, positions.len().div_ceil(250).max(1));
    positions.filter(move |at| (at - first).is_multiple_of(stride) || at + 50 >= end)
}

/// Where claims enter above the threshold, the empirical curve lacks those below, and would make any fit look wrong. So
/// each claim is ranked by its chance of being exceeded, given that it was seen (Cox and Snell, JRSS B 30, 1968).
fn restated(fitted: &[Observation], estimate: &Estimate) -> Comparisons {
    /// More claims than this would take longer than a frame, and show no more.
    const MOST_RANKED: usize = 5000;
    let mut random = stream(0, 0);
    let taken = fitted.iter().rev().step_by(fitted.len().div_ceil(MOST_RANKED));
    let below = sorted(taken.map(|claim| 1.0 - chance_of_exceeding(claim, estimate, &mut random)));
    let compare = |rank: usize| {
        let probability = (rank as f64 + 0.5) / below.len() as f64;
        Comparison {
            rate: rate_exceeded_with(estimate, 1.0 - below[rank]),
            fitted_rate: rate_exceeded_with(estimate, 1.0 - probability),
            probability,
            fitted_probability: below[rank],
        }
    };
    Comparisons { claims: shown(0..below.len()).map(compare).collect(), among: below.len(), are_restated: true }
}

/// The partial losses, at their ranks on the empirical curve.
fn as_observed(estimate: &Estimate) -> Vec<Comparison> {
    let threshold = estimate.threshold;
    let tail = &estimate.tail;
    let steps: Vec<Xy> = estimate.body.steps().collect();
    let first = steps.partition_point(|[rate, _]| *rate <= threshold);
    let reaching = estimate.body.survival(threshold);
    shown(first..steps.len())
        .map(|i| {
            let rate = steps[i][0];
            let exceeding = steps[i][1].midpoint(steps[i - 1][1]) / reaching;
            Comparison {
                rate,
                fitted_rate: rate_exceeded_with(estimate, exceeding),
                probability: 1.0 - exceeding,
                fitted_probability: 1.0 - tail.survival((rate - threshold) / (1.0 - threshold)),
            }
        })
        .collect()
}

/// The total losses seen, and those that the fit expects among the same claims.
pub fn total_losses(sample: &Sample, estimate: &Estimate) -> (usize, f64) {
    let threshold = estimate.threshold;
    let fitted = &sample.observations[sample.first_above(threshold)..];
    let chance = estimate.tail.total_loss_probability();
    let reaching = |rate: f64| {
        if rate > threshold { estimate.tail.survival((rate - threshold) / (1.0 - threshold)).max(chance) } else { 1.0 }
    };
    // A claim cut off by its policy limit may have been total, unseen.
    let unseen = |rate: f64, censored: bool| if censored { chance / reaching(rate) } else { 0.0 };
    let expected: f64 =
        fitted.iter().map(|claim| chance / reaching(claim.entry) - unseen(claim.rate, claim.censored)).sum();
    (fitted.iter().filter(|claim| claim.rate >= 1.0).count(), if chance > 0.0 { expected.max(0.0) } else { 0.0 })
}

/// Akaike's criterion. A law without a mass at 1 has none when there are total losses: its likelihood is of another
/// kind.
pub fn aic(sample: &Sample, estimate: &Estimate) -> Option<f64> {
    let has_totals = sample.observations.last().is_some_and(|claim| claim.rate >= 1.0);
    let penalty = 2.0 * estimate.family.parameter_names().len() as f64;
    (estimate.family != Family::Pareto || !has_totals).then(|| penalty - 2.0 * estimate.log_likelihood())
}

/// The likelihood around an estimate, in parameters that users can read.
#[derive(Debug, Clone)]
pub struct Surface {
    pub axes: [&'static str; 2],
    pub estimate: Xy,
    /// The grid's two sides. The second has one value for a family with one parameter.
    pub grid: [Vec<f64>; 2],
    /// The fall in log-likelihood from the estimate, by second and then first parameter.
    pub fall: Vec<f64>,
    /// The bootstrap's estimates, if it ran.
    pub draws: Vec<Xy>,
}

pub fn surface(sample: &Sample, fit: &Fit, progress: &Progress) -> Result<Surface> {
    let estimate = &fit.estimate;
    let family = estimate.family;
    // For MBBEFD the second axis is ln(g − 1) = ln f(0) + ln exprel(−ln b).
    let shift = |beta: f64| if family == Family::Mbbefd { ln_exprel(-beta) } else { 0.0 };
    let shown = |[first, second]: Theta| [first, second + shift(first)];
    let axes = match family {
        Family::Mbbefd => ["ln b", "ln(g − 1)"],
        Family::SwissRe => ["c", ""],
        Family::Pareto | Family::CappedPareto => ["α", ""],
        Family::Lognormal => ["μ", "ln σ"],
        Family::Weibull => ["ln scale", "ln shape"],
    };
    let centre = shown(estimate.theta);
    let tilt = [[1.0, 0.0], [(shift(centre[0] + 1e-4) - shift(centre[0])) / 1e-4, 1.0]];
    let error = |k: usize| {
        delta::inverse_information(estimate)
            .map_or(1.0, |inverse| dot(&tilt[k], &times(&inverse, &tilt[k])).sqrt().min(10.0))
    };
    let side = |k: usize| {
        if axes[k].is_empty() {
            vec![0.0]
        } else {
            evenly(centre[k] - 3.5 * error(k), centre[k] + 3.5 * error(k), 61).collect()
        }
    };
    let mut grid = [side(0), side(1)];
    grid[0].retain(|first| (bounds(family)[0][0]..=bounds(family)[0][1]).contains(first));
    let tail = Tail::new(&sample.observations, &sample.weights, estimate.threshold)?;
    let mut fall = Vec::new();
    for second in &grid[1] {
        progress.check()?;
        fall.extend(grid[0].iter().map(|&first| {
            let theta = clamped([first, second - shift(first)], &bounds(family));
            if tail.claims <= 5000 {
                return estimate.log_likelihood() - log_likelihood(family, &tail, theta).value;
            }
            // With so many claims the surface is its own quadratic, as far as the eye can tell.
            let step = [theta[0] - estimate.theta[0], theta[1] - estimate.theta[1]];
            -dot(&step, &estimate.likelihood.gradient) - 0.5 * dot(&step, &times(&estimate.likelihood.hessian, &step))
        }));
    }
    Ok(Surface { axes, estimate: centre, grid, fall, draws: fit.draws.iter().map(|theta| shown(*theta)).collect() })
}
