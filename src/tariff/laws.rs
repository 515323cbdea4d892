//! The families of a tariff: their deviances, likelihoods and distribution functions.
//!
//! For the variance μ^p, the unit deviance is 2·∫ (y − t) / t^p dt from μ to y. Tweedie's density comes from Dunn and
//! Smyth's series (Statistics and Computing 15, 2005).

use super::derivatives::Local;
use crate::choice::choice;
use crate::numerics::elementary::softplus;
use crate::numerics::gamma::gamma_probability;
use crate::numerics::search::brent_minimum;
use crate::numerics::statistics::map_chunks;
use statrs::function::factorial::ln_factorial;
use statrs::function::gamma::ln_gamma;
use statrs::function::logistic::logistic;

/// This many terms of Dunn and Smyth's series are tabulated. Its largest term is among the first 2,000.
const TABULATED_TERMS: usize = 4096;

choice! {
    pub enum Family {
        Tweedie = "tweedie", "Tweedie";
        Poisson = "poisson", "Poisson";
        NegativeBinomial = "negative-binomial", "Negative binomial";
        Zip = "zip", "Zero-inflated Poisson";
        Zinb = "zinb", "Zero-inflated negative binomial";
        Gamma = "gamma", "Gamma";
        Lognormal = "lognormal", "Lognormal";
        Logistic = "logistic", "Logistic";
    }
}

choice! {
    pub enum Response {
        Cost = "cost", "Pure premium";
        Count = "count", "Claim frequency";
        MeanCost = "mean-cost", "Mean cost";
        Occurrence = "occurrence", "Occurrence";
    }
}

impl Response {
    /// Whether it is an amount, and so has a dispersion to estimate.
    pub fn is_amount(self) -> bool {
        matches!(self, Self::Cost | Self::MeanCost)
    }
}

impl Family {
    pub fn response(self) -> Response {
        match self {
            Self::Tweedie => Response::Cost,
            Self::Gamma | Self::Lognormal => Response::MeanCost,
            Self::Poisson | Self::NegativeBinomial | Self::Zip | Self::Zinb => Response::Count,
            Self::Logistic => Response::Occurrence,
        }
    }

    pub fn is_inflated(self) -> bool {
        matches!(self, Self::Zip | Self::Zinb)
    }

    pub fn has_theta(self) -> bool {
        matches!(self, Self::NegativeBinomial | Self::Zinb)
    }
}

/// The unit deviance for the variance μ^power, from 1 to 2.
pub fn unit_deviance(y: f64, mean: f64, power: f64) -> f64 {
    let ratio = y / mean;
    2.0 * match power {
        1.0 => mean - y + if y > 0.0 { y * ratio.ln() } else { 0.0 },
        2.0 => ratio - 1.0 - ratio.ln(),
        _ if y == 0.0 => mean.powf(2.0 - power) / (2.0 - power),
        _ => {
            mean.powf(2.0 - power)
                * ((ratio - ratio.powf(2.0 - power)) / (power - 1.0) + (1.0 - ratio.powf(2.0 - power)) / (2.0 - power))
        }
    }
    .max(0.0)
}

/// Half the same deviance but for a constant, as a function of ln μ.
#[inline]
pub(super) fn half_deviance(y: f64, weight: f64, ln_mean: f64, power: f64) -> Local<1> {
    let own = weight * ((2.0 - power) * ln_mean).exp();
    let observed = if y == 0.0 || power == 1.0 { weight * y } else { weight * y * ((1.0 - power) * ln_mean).exp() };
    let value = match power {
        1.0 => own - observed * ln_mean,
        2.0 => own * ln_mean + observed,
        _ => own / (2.0 - power) + observed / (power - 1.0),
    };
    Local { value, gradient: [own - observed], hessian: [[(2.0 - power) * own + (power - 1.0) * observed]] }
}

/// −ln P(y) for a y of 0 or 1, as a function of the log odds of a 1.
pub(super) fn occurrence_cost(y: f64, ln_odds: f64) -> Local<1> {
    let chance = logistic(ln_odds);
    Local { value: softplus(ln_odds) - y * ln_odds, gradient: [chance - y], hessian: [[chance * (1.0 - chance)]] }
}

/// One row's part in a fit's statistics, before its weight.
pub(super) struct RowFit {
    pub deviance: f64,
    /// (y − μ)² / V(μ).
    pub pearson: f64,
    /// Fisher's, on the linear predictor.
    pub information: f64,
}

impl RowFit {
    /// `linear` includes the offset. Sure zeros are not allowed for.
    #[inline]
    pub fn of(family: Family, power: f64, theta: Option<f64>, y: f64, linear: f64) -> Self {
        let mean = linear.exp();
        match (family, theta) {
            (Family::Lognormal, _) => {
                let square = (y.ln() - linear).powi(2);
                Self { deviance: square, pearson: square, information: 1.0 }
            }
            (Family::Logistic, _) => {
                let Local { value, gradient: [miss], hessian: [[variance]] } = occurrence_cost(y, linear);
                Self { deviance: 2.0 * value, pearson: miss * miss / variance, information: variance }
            }
            (_, Some(theta)) => {
                let own = if y > 0.0 { y * (y / mean).ln() } else { 0.0 };
                let information = mean / (1.0 + mean / theta);
                Self {
                    deviance: 2.0 * (own - (y + theta) * ((y - mean) / (mean + theta)).ln_1p()),
                    pearson: (y / mean - 1.0).powi(2) * information,
                    information,
                }
            }
            (_, None) => {
                let information = if power == 1.0 { mean } else { ((2.0 - power) * linear).exp() };
                let deviance = if y == 0.0 { 2.0 * information / (2.0 - power) } else { unit_deviance(y, mean, power) };
                Self { deviance, pearson: (y / mean - 1.0).powi(2) * information, information }
            }
        }
    }
}

/// −ln P(N = y), as a function of ln μ, the log odds of a sure zero, and ln θ. A family ignores those that it lacks.
pub(super) fn count_cost(family: Family, y: f64, [ln_mean, odds, ln_theta]: [f64; 3]) -> Local<3> {
    let mean = ln_mean.exp();
    let mut own = Local {
        value: mean - y * ln_mean,
        gradient: [mean - y, 0.0, 0.0],
        hessian: [[mean, 0.0, 0.0], [0.0; 3], [0.0; 3]],
    };
    if family.has_theta() {
        let theta = ln_theta.exp();
        let rising = (1..y as usize)
            .map(|j| j as f64 / theta)
            .fold([0.0; 3], |sums, r| [sums[0] + r.ln_1p(), sums[1] + r / (1.0 + r), sums[2] + r / (1.0 + r).powi(2)]);
        let log = (mean / theta).ln_1p();
        let q = mean / (mean + theta);
        let curvature = (y + theta) * q * (1.0 - q);
        let cross = theta * q - curvature;
        own = Local {
            value: (y + theta) * log - y * ln_mean - rising[0],
            gradient: [(y + theta) * q - y, 0.0, rising[1] + theta * log - (y + theta) * q],
            hessian: [
                [curvature, 0.0, cross],
                [0.0; 3],
                [cross, 0.0, theta * log - 2.0 * theta * q + curvature - rising[2]],
            ],
        };
    }
    own.value += if y.fract() == 0.0 { ln_factorial(y as u64) } else { ln_gamma(y + 1.0) };
    if family.is_inflated() {
        // The probability that this count came from the count law, and not from the sure zeros.
        let sure = logistic(odds);
        let ordinary = if y > 0.0 { 1.0 } else { logistic(-own.value - odds) };
        let apart = [own.gradient[0], 1.0, own.gradient[2]];
        own.hessian = std::array::from_fn(|k| {
            std::array::from_fn(|l| ordinary * own.hessian[k][l] - ordinary * (1.0 - ordinary) * apart[k] * apart[l])
        });
        own.hessian[1][1] += sure * (1.0 - sure);
        own.gradient = [ordinary * apart[0], sure - (1.0 - ordinary), ordinary * apart[2]];
        own.value = softplus(odds) + if y > 0.0 { own.value } else { -odds - softplus(-own.value - odds) };
    }
    own
}

/// A positive response.
pub(super) struct Claim {
    pub y: f64,
    pub weight: f64,
}

/// The greatest log-likelihood over the dispersion, and where it lies.
pub(super) struct Likelihood {
    pub value: f64,
    pub dispersion: f64,
}

/// The likelihood of Tweedie or gamma responses. It is that of a perfect fit less deviance / 2φ. For Tweedie, the first
/// is Dunn and Smyth's series.
pub(super) fn dispersed_likelihood(claims: &[Claim], rows: usize, deviance: f64, power: f64) -> Likelihood {
    let shape = (2.0 - power) / (power - 1.0);
    let divisor = |j: f64| ln_gamma(j + 1.0) + ln_gamma(j * shape);
    let divisors: Vec<f64> =
        (0..if power < 2.0 { TABULATED_TERMS } else { 0 }).map(|j| divisor(j.max(1) as f64)).collect();
    let scales: Vec<f64> = claims.iter().map(|Claim { y, weight }| weight * y.powf(2.0 - power)).collect();
    // ln(y × density) where the mean is y.
    let perfect = |scale: f64| {
        if power == 2.0 {
            return scale * (scale.ln() - 1.0) - ln_gamma(scale);
        }
        let count = scale / (2.0 - power);
        if count > 2000.0 {
            return 0.5 * (scale / std::f64::consts::TAU).ln() + (power * (power - 3.0)) / (24.0 * scale);
        }
        let slope = count.ln() + shape * (count * shape).ln();
        let term = |j: usize| j as f64 * slope - divisors.get(j).copied().unwrap_or_else(|| divisor(j as f64));
        let peak = (count as usize).max(1);
        let side = |terms: &mut dyn Iterator<Item = usize>| {
            terms.map(|j| term(j) - term(peak)).take_while(|gap| *gap > -30.0).map(f64::exp).sum::<f64>()
        };
        term(peak) + (side(&mut (peak..2 * TABULATED_TERMS)) + side(&mut (1..peak).rev())).ln() - count * (1.0 + shape)
    };
    let cost = |ln_dispersion: f64| {
        let dispersion = ln_dispersion.exp();
        deviance / (2.0 * dispersion)
            - map_chunks(scales.len(), |rows| scales[rows].iter().map(|scale| perfect(scale / dispersion)).sum::<f64>())
                .iter()
                .sum::<f64>()
    };
    let [low, high] =
        [rows, claims.len()].map(|count| (deviance.max(1e-12 * scales.iter().sum::<f64>()) / count as f64).ln());
    let best = brent_minimum(&cost, low - 2.5, high + 1.0, 6);
    Likelihood { value: -cost(best) - claims.iter().map(|claim| claim.y.ln()).sum::<f64>(), dispersion: best.exp() }
}

/// P(Y ≤ y) for a Tweedie or gamma variable.
pub(super) fn dispersed_probability(y: f64, mean: f64, dispersion: f64, power: f64) -> f64 {
    let gamma = |shape: f64, scale: f64| gamma_probability(shape, y / scale);
    if power == 2.0 {
        return gamma(1.0 / dispersion, mean * dispersion);
    }
    let count = mean.powf(2.0 - power) / (dispersion * (2.0 - power));
    let shape = (2.0 - power) / (power - 1.0);
    if count > 1e4 {
        return dispersed_probability(y, mean, dispersion * mean.powf(power - 2.0), 2.0);
    }
    let [first, last] = [-1.0, 1.0].map(|side| (count + side * (8.0 * count.sqrt() + 8.0)).max(1.0) as u64);
    (-count).exp()
        + (first..=last)
            .map(|j| {
                (j as f64 * count.ln() - count - ln_factorial(j)).exp()
                    * gamma(j as f64 * shape, mean / (count * shape))
            })
            .sum::<f64>()
}
