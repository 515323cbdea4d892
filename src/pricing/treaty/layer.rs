//! A layer, and the proportional treaties that inure to it.

use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{parse, typed};
use crate::numerics::elementary::round_significant;
use serde::{Deserialize, Deserializer, Serialize};

/// "limit xs retention". It holds what was typed; [`Layer::check`] says whether that can be priced.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    /// It is infinite in an unlimited layer, which JSON writes as null.
    #[serde(deserialize_with = "null_as_unlimited")]
    pub limit: f64,
    pub retention: f64,
}

fn null_as_unlimited<'de, D: Deserializer<'de>>(json: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(json)?.unwrap_or(f64::INFINITY))
}

/// Reads an amount, or the word "unlimited".
pub fn parse_limit(text: &str) -> Result<f64> {
    let is_unlimited = ["unlimited", "inf", "infinity", "∞"].contains(&text.trim().to_lowercase().as_str());
    if is_unlimited { Ok(f64::INFINITY) } else { parse(text) }
}

pub fn typed_limit(limit: f64) -> String {
    if limit == f64::INFINITY { "unlimited".into() } else { typed(limit) }
}

impl Layer {
    pub fn is_unlimited(self) -> bool {
        self.limit == f64::INFINITY
    }

    /// A stand-in for a chart or a comparison of sizes, in which an unlimited layer is as wide as its retention.
    pub fn finite(self) -> Self {
        if self.is_unlimited() { Self { limit: self.retention.max(1.0), ..self } } else { self }
    }

    /// The limit is freed of the rounding that a subtraction leaves.
    pub fn between(retention: f64, exhaustion: f64) -> Self {
        Self { limit: round_significant(exhaustion - retention, 12), retention }
    }

    pub fn exhaustion(self) -> f64 {
        self.retention + self.limit
    }

    /// The geometric mean of its ends, at which a Pareto's count is near the loss on line. From the ground up, half its limit.
    pub fn midpoint(self) -> f64 {
        let layer = self.finite();
        if layer.retention > 0.0 { (layer.retention * layer.exhaustion()).sqrt() } else { layer.limit / 2.0 }
    }

    pub fn check(self) -> Result<()> {
        ensure!(self.limit > 0.0, "The limit of {self} must be positive.");
        ensure!(self.retention >= 0.0, "The retention of {self} cannot be negative.");
        ensure!(
            self.finite().exhaustion() < 1e30 && self.limit > 1e-30 && self.limit > 1e-9 * self.retention,
            "The layer {self} is too large or too thin to price."
        );
        Ok(())
    }
}

impl std::fmt::Display for Layer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} xs {}", typed_limit(self.limit), typed(self.retention))
    }
}

impl std::str::FromStr for Layer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let parts = ["xs", "excess of", "x"].iter().find_map(|word| lower.split_once(word));
        let amounts = parts.and_then(|(limit, retention)| parse_limit(limit).ok().zip(parse(retention).ok()));
        let (limit, retention) = amounts.ok_or_else(|| unusable!("\"{text}\" is not a layer such as \"4m xs 2m\"."))?;
        Ok(Self { limit, retention })
    }
}

/// Proportional cover that is taken off each risk before the layers see it: the surplus, then the quota share.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inuring {
    /// The share ceded.
    pub quota_share: f64,
    /// Capacity xs retained line.
    pub surplus: Option<Layer>,
}

impl Inuring {
    pub fn check(self) -> Result<()> {
        ensure!((0.0..1.0).contains(&self.quota_share), "The quota share must cede at least 0% and less than 100%.");
        ensure!(
            self.surplus.is_none_or(|surplus| surplus.limit > 0.0 && surplus.retention > 0.0),
            "A surplus needs a positive capacity and retained line."
        );
        Ok(())
    }

    /// The share that the cedant keeps of a risk.
    pub fn retained(self, sum_insured: f64) -> f64 {
        (1.0 - self.surplus.map_or(0.0, |surplus| surplus.pays(sum_insured) / sum_insured)) * (1.0 - self.quota_share)
    }
}
