//! A layer, and the proportional treaties that inure to it.

use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{parse, typed};
use crate::numerics::elementary::round_significant;
use serde::{Deserialize, Serialize};

/// "limit xs retention". It holds what was typed; [`Layer::check`] says whether that can be priced.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    pub limit: f64,
    pub retention: f64,
}

impl Layer {
    /// The limit is freed of the rounding that a subtraction leaves.
    pub fn between(retention: f64, exhaustion: f64) -> Self {
        Self { limit: round_significant(exhaustion - retention, 12), retention }
    }

    pub fn exhaustion(self) -> f64 {
        self.retention + self.limit
    }

    /// The geometric mean of its ends, at which a Pareto's count is near the loss on line. From the ground up, half its limit.
    pub fn midpoint(self) -> f64 {
        if self.retention > 0.0 { (self.retention * self.exhaustion()).sqrt() } else { self.limit / 2.0 }
    }

    pub fn check(self) -> Result<()> {
        ensure!(self.limit > 0.0, "The limit of {self} must be positive.");
        ensure!(self.retention >= 0.0, "The retention of {self} cannot be negative.");
        ensure!(
            self.exhaustion() < 1e30 && self.limit > 1e-30 && self.limit > 1e-9 * self.retention,
            "The layer {self} is too large or too thin to price."
        );
        Ok(())
    }
}

impl std::fmt::Display for Layer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let limit = if self.limit == f64::INFINITY { "unlimited".into() } else { typed(self.limit) };
        write!(f, "{limit} xs {}", typed(self.retention))
    }
}

impl std::str::FromStr for Layer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let parts = ["xs", "excess of", "x"].iter().find_map(|word| lower.split_once(word));
        let amounts = parts.and_then(|(limit, retention)| parse(limit).ok().zip(parse(retention).ok()));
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
