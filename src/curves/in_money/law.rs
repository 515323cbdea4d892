//! The limited mean L(x) = E min(X, x) of a claim X (Bahnemann, Distributions for Actuaries, 2015). Its slope is P(X > x).
//!
//! | law | L(x) |
//! |---|---|
//! | Riebesell: doubling the limit adds z | x^w, with w = log₂(1 + z) (Mack and Fackler, 2003) |
//! | Mixed exponential | Σ wⱼ·μⱼ·(1 − e^(−x / μⱼ)) |
//! | Lognormal | e^(μ + σ²/2)·Φ(z − σ) + x·(1 − Φ(z)), with z = (ln x − μ) / σ |
//! | Pareto: P(X > x) = (θ / (θ + x))^α | θ·l·exprel((1 − α)·l), with l = ln(1 + x / θ) |
//! | Pareto above m: P(X > x) = (m / x)^α | m + m·l·exprel((1 − α)·l), with l = ln(x / m) |
//!
//! Riebesell's rule and a table give L only up to a factor.

use crate::error::{Result, ensure};
use crate::notation::typed;
use crate::numerics::Xy;
use crate::numerics::elementary::{exprel, ln_normal_cdf};
use crate::numerics::quadrature::falling_integral;
use serde::{Deserialize, Serialize};

/// The top of a policy without a limit. All that lies beyond is taken to lie there.
pub const NO_LIMIT: f64 = 1e15;

/// A factor that is printed to two decimals may miss concavity by this much.
const ROUNDING: f64 = 0.005;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "law", rename_all = "snake_case")]
pub enum LimitLaw {
    Riebesell {
        z: f64,
    },
    MixedExponential {
        means: Vec<f64>,
        weights: Vec<f64>,
    },
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Pareto {
        alpha: f64,
        scale: f64,
    },
    ParetoAbove {
        alpha: f64,
        min: f64,
    },
    /// Limits with their factors, joined from 0 by straight lines.
    Table {
        points: Vec<Xy>,
    },
}

impl LimitLaw {
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Riebesell { z } => {
                ensure!(*z > 0.0 && *z < 1.0, "Riebesell's z must lie between 0% and 100%.");
            }
            Self::MixedExponential { means, weights } => {
                ensure!(
                    !means.is_empty() && means.len() == weights.len(),
                    "A mixed exponential needs one weight for each mean."
                );
                ensure!(
                    means.iter().all(|mean| *mean > 0.0) && weights.iter().all(|weight| *weight >= 0.0),
                    "A mixed exponential needs positive means, and no negative weight."
                );
                ensure!(
                    (weights.iter().sum::<f64>() - 1.0).abs() < 1e-3,
                    "The weights of a mixed exponential must add up to 100%."
                );
            }
            Self::Lognormal { mu, sigma } => {
                ensure!(
                    mu.abs() < 100.0 && *sigma > 0.0 && *sigma < 20.0,
                    "A lognormal needs a σ between 0 and 20, and a μ between -100 and 100."
                );
            }
            Self::Pareto { alpha, scale: size } | Self::ParetoAbove { alpha, min: size } => {
                ensure!(*alpha > 0.0 && *size > 0.0, "A Pareto needs a positive α and a positive amount.");
            }
            Self::Table { points } => {
                ensure!(points.len() >= 2, "A table of factors needs at least two limits.");
                let faults = Self::table_faults(points);
                ensure!(
                    faults.is_empty(),
                    "{}",
                    faults.into_iter().map(|(_, fault)| fault).collect::<Vec<_>>().join(" ")
                );
            }
        }
        Ok(())
    }

    /// Each point at which a table is not rising and concave, with its position.
    pub fn table_faults(points: &[Xy]) -> Vec<(usize, String)> {
        let fault = |position: usize| {
            let [limit, factor] = points[position];
            let [low, least] = position.checked_sub(1).map_or([0.0; 2], |before| points[before]);
            let on_chord =
                points.get(position + 1).map(|[high, most]| least + (most - least) * (limit - low) / (high - low));
            let cause = match on_chord {
                _ if limit <= low => "the limit does not rise",
                _ if factor < least || factor <= 0.0 => "the factor falls",
                Some(on_chord) if factor < on_chord - ROUNDING => {
                    "the next stretch costs more for each unit of cover, so the curve is not concave"
                }
                _ => return None,
            };
            Some((position, format!("At a limit of {}, {cause}.", typed(limit))))
        };
        (0..points.len()).filter_map(fault).collect()
    }

    /// The limited mean L(x): the expected claim, capped at x.
    pub fn limited_mean(&self, x: f64) -> f64 {
        if x <= 0.0 {
            return 0.0;
        }
        let pareto = |alpha: f64, span: f64| span * exprel((1.0 - alpha) * span);
        match *self {
            Self::Riebesell { z } => x.powf((1.0 + z).log2()),
            Self::MixedExponential { ref means, ref weights } => {
                means.iter().zip(weights).map(|(mean, weight)| -weight * mean * (-x / mean).exp_m1()).sum()
            }
            Self::Lognormal { mu, sigma } => {
                let z = (x.ln() - mu) / sigma;
                (mu + sigma * sigma / 2.0 + ln_normal_cdf(z - sigma)).exp() + x * ln_normal_cdf(-z).exp()
            }
            Self::Pareto { alpha, scale } => scale * pareto(alpha, (x / scale).ln_1p()),
            Self::ParetoAbove { alpha, min } => x.min(min) + min * pareto(alpha, (x / min).ln().max(0.0)),
            Self::Table { ref points } => {
                let stretch = Stretch::around(points, x);
                stretch.from[1] + stretch.slope() * (x.min(stretch.to[0]) - stretch.from[0])
            }
        }
    }

    /// L′(x), from the right.
    pub fn survival(&self, x: f64) -> f64 {
        match *self {
            Self::Riebesell { z } => {
                let power = (1.0 + z).log2();
                power * x.powf(power - 1.0)
            }
            Self::MixedExponential { ref means, ref weights } => {
                means.iter().zip(weights).map(|(mean, weight)| weight * (-x / mean).exp()).sum()
            }
            Self::Lognormal { mu, sigma } => ln_normal_cdf((mu - x.ln()) / sigma).exp(),
            Self::Pareto { alpha, scale } => (1.0 + x / scale).powf(-alpha),
            Self::ParetoAbove { alpha, min } => (x / min).max(1.0).powf(-alpha),
            Self::Table { ref points } => Stretch::around(points, x).slope(),
        }
    }

    /// P(X > x), for the claims above `least`.
    pub fn survival_above(&self, least: f64, x: f64) -> f64 {
        (self.survival(x) / self.survival(least)).min(1.0)
    }

    /// L(limit) / L(base), for the claims above `least`.
    pub fn factor(&self, least: f64, base: f64, limit: f64) -> f64 {
        // Far out in the tail, the differences of L would be all rounding.
        if least > 0.0 && least * self.survival(least) < 1e-6 * self.limited_mean(least) {
            let survival = |x: f64| self.survival_above(least, x);
            let mean = |limit: f64| limit.min(least) + falling_integral(&survival, least, limit.max(least));
            return mean(limit) / mean(base);
        }
        let lacking = if least > 0.0 { self.limited_mean(least) - least * self.survival(least) } else { 0.0 };
        (self.limited_mean(limit) - lacking) / (self.limited_mean(base) - lacking)
    }

    /// The survival function without a table's steps. It is a Pareto between the middles of the stretches, and beyond
    /// the first and the last.
    pub fn smooth_survival(&self, x: f64) -> f64 {
        let Self::Table { points } = self else { return self.survival(x) };
        let middle = |position: usize| {
            let stretch = Stretch::up_to(points, position);
            [stretch.middle(), stretch.slope().max(f64::MIN_POSITIVE)]
        };
        let next = (1..points.len() - 1).find(|position| middle(*position)[0] > x).unwrap_or(points.len() - 1);
        let [low, high] = [middle(next - 1), middle(next)];
        low[1] * (x / low[0]).powf(((high[1] / low[1]).ln() / (high[0] / low[0]).ln()).min(0.0))
    }

    /// L at the top of a policy, which may have no limit.
    pub fn up_to(&self, top: f64) -> f64 {
        self.mean().filter(|_| top >= NO_LIMIT).unwrap_or_else(|| self.limited_mean(top))
    }

    /// L(∞), if it is finite and known.
    pub fn mean(&self) -> Option<f64> {
        match *self {
            Self::Riebesell { .. } | Self::Table { .. } => None,
            Self::MixedExponential { ref means, ref weights } => Some(crate::numerics::linear::dot(means, weights)),
            Self::Lognormal { mu, sigma } => Some((mu + sigma * sigma / 2.0).exp()),
            Self::Pareto { alpha, scale } => (alpha > 1.0).then(|| scale / (alpha - 1.0)),
            Self::ParetoAbove { alpha, min } => (alpha > 1.0).then(|| min * alpha / (alpha - 1.0)),
        }
    }

    /// Riebesell's rule has none, so it suits any currency and any year.
    pub fn has_amounts(&self) -> bool {
        !matches!(self, Self::Riebesell { .. })
    }

    /// The highest limit that it speaks of.
    pub fn reach(&self) -> f64 {
        match self {
            Self::Table { points } => points.last().map_or(0.0, |last| last[0]),
            _ => f64::INFINITY,
        }
    }

    /// The law with every claim multiplied by k, which turns L(x) into k·L(x / k).
    pub fn inflated(&self, k: f64) -> Self {
        match *self {
            Self::Riebesell { z } => Self::Riebesell { z },
            Self::MixedExponential { ref means, ref weights } => {
                Self::MixedExponential { means: means.iter().map(|mean| k * mean).collect(), weights: weights.clone() }
            }
            Self::Lognormal { mu, sigma } => Self::Lognormal { mu: mu + k.ln(), sigma },
            Self::Pareto { alpha, scale } => Self::Pareto { alpha, scale: k * scale },
            Self::ParetoAbove { alpha, min } => Self::ParetoAbove { alpha, min: k * min },
            Self::Table { ref points } => {
                Self::Table { points: points.iter().map(|[limit, factor]| [k * limit, *factor]).collect() }
            }
        }
    }
}

/// The part of a curve between two points of a table.
struct Stretch {
    from: Xy,
    to: Xy,
}

impl Stretch {
    fn up_to(points: &[Xy], position: usize) -> Self {
        Self { from: position.checked_sub(1).map_or([0.0; 2], |before| points[before]), to: points[position] }
    }

    fn around(points: &[Xy], x: f64) -> Self {
        Self::up_to(points, points.partition_point(|point| point[0] <= x).min(points.len() - 1))
    }

    fn slope(&self) -> f64 {
        (self.to[1] - self.from[1]) / (self.to[0] - self.from[0])
    }

    /// About where a falling survival function has the stretch's mean.
    fn middle(&self) -> f64 {
        (self.from[0].max(self.to[0] / 10.0) * self.to[0]).sqrt()
    }
}
