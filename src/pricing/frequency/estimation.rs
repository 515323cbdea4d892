//! Fits a severity by maximum likelihood to claims that are truncated at a threshold u.
//!
//! A claim x adds ln f(x) − ln S(u). Where something else can also end it, with the hazard r(x), it adds
//! ln(f(x) + r(x)·S(x)) − ln S(u). A plain Pareto has the closed form α = n / Σ ln(x / u).

use super::{Severity, SeverityFamily};
use crate::error::{Result, ensure};
use crate::numerics::linear::{Matrix, dot, inverse, square_root};
use crate::numerics::search::{brent_minimum, nelder_mead};
use crate::numerics::statistics::{mean, standard_deviation};
use crate::progress::Progress;

/// Further than this from its start, a working parameter has taken its family to a limit.
const FURTHEST: f64 = 40.0;
/// The likelihood of the generalised Pareto has no maximum for ξ below −1.
const LEAST_XI: f64 = -0.95;
/// Where the profile's sizes explain the whole fall of the claims, α would go to 0.
const LEAST_ALPHA: f64 = 0.05;
/// The step of the central differences.
const STEP: f64 = 1e-3;

/// The first parameter, or its logarithm where it must be positive; and the logarithm of the second.
type Working = [f64; 2];

#[derive(Debug, Clone, PartialEq)]
pub struct SeverityFit {
    pub severity: Severity,
    pub log_likelihood: f64,
    pub converged: bool,
    /// The law with its parameters moved by [`Self::NUDGE`] standard errors in each independent direction.
    pub(super) nudged: Vec<Severity>,
}

impl SeverityFit {
    /// Small enough for a price to follow linearly, and far above rounding.
    pub(super) const NUDGE: f64 = 1e-3;

    pub fn aic(&self) -> f64 {
        2.0 * (self.severity.family.parameter_names().len() as f64 - self.log_likelihood)
    }
}

impl Severity {
    /// Fits a severity to claims that all exceed `min`.
    pub fn fit(family: SeverityFamily, claims: &[f64], min: f64, progress: &Progress) -> Result<SeverityFit> {
        Self::fit_beside(family, claims, &vec![1.0; claims.len()], min, None, progress)
    }

    /// Fits a severity where each claim counts so many `times`, and claims may also end with another hazard.
    pub(super) fn fit_beside(
        family: SeverityFamily,
        claims: &[f64],
        times: &[f64],
        min: f64,
        other_hazard: Option<&dyn Fn(f64) -> f64>,
        progress: &Progress,
    ) -> Result<SeverityFit> {
        let hazards = other_hazard.map(|hazard| claims.iter().map(|claim| hazard(*claim)).collect());
        let likelihood =
            Likelihood { family, claims, times, min, hazards, start: start(family, claims, times, min), progress };
        let (best, settled) = likelihood.maximum();
        let log_likelihood = -likelihood.cost(best);
        ensure!(log_likelihood.is_finite(), "No {family} severity fits these claims.");
        let covariance = likelihood.covariance(best);
        let directions = covariance.map(|matrix| square_root(matrix.as_flattened(), 2)).unwrap_or_default();
        let along = |step: &[f64], by: f64| [0, 1].map(|k| best[k] + by * step[k]);
        // At a true maximum, a standard error either way costs about a half.
        let is_peak = |step: &Vec<f64>| {
            let is_flat = |side: &f64| likelihood.cost(along(step, *side)) + log_likelihood < 0.05;
            step.iter().all(|error| error.abs() < 30.0) && ![-1.0, 1.0].iter().any(is_flat)
        };
        Ok(SeverityFit {
            severity: likelihood.law(best),
            log_likelihood,
            converged: settled && covariance.is_some() && directions.iter().all(is_peak),
            nudged: directions.iter().map(|step| likelihood.law(along(step, SeverityFit::NUDGE))).collect(),
        })
    }
}

fn start(family: SeverityFamily, claims: &[f64], times: &[f64], min: f64) -> Working {
    let logs: Vec<f64> = claims.iter().map(|claim| claim.ln()).collect();
    let size = mean(claims);
    match family {
        SeverityFamily::Pareto => [-(dot(times, &logs) / times.iter().sum::<f64>() - min.ln()).ln(), 0.0],
        SeverityFamily::GeneralisedPareto => [0.3, (0.7 * (size - min)).ln()],
        SeverityFamily::Lognormal => [mean(&logs), standard_deviation(&logs).max(0.01).ln()],
        SeverityFamily::Gamma | SeverityFamily::Weibull => [-0.3, size.ln()],
        SeverityFamily::InverseGaussian => [size.ln(); 2],
    }
}

struct Likelihood<'a> {
    family: SeverityFamily,
    claims: &'a [f64],
    times: &'a [f64],
    min: f64,
    /// The r of each claim.
    hazards: Option<Vec<f64>>,
    start: Working,
    progress: &'a Progress,
}

impl Likelihood<'_> {
    fn count(&self) -> f64 {
        self.times.iter().sum()
    }

    fn law(&self, [first, second]: Working) -> Severity {
        let first = if self.family.is_signed() { first } else { first.exp() };
        Severity { family: self.family, parameters: [first, second.exp()], min: self.min }
    }

    /// The negative log-likelihood; NaN out of bounds.
    fn cost(&self, at: Working) -> f64 {
        let is_inside = at.iter().zip(self.start).all(|(at, start)| (at - start).abs() < FURTHEST)
            && (self.family != SeverityFamily::GeneralisedPareto || at[0] > LEAST_XI);
        let law = self.law(at);
        let term = |position: usize, claim: &f64| match &self.hazards {
            Some(hazards) => {
                let ln_tail = law.ln_tail(*claim);
                ln_tail + ((law.ln_density(*claim) - ln_tail).exp() + hazards[position]).ln()
            }
            None => law.ln_density(*claim),
        };
        let terms =
            self.claims.iter().enumerate().map(|(position, claim)| self.times[position] * term(position, claim));
        let cost = self.count() * law.ln_tail(self.min) - self.progress.or_nan(|| terms.sum());
        if is_inside && cost.is_finite() { cost } else { f64::NAN }
    }

    /// The parameters of greatest likelihood, and whether the search settled.
    fn maximum(&self) -> (Working, bool) {
        match (self.family, &self.hazards) {
            (SeverityFamily::Pareto, None) => (self.start, true),
            (SeverityFamily::Pareto, Some(_)) => {
                // The other hazard can only lower α.
                let least = LEAST_ALPHA.ln().min(self.start[0] - 1.0);
                ([brent_minimum(&|first| self.cost([first, 0.0]), least, self.start[0], 9), 0.0], true)
            }
            _ => {
                let tolerance = 1e-11 * self.claims.len() as f64;
                let (best, settled) = nelder_mead(&|at| self.cost([at[0], at[1]]), &self.start, 0.4, tolerance);
                ([best[0], best[1]], settled)
            }
        }
    }

    /// The inverse of the observed information.
    fn covariance(&self, best: Working) -> Option<Matrix<2>> {
        let curvature = |i: usize, j: usize| {
            let moved = |along_i: f64, along_j: f64| {
                let mut at = best;
                at[i] += along_i * STEP;
                at[j] += along_j * STEP;
                self.cost(at)
            };
            (moved(1.0, 1.0) - moved(1.0, -1.0) - moved(-1.0, 1.0) + moved(-1.0, -1.0)) / (4.0 * STEP * STEP)
        };
        let of_alpha = |information: f64| (information > 0.0).then(|| [[1.0 / information, 0.0], [0.0; 2]]);
        match (self.family, &self.hazards) {
            (SeverityFamily::Pareto, None) => of_alpha(self.count()),
            (SeverityFamily::Pareto, Some(_)) => of_alpha(curvature(0, 0)),
            _ => inverse([[curvature(0, 0), curvature(0, 1)], [curvature(0, 1), curvature(1, 1)]]),
        }
    }
}
