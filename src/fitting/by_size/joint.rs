//! One likelihood over the claims above a threshold, with c or ln(g − 1) linear in the logarithm of the sum insured K.
//!
//! For Swiss Re's family, c = a + s·ln K. Twice the gain in log-likelihood over s = 0 is χ² with one degree of freedom if
//! size does not matter (Wilks, 1938).

use crate::curves::{CurveBySize, Family, Nudged, SizeLaw};
use crate::error::{Result, ensure};
use crate::fitting::likelihood::{Law, Theta, bounds};
use crate::fitting::{Sample, Tail, Weighting, maximum_likelihood};
use crate::numerics::Span;
use crate::numerics::elementary::ln_exprel;
use crate::numerics::gamma::chi_squared_tail;
use crate::numerics::jet::Jet;
use crate::numerics::linear::{Matrix, dot, square_root, times};
use crate::numerics::newton::{Bounds, Ending, inverse_curvature, maximise};
use crate::numerics::statistics::map_chunks;
use crate::progress::Progress;
use std::array::from_fn;

#[derive(Debug, Clone)]
pub struct JointFit {
    /// Above a threshold t, these are the curves of y = (x − t) / (1 − t).
    pub curves: CurveBySize,
    /// The change in c, or in ln(g − 1), for each unit of ln K.
    pub slope: f64,
    pub slope_error: Option<f64>,
    pub log_likelihood: f64,
    /// Twice the gain in log-likelihood over one curve for all sizes.
    pub likelihood_ratio: f64,
    /// The chance of so large a ratio if size did not matter.
    pub p_value: f64,
    pub ending: Ending,
    /// The curves with their parameters moved by [`Self::NUDGE`] standard errors in each independent direction.
    pub nudged: Vec<Nudged>,
}

impl JointFit {
    /// Small enough for a price to follow linearly, and far above rounding.
    pub const NUDGE: f64 = 1e-3;

    /// `family` is Swiss Re or MBBEFD.
    pub(super) fn of(
        sample: &Sample,
        weights: &[f64],
        family: Family,
        threshold: f64,
        progress: &Progress,
    ) -> Result<Self> {
        let flat = maximum_likelihood(family, &Tail::new(&sample.observations, weights, threshold)?);
        ensure!(flat.jet.value.is_finite(), "No {family} curve fits these claims.");
        let first = sample.first_above(threshold);
        let (claims, weights) = (&sample.observations[first..], &weights[first..]);
        let range = sample.range_of_sizes();
        let span = (range.high / range.low).ln();
        ensure!(span > 0.0, "Every claim has the same sum insured.");
        let (start, limits) = start_and_bounds(family, flat.point);
        let term = |[smallest, largest, beta]: [Jet<3>; 3], i: usize| {
            let claim = &claims[i];
            let here = smallest + (largest - smallest) * ((claim.sum_insured / range.low).ln() / span);
            let law =
                if family == Family::SwissRe { Law::new(family, [here, beta], 0.0) } else { Law::mbbefd(beta, here) };
            law.of_claim(claim, threshold) * weights[i]
        };
        let likelihood = |point: [f64; 3]| match progress.check() {
            Ok(()) => {
                map_chunks(claims.len(), |stretch| stretch.map(|i| term(Jet::variables(point), i)).sum::<Jet<3>>())
                    .into_iter()
                    .sum()
            }
            Err(_) => Jet::constant(f64::NAN),
        };
        let best = maximise(&likelihood, start, limits);
        progress.check()?;
        ensure!(best.ending != Ending::Stalled, "The joint fit over all sizes did not converge.");

        let curves_at = |point| curves(family, range, point);
        let inverse = inverse_curvature(&best.jet, limits.map(|[low, high]| low < high), 0.0)
            .filter(|_| best.ending == Ending::Converged);
        let covariance = inverse.map(|inverse| match sample.weighting {
            Weighting::PerClaim => inverse,
            Weighting::ByAmount => (0..claims.len()).fold([[0.0; 3]; 3], |sum: Matrix<3>, i| {
                let influence = times(&inverse, &term(Jet::variables(best.point), i).gradient);
                from_fn(|a| from_fn(|b| sum[a][b] + influence[a] * influence[b]))
            }),
        });
        let along_slope = [-1.0 / span, 1.0 / span, 0.0];
        let slope_variance = |matrix: Matrix<3>| dot(&along_slope, &times(&matrix, &along_slope));
        // Weights by amount inflate the ratio by as much as they inflate the slope's variance.
        let inflation =
            covariance.zip(inverse).map_or(1.0, |(robust, plain)| slope_variance(robust) / slope_variance(plain));
        let likelihood_ratio = (2.0 * (best.jet.value - flat.jet.value) / inflation).max(0.0);
        let directions = covariance.map(|matrix| square_root(matrix.as_flattened(), 3)).unwrap_or_default();
        let nudged = directions.iter().map(|step| curves_at(from_fn(|i| best.point[i] + Self::NUDGE * step[i])));
        Ok(Self {
            curves: curves_at(best.point),
            slope: dot(&along_slope, &best.point),
            slope_error: covariance.map(|matrix| slope_variance(matrix).sqrt()),
            log_likelihood: best.jet.value,
            likelihood_ratio,
            p_value: chi_squared_tail(1.0, likelihood_ratio),
            ending: best.ending,
            nudged: nudged.map(|curves| Nudged { curves, by: Self::NUDGE }).collect(),
        })
    }
}

/// The parameters are the value at the smallest risk, that at the largest, and ln b: bounds on them keep every curve
/// valid. They start at the fit of one curve to all sizes.
fn start_and_bounds(family: Family, flat: Theta) -> ([f64; 3], Bounds<3>) {
    match (family, flat) {
        (Family::SwissRe, [c, _]) => ([c, c, 0.0], [bounds(family)[0], bounds(family)[0], [0.0; 2]]),
        (_, [beta, ln_kappa]) => {
            let gamma = ln_kappa + ln_exprel(-beta);
            ([gamma, gamma, beta], [[-20.0, 300.0], [-20.0, 300.0], [-300.0, 300.0]])
        }
    }
}

fn curves(family: Family, range: Span, [smallest, largest, beta]: [f64; 3]) -> CurveBySize {
    let span = (range.high / range.low).ln();
    let level = smallest.midpoint(largest);
    let slope = (largest - smallest) / span;
    let law = if family == Family::SwissRe {
        SizeLaw::SwissRe { level, slope }
    } else {
        SizeLaw::Mbbefd { beta, level, slope }
    };
    CurveBySize { law, centre: range.low * (span / 2.0).exp(), range }
}
