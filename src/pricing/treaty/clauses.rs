//! The clauses that change what the reinsurer is paid, and not what it pays.
//!
//! In a year whose reinstatements cost k premiums, a premium P brings in G = P·a·(1 + k − b·[no recovery]), for the
//! no-claims bonus b. A profit commission then returns π·max(G·(1 − e) − recovery, 0), with the reinsurer's expenses e.
//!
//! With a minimum and deposit of m, and a subject premium that ends at V times its estimate, a = m + E(V − m)⁺ / (1 + i):
//! the adjustment comes a year later. V is lognormal with the mean 1, so E(V − m)⁺ = Φ(z) − m·Φ(z − σ) with
//! z = σ/2 − ln(m) / σ (Black, Journal of Financial Economics 3, 1976).

use crate::error::{Result, ensure};
use crate::notation::typed_percent;
use crate::numerics::elementary::ln_normal_cdf;
use crate::pricing::Layer;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Clauses {
    /// Whether a reinstatement is paid only for the part of the year that is left.
    pub pro_rata_time: bool,
    /// The share of the premium that is returned after a year without recovery.
    pub no_claims_bonus: f64,
    /// The share of the year's profit that is returned.
    pub profit_commission: f64,
    /// The share of the premium that is taken off before there is a profit.
    pub reinsurer_expenses: f64,
    /// The minimum and deposit, as a share of the premium on the estimated subject premium.
    pub minimum_premium: Option<f64>,
    /// The standard deviation of the final subject premium, over its estimate.
    pub subject_premium_doubt: f64,
    /// The layer's own brokerage, in place of the study's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub brokerage: Option<f64>,
    /// Whether the broker takes nothing of the reinstatement premiums.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_brokerage_on_reinstatements: bool,
}

impl Default for Clauses {
    fn default() -> Self {
        Self {
            pro_rata_time: false,
            no_claims_bonus: 0.0,
            profit_commission: 0.0,
            reinsurer_expenses: 0.0,
            minimum_premium: None,
            subject_premium_doubt: 0.1,
            brokerage: None,
            no_brokerage_on_reinstatements: false,
        }
    }
}

impl Clauses {
    pub(super) fn check(&self, layer: Layer) -> Result<()> {
        let shares = [
            (self.no_claims_bonus, "no-claims bonus"),
            (self.profit_commission, "profit commission"),
            (self.reinsurer_expenses, "reinsurer's expenses"),
            (self.subject_premium_doubt, "doubt about the subject premium"),
            (self.brokerage.unwrap_or(0.0), "brokerage"),
        ];
        for (share, name) in shares {
            ensure!((0.0..1.0).contains(&share), "The {name} of {layer} must be at least 0% and below 100%.");
        }
        ensure!(
            self.minimum_premium.is_none_or(|share| share > 0.0 && share <= 2.0),
            "The minimum and deposit of {layer} is a share of its premium, such as 80%."
        );
        Ok(())
    }

    /// Whether anything but reinstatement premiums comes between the premium and the income.
    pub fn change_the_income(&self) -> bool {
        self.no_claims_bonus > 0.0 || self.profit_commission > 0.0 || self.minimum_premium.is_some()
    }

    /// The clauses that a quote depends on. The brokerage is paid out of it, and the doubt is our own assumption.
    pub fn as_worded(self) -> Self {
        Self { subject_premium_doubt: 0.0, brokerage: None, no_brokerage_on_reinstatements: false, ..self }
    }

    /// The a of the formula.
    pub fn adjustment(&self, interest: f64) -> f64 {
        let Some(minimum) = self.minimum_premium else { return 1.0 };
        let deviation = self.subject_premium_doubt.powi(2).ln_1p().sqrt().max(f64::EPSILON);
        let z = deviation / 2.0 - minimum.ln() / deviation;
        let above = ln_normal_cdf(z).exp() - minimum * ln_normal_cdf(z - deviation).exp();
        minimum + above / (1.0 + interest)
    }

    /// What the reinsurer keeps of an adjusted premium in one year.
    pub fn income(&self, premium: f64, reinstatement_cost: f64, recovery: f64) -> f64 {
        let bonus = if recovery > 0.0 { 0.0 } else { self.no_claims_bonus };
        let gross = premium * (1.0 + reinstatement_cost - bonus);
        gross - self.profit_commission * (gross * (1.0 - self.reinsurer_expenses) - recovery).max(0.0)
    }

    pub(super) fn summary(&self) -> [Option<String>; 6] {
        let named = |name: &str, share: f64| (share > 0.0).then(|| format!("{name} {}", typed_percent(share)));
        [
            self.pro_rata_time.then(|| "pro rata to time".into()),
            named("NCB", self.no_claims_bonus),
            named("profit commission", self.profit_commission),
            named("M&D", self.minimum_premium.unwrap_or(0.0)),
            self.brokerage.map(|share| format!("brokerage {}", typed_percent(share))),
            self.no_brokerage_on_reinstatements.then(|| "no brokerage on reinst.".into()),
        ]
    }
}
