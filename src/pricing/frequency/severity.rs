//! Laws of the size of a claim above a threshold.
//!
//! A claim costs the layer from x to y the integral of its survival function S. That is π(x) − π(y), where π(x) is the
//! mean of what exceeds x. Each family's π is a closed form, from appendix A of Klugman, Panjer and Willmot's Loss
//! Models.

use crate::choice::{Choice, choice};
use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{parse_named, symbol, trimmed, typed};
use crate::numerics::elementary::{exprel, ln_normal_cdf, ln_normal_density};
use crate::numerics::gamma::ln_gamma_tail;
use crate::numerics::quadrature::falling_integral;
use serde::{Deserialize, Serialize};
use statrs::function::gamma::ln_gamma;

choice! {
    pub enum SeverityFamily {
        Pareto = "pareto", "Pareto";
        GeneralisedPareto = "gpd", "Generalised Pareto";
        Lognormal = "lognormal", "Lognormal";
        Gamma = "gamma", "Gamma";
        Weibull = "weibull", "Weibull";
        InverseGaussian = "inverse-gaussian", "Inverse Gaussian";
    }
}

impl SeverityFamily {
    pub fn parameter_names(self) -> &'static [&'static str] {
        match self {
            Self::Pareto => &["alpha"],
            Self::GeneralisedPareto => &["xi", "sigma"],
            Self::Lognormal => &["mu", "sigma"],
            Self::Gamma | Self::Weibull => &["shape", "scale"],
            Self::InverseGaussian => &["mean", "shape"],
        }
    }

    /// Whether the first parameter may be negative. The others must be positive.
    pub(super) fn is_signed(self) -> bool {
        matches!(self, Self::GeneralisedPareto | Self::Lognormal)
    }
}

/// In the order of [`SeverityFamily::parameter_names`]; Pareto ignores the second.
pub type SeverityParameters = [f64; 2];

/// A family's law, given that the claim exceeds `min`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Severity {
    pub family: SeverityFamily,

    pub parameters: SeverityParameters,
    pub min: f64,
}

impl Severity {
    pub fn pareto(alpha: f64, min: f64) -> Self {
        Self { family: SeverityFamily::Pareto, parameters: [alpha, 1.0], min }
    }

    /// Parameters to start from, for claims of a few times `min`.
    pub fn usual_parameters(family: SeverityFamily, min: f64) -> SeverityParameters {
        let size = if min > 0.0 { min } else { 1e6 };
        match family {
            SeverityFamily::Pareto => [1.5, 1.0],
            SeverityFamily::GeneralisedPareto => [0.5, size],
            SeverityFamily::Lognormal => [size.ln().round(), 1.0],
            SeverityFamily::Gamma | SeverityFamily::Weibull => [0.7, size],
            SeverityFamily::InverseGaussian => [size; 2],
        }
    }

    pub fn check(&self) -> Result<()> {
        let family = self.family;
        let names = self.family.parameter_names();
        for (k, (name, value)) in names.iter().zip(self.parameters).enumerate() {
            ensure!(
                value > 0.0 || (k == 0 && family.is_signed() && value.is_finite()),
                "The {family} severity needs a positive {name}."
            );
        }
        ensure!(
            self.min > 0.0 || (self.min == 0.0 && family != SeverityFamily::Pareto),
            "The {family} severity needs a positive min."
        );
        ensure!(self.ln_tail(self.min).is_finite(), "The {family} severity has no claims above its min.");
        Ok(())
    }

    /// ln P(X > x), before the truncation at `min`.
    pub(super) fn ln_tail(&self, x: f64) -> f64 {
        let [a, b] = self.parameters;
        match self.family {
            _ if x <= 0.0 => 0.0,
            _ if x == f64::INFINITY => f64::NEG_INFINITY,
            SeverityFamily::Pareto => -a * (x / self.min).ln(),
            SeverityFamily::GeneralisedPareto => {
                let z = (x - self.min) / b;
                if a == 0.0 { -z } else { -(a * z).max(-1.0).ln_1p() / a }
            }
            SeverityFamily::Lognormal => ln_normal_cdf((a - x.ln()) / b),
            SeverityFamily::Gamma => ln_gamma_tail(a, x / b),
            SeverityFamily::Weibull => -(x / b).powf(a),
            SeverityFamily::InverseGaussian => {
                let r = (b / x).sqrt();
                let first = ln_normal_cdf(r * (1.0 - x / a));
                first + (-(2.0 * b / a + ln_normal_cdf(-r * (1.0 + x / a)) - first).min(0.0).exp_m1()).ln()
            }
        }
    }

    pub(super) fn ln_density(&self, x: f64) -> f64 {
        let [a, b] = self.parameters;
        match self.family {
            SeverityFamily::Pareto => self.ln_tail(x) + (a / x).ln(),
            SeverityFamily::GeneralisedPareto => (1.0 + a) * self.ln_tail(x) - b.ln(),
            SeverityFamily::Lognormal => ln_normal_density((x.ln() - a) / b) - (b * x).ln(),
            SeverityFamily::Gamma => a * (x / b).ln() - x / b - x.ln() - ln_gamma(a),
            SeverityFamily::Weibull => self.ln_tail(x) + a * (x / b).ln() + (a / x).ln(),
            SeverityFamily::InverseGaussian => {
                ln_normal_density((b / x).sqrt() * (x / a - 1.0)) + 0.5 * b.ln() - 1.5 * x.ln()
            }
        }
    }

    pub fn survival(&self, x: f64) -> f64 {
        if x <= self.min { 1.0 } else { (self.ln_tail(x) - self.ln_tail(self.min)).exp() }
    }

    /// What one claim is expected to put between two amounts. It is infinite up to no limit where the mean is.
    pub fn between(&self, from: f64, to: f64) -> f64 {
        let sure = (to.min(self.min) - from).max(0.0);
        let from = from.max(self.min);
        if to <= from || self.survival(from) == 0.0 {
            return sure;
        }
        if to == f64::INFINITY {
            return sure + self.mean_beyond(from);
        }
        let [a, b] = self.parameters;
        sure + match self.family {
            SeverityFamily::Pareto => self.between_on_power_tail(from, to, a.recip(), from / a),
            SeverityFamily::GeneralisedPareto => self.between_on_power_tail(from, to, a, b + a * (from - self.min)),
            _ => self.difference_of_means(from, to).unwrap_or_else(|| {
                let reaching = self.ln_tail(self.min);
                falling_integral(&|x| (self.ln_tail(x) - reaching).exp(), from, to)
            }),
        }
    }

    /// Above `from`, the excess is generalised Pareto with this ξ and scale, whose integral has no difference in it.
    fn between_on_power_tail(&self, from: f64, to: f64, xi: f64, scale: f64) -> f64 {
        let width = (to - from) / scale;
        let hazard = if xi == 0.0 { width } else { (xi * width).max(-1.0).ln_1p() / xi };
        let share = if hazard.is_finite() { hazard * exprel((xi - 1.0) * hazard) } else { (1.0 - xi).recip() };
        self.survival(from) * scale * share
    }

    /// π(from) − π(to), unless the slice is so thin, or the tail so heavy, that rounding would swamp the difference.
    fn difference_of_means(&self, from: f64, to: f64) -> Option<f64> {
        if to < 2.0 * from {
            return None;
        }
        let [whole, above] = [from, to].map(|amount| self.mean_beyond(amount));
        (whole.is_finite() && above < 0.9 * whole).then_some(whole - above)
    }

    /// π(x), for an x of at least `min`.
    fn mean_beyond(&self, x: f64) -> f64 {
        let [a, b] = self.parameters;
        let ln_reaching = self.ln_tail(self.min);
        let truncated = |ln_value: f64| (ln_value - ln_reaching).exp();
        let survival = self.survival(x);
        let mean = match self.family {
            SeverityFamily::Pareto => x * survival / (a - 1.0).max(0.0),
            SeverityFamily::GeneralisedPareto => (b + a * (x - self.min)) * survival / (1.0 - a).max(0.0),
            SeverityFamily::Lognormal => {
                truncated(a + b * b / 2.0 + ln_normal_cdf((a - x.ln()) / b + b)) - x * survival
            }
            SeverityFamily::Gamma => truncated((a * b).ln() + ln_gamma_tail(a + 1.0, x / b)) - x * survival,
            SeverityFamily::Weibull => {
                truncated(b.ln() + ln_gamma(1.0 + a.recip()) + ln_gamma_tail(a.recip(), (x / b).powf(a)))
            }
            SeverityFamily::InverseGaussian => {
                let r = (b / x).sqrt();
                (a - x) * truncated(ln_normal_cdf(r * (1.0 - x / a)))
                    + (a + x) * truncated(2.0 * b / a + ln_normal_cdf(-r * (1.0 + x / a)))
            }
        };
        if mean < 0.0 { 0.0 } else { mean }
    }

    /// "α = 1.61".
    pub fn parameter_text(&self) -> String {
        let pairs = self
            .family
            .parameter_names()
            .iter()
            .zip(self.parameters)
            .map(|(name, value)| format!("{} = {}", symbol(name), trimmed(value, 4)));
        pairs.collect::<Vec<_>>().join(", ")
    }
}

impl std::fmt::Display for Severity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.family, self.parameter_text())?;
        if self.min > 0.0 { write!(f, " above {}", typed(self.min)) } else { Ok(()) }
    }
}

/// Reads `pareto:alpha=2,min=1` or `lognormal:mu=12,sigma=1.5`.
impl std::str::FromStr for Severity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (family, rest) = text
            .split_once(':')
            .ok_or_else(|| unusable!("\"{text}\" is not a severity such as pareto:alpha=2,min=1."))?;
        let family: SeverityFamily = family.trim().to_lowercase().parse()?;
        let has_min = rest.contains("min") || family == SeverityFamily::ALL[0];
        let names: Vec<&str> = family.parameter_names().iter().copied().chain(has_min.then_some("min")).collect();
        let mut values = parse_named(rest, &names)?;
        let min = values.pop_if(|_| has_min).unwrap_or(0.0);
        Ok(Self { family, parameters: [values[0], values.get(1).copied().unwrap_or(1.0)], min })
    }
}
