//! What the user chooses about a frontier.

use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::numerics::Span;
use serde::{Deserialize, Serialize};

choice! {
    pub enum Account {
        Gross = "gross", "Gross";
        Net = "net", "Net of reinsurance";
    }
}

choice! {
    pub enum Measure {
        Quantile = "value-at-risk", "Value at risk";
        Shortfall = "expected-shortfall", "Expected shortfall";
    }
}

choice! {
    pub enum Lever {
        Volume = "volume", "Volume written";
        QuotaShare = "quota-share", "Quota share";
        Reinsurance = "reinsurance", "Reinsurance";
    }
}

choice! {
    pub enum Solver {
        Best = "best", "Exact or polished";
        Plain = "plain", "Plain NSGA-II";
    }
}

/// How return and capital are measured.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ModelSettings {
    pub account: Account,
    pub measure: Measure,
    pub level: f64,
    pub tax: f64,
    pub interest: f64,
    /// The correlation between catastrophe capital and the rest, where a matrix is used.
    pub cat_correlation: f64,
    pub cost_of_capital: f64,
    pub limits: Limits,
}

impl Default for ModelSettings {
    fn default() -> Self {
        Self {
            account: Account::Gross,
            measure: Measure::Quantile,
            level: 0.995,
            tax: 0.0,
            interest: 0.0,
            cat_correlation: 0.25,
            cost_of_capital: 0.06,
            limits: Limits::default(),
        }
    }
}

/// Which books are allowed, and what getting there costs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Limits {
    pub lever: Lever,
    /// The bounds of the factors of lines that have none of their own.
    pub bounds: Span,
    pub premium_floor: f64,
    /// Which premium the floor is on, in a net account.
    pub floor_on: Account,
    pub most_moved: Option<usize>,
    /// What a change costs, as a share of the premium that is added or given up.
    pub cost_of_change: f64,
    /// By how much the margin on premium falls for business added when a line has doubled.
    pub margin_decay: f64,
    pub most_ceded: f64,
    /// What the commission falls short of the expenses, as a share of the ceded premium.
    pub cession_cost: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            lever: Lever::Volume,
            bounds: Span::new(0.5, 1.2),
            premium_floor: 0.9,
            floor_on: Account::Gross,
            most_moved: None,
            cost_of_change: 0.0,
            margin_decay: 0.0,
            most_ceded: 0.5,
            cession_cost: 0.0,
        }
    }
}

impl ModelSettings {
    pub fn has_net_floor(&self) -> bool {
        self.limits.lever == Lever::Reinsurance
            || (self.account == Account::Net && self.limits.floor_on == Account::Net)
    }

    pub fn check(&self) -> Result<()> {
        let limits = &self.limits;
        ensure!((0.5..1.0).contains(&self.level), "The level of the capital must be at least 50% and below 100%.");
        ensure!((0.0..1.0).contains(&self.tax), "Tax must be at least 0% and below 100%.");
        ensure!((-0.2..=1.0).contains(&self.interest), "Interest must lie between -20% and 100%.");
        ensure!(
            (-1.0..=1.0).contains(&self.cat_correlation),
            "The correlation with catastrophes must lie between -1 and 1."
        );
        ensure!((0.0..=1.0).contains(&self.cost_of_capital), "The cost of capital must lie between 0% and 100%.");
        ensure!((-1.0..=1.0).contains(&limits.cession_cost), "The cost of a cession must lie between -100% and 100%.");
        ensure!(limits.premium_floor >= 0.0, "The premium floor cannot be negative.");
        ensure!((0.0..=1.0).contains(&limits.most_ceded), "The greatest cession must lie between 0% and 100%.");
        ensure!(
            limits.cost_of_change >= 0.0 && limits.margin_decay >= 0.0,
            "The cost of change and the fall in margin cannot be negative."
        );
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Search {
    pub solver: Solver,
    /// The number of points on the frontier, and of members in NSGA-II's population.
    pub points: usize,
    /// By default plain NSGA-II runs for 100 generations, and for fewer where it is seeded.
    pub generations: Option<usize>,
    pub seed: u64,
}

impl Search {
    pub fn check(&self) -> Result<()> {
        ensure!((2..=10_000).contains(&self.points), "A frontier has from 2 to 10,000 points.");
        ensure!(self.generations.is_none_or(|count| count <= 100_000), "A search takes at most 100,000 generations.");
        Ok(())
    }
}

impl Default for Search {
    fn default() -> Self {
        Self { solver: Solver::Best, points: 100, generations: None, seed: 1 }
    }
}
