//! An increased-limit curve as it is typed and saved.

use super::LimitLaw;
use crate::error::{Error, Result, unusable};
use crate::notation::{compact, parse, trimmed};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LimitCurve {
    #[serde(flatten)]
    pub law: LimitLaw,
    /// The currency and the year of the curve's amounts. Without them, they are the study's currency and the pricing
    /// year.
    #[serde(default)]
    pub currency: String,
    pub year: Option<i16>,
}

impl From<LimitLaw> for LimitCurve {
    fn from(law: LimitLaw) -> Self {
        Self { law, currency: String::new(), year: None }
    }
}

impl Default for LimitCurve {
    fn default() -> Self {
        LimitLaw::Riebesell { z: 0.2 }.into()
    }
}

impl std::fmt::Display for LimitLaw {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Riebesell { z } => write!(f, "Riebesell z = {}%", trimmed(100.0 * z, 3)),
            Self::MixedExponential { means, .. } => write!(
                f,
                "Mixed exponential of {}",
                means.iter().map(|mean| compact(*mean)).collect::<Vec<_>>().join(", ")
            ),
            Self::Lognormal { mu, sigma } => write!(f, "Lognormal μ = {}, σ = {}", trimmed(*mu, 4), trimmed(*sigma, 4)),
            Self::Pareto { alpha, scale } => write!(f, "Pareto α = {}, scale {}", trimmed(*alpha, 4), compact(*scale)),
            Self::ParetoAbove { alpha, min } => write!(f, "Pareto α = {} above {}", trimmed(*alpha, 4), compact(*min)),
            Self::Table { points } => write!(f, "Table of {} limits", points.len()),
        }
    }
}

impl std::fmt::Display for LimitCurve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let money: Vec<String> = [self.currency.clone()]
            .into_iter()
            .filter(|code| !code.is_empty())
            .chain(self.year.map(|year| year.to_string()))
            .collect();
        if money.is_empty() { write!(f, "{}", self.law) } else { write!(f, "{} ({})", self.law, money.join(" of ")) }
    }
}

/// Reads `riebesell:z=20%`, `lognormal:mu=7,sigma=2.4`, `mixed-exponential:means=1k/20k,weights=0.9/0.1`, and `pareto:alpha=` with
/// `scale=` or `min=`. Any may end with `currency=USD,year=2024`.
impl std::str::FromStr for LimitCurve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || {
            unusable!(
                "\"{text}\" is not an increased-limit curve such as riebesell:z=20%, lognormal:mu=7,sigma=2.4, \
                 pareto:alpha=1.5,scale=50k or mixed-exponential:means=1k/20k,weights=0.9/0.1."
            )
        };
        let lower = text.to_lowercase();
        let (family, rest) = lower.split_once(':').ok_or_else(unknown)?;
        let mut pairs: BTreeMap<&str, &str> = rest
            .split([',', ';'])
            .map(|pair| pair.split_once('=').unwrap_or(("z", pair)))
            .map(|(name, value)| (name.trim(), value.trim()))
            .collect();
        let currency = pairs.remove("currency").unwrap_or_default().to_uppercase();
        let year = pairs.remove("year").map(|year| year.parse().map_err(|_| unknown())).transpose()?;
        let list = |name: &str| pairs[name].split('/').map(parse).collect::<Result<Vec<f64>>>();
        let number = |name: &str| parse(pairs[name]);
        let law = match (family.trim(), &pairs.keys().copied().collect::<Vec<_>>()[..]) {
            ("riebesell", ["z"]) => LimitLaw::Riebesell { z: number("z")? },
            ("mixed-exponential", ["means", "weights"]) => {
                LimitLaw::MixedExponential { means: list("means")?, weights: list("weights")? }
            }
            ("lognormal", ["mu", "sigma"]) => LimitLaw::Lognormal { mu: number("mu")?, sigma: number("sigma")? },
            ("pareto", ["alpha", "scale"]) => LimitLaw::Pareto { alpha: number("alpha")?, scale: number("scale")? },
            ("pareto", ["alpha", "min"]) => LimitLaw::ParetoAbove { alpha: number("alpha")?, min: number("min")? },
            _ => return Err(unknown()),
        };
        law.check().map(|()| Self { law, currency, year })
    }
}
