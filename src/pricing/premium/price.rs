//! From a layer's annual loss to its price.
//!
//! technical premium = (expected loss + risk load)·(1 + i)^(−d) / (1 − expenses − brokerage) / F, for the interest i and
//! the delay d. F is the expected [`Income`] for each unit of premium (Sundt, 1991).

use super::layer_model::Moments;
use super::{Costs, Income, LayerModel};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::pricing::{Algorithm, Distribution, OffGrid, compound, no_claim_probability};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Solvency II sets this cost of capital for the risk margin.
const USUAL_COST_OF_CAPITAL: f64 = 0.06;

choice! {
    pub enum RiskLoad {
        Deviation = "deviation", "Deviation";
        Capital = "capital", "Cost of capital";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Loadings {
    pub risk_load: RiskLoad,
    pub deviation_load: f64,
    /// The yearly cost of the capital, which is the value at risk less the expected loss.
    pub cost_of_capital: f64,
    /// The level of the value at risk and the tail value at risk.
    pub level: f64,
    pub interest: f64,
    /// Years from premium to payment.
    pub delay: f64,
    pub expenses: f64,
    /// It holds for each layer that has none of its own.
    pub brokerage: f64,
    /// The least expected profit, as a share of the income, at which a layer is worth writing.
    #[serde(skip_serializing_if = "is_nothing")]
    pub least_margin: f64,
}

fn is_nothing(share: &f64) -> bool {
    *share == 0.0
}

impl Default for Loadings {
    fn default() -> Self {
        Self {
            risk_load: RiskLoad::Deviation,
            deviation_load: 0.2,
            cost_of_capital: USUAL_COST_OF_CAPITAL,
            level: 0.995,
            interest: 0.0,
            delay: 0.0,
            expenses: 0.0,
            brokerage: 0.0,
            least_margin: 0.0,
        }
    }
}

impl Loadings {
    pub fn check(&self) -> Result<()> {
        ensure!(
            [self.deviation_load, self.cost_of_capital].iter().all(|load| (0.0..=5.0).contains(load)),
            "A risk load must lie between 0% and 500%."
        );
        ensure!(
            (0.5..=0.999_999).contains(&self.level),
            "The level of the value at risk must lie between 50% and 99.9999%."
        );
        ensure!((-0.2..=1.0).contains(&self.interest), "Interest must lie between -20% and 100%.");
        ensure!((0.0..=100.0).contains(&self.delay), "The payment delay must lie between 0 and 100 years.");
        ensure!(
            self.expenses >= 0.0 && self.brokerage >= 0.0 && self.costs().kept() > 0.0,
            "Expenses and brokerage cannot be negative, and must add up to less than 100%."
        );
        ensure!(
            (0.0..self.costs().kept()).contains(&self.least_margin),
            "The least margin cannot be negative, and with expenses and brokerage must stay below 100%."
        );
        Ok(())
    }

    /// Discounts the shares `paid` by each year's end from the middle of that year, or without any by the delay.
    pub fn discount(&self, paid: &[f64]) -> f64 {
        let worth = |years: f64| (1.0 + self.interest).powf(-years);
        if paid.is_empty() || self.interest == 0.0 {
            return worth(self.delay);
        }
        let parts = paid.iter().zip([&0.0].into_iter().chain(paid)).map(|(paid, before)| paid - before);
        parts.zip(0..).map(|(part, year)| part * worth(f64::from(year) + 0.5)).sum()
    }

    /// The rate of a load on capital. Where that only stands in for a load on the deviation, it is never nothing.
    pub fn rate_on_capital(&self) -> f64 {
        let is_unset = self.risk_load == RiskLoad::Deviation && self.cost_of_capital == 0.0;
        if is_unset { USUAL_COST_OF_CAPITAL } else { self.cost_of_capital }
    }

    pub fn costs(&self) -> Costs {
        Costs { expenses: self.expenses, brokerage: self.brokerage }
    }
}

/// The steps from the expected loss to the technical premium, each with its sign.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Premium {
    pub risk_load: f64,
    pub discount: f64,
    pub expenses: f64,
    pub brokerage: f64,
    /// What reinstatements and the other clauses on the premium change.
    pub reinstatements: f64,
    pub technical: f64,
}

/// Every amount is after the annual terms, for the placed share.
#[derive(Debug, Clone)]
pub struct Price {
    pub expected_loss: f64,
    /// The premium at which, with the reinstatement premiums, the reinsurer expects to break even.
    pub pure_premium: f64,
    pub income: Income,
    /// What a unit of loss is worth when the premium is paid.
    pub discount: f64,
    /// Claims a year that reach the layer.
    pub expected_count: f64,
    /// It is infinite for an unlimited layer on a heavy tail.
    pub standard_deviation: f64,
    /// The capital stands in for an infinite deviation.
    pub loaded_on: RiskLoad,
    pub value_at_risk: f64,
    pub tail_value_at_risk: f64,
    /// The probability of any recovery in a year.
    pub attachment: f64,
    /// The probability of using up the annual limit or, without one, of a loss right through the layer.
    pub exhaustion: f64,
    pub premium: Premium,
    /// The year's losses to the layer, before the annual terms.
    pub annual: Arc<Distribution>,
}

impl LayerModel {
    pub fn price(&self, loadings: &Loadings, algorithm: Algorithm, progress: &Progress) -> Result<Price> {
        let treaty = &self.treaty;
        self.check_cost()?;
        let annual = Arc::new(compound(&self.lattice, algorithm, progress)?);
        let recovery = annual.map(|total| treaty.recovery(total));
        ensure!(
            self.off_grid.loss == 0.0 || loadings.level <= OffGrid::HIGHEST_LEVEL + f64::EPSILON,
            "The value at risk of {} can be given up to a level of 99.99%.",
            treaty.layer
        );
        let Moments { mean: expected_loss, standard_deviation } = self.moments(&recovery);
        let any = |count: f64| 1.0 - no_claim_probability(count * self.occurrences_per_claim, self.lattice.contagion);
        let used_up = treaty.annual.least_full_claim();
        let value_at_risk = recovery.value_at_risk(loadings.level);
        let income = Income::new(
            treaty,
            annual.clone(),
            || self.rough().lattice,
            loadings.costs(),
            loadings.interest,
            progress,
        )?;
        let discount = loadings.discount(&self.paid);
        let has_deviation = standard_deviation.is_finite() || loadings.deviation_load == 0.0;
        let loaded_on = if has_deviation { loadings.risk_load } else { RiskLoad::Capital };
        let risk_load = match loaded_on {
            RiskLoad::Deviation => loadings.deviation_load * standard_deviation.min(f64::MAX),
            RiskLoad::Capital => loadings.rate_on_capital() * (value_at_risk - expected_loss).max(0.0),
        };
        Ok(Price {
            expected_loss,
            pure_premium: income.premium_for(expected_loss, progress)?,
            expected_count: self.count,
            standard_deviation,
            loaded_on,
            value_at_risk,
            tail_value_at_risk: recovery.tail_value_at_risk(loadings.level)
                + self.recovery_off_grid() / (1.0 - loadings.level),
            attachment: if treaty.recovery(1e-6 * self.lattice.step) > 0.0 {
                any(self.count)
            } else {
                recovery.probability(|paid| paid > 1e-6 * self.lattice.step)
            },
            exhaustion: if used_up.is_finite() {
                annual.probability(|total| total >= used_up)
            } else {
                any(self.count_through)
            },
            premium: Premium::of(expected_loss, risk_load, &income, discount, progress)?,
            discount,
            income,
            annual,
        })
    }
}

impl Price {
    /// With a figure found elsewhere in place of the one from the distribution, which is within rounding of it.
    pub(in crate::pricing) fn pinned(self, expected_loss: f64, progress: &Progress) -> Result<Self> {
        let premium = Premium::of(expected_loss, self.premium.risk_load, &self.income, self.discount, progress)?;
        Ok(Self { expected_loss, pure_premium: self.income.premium_for(expected_loss, progress)?, premium, ..self })
    }

    /// The expected income over the technical premium.
    pub fn income_factor(&self) -> f64 {
        self.income.factor(self.premium.technical)
    }
}

impl Premium {
    fn of(expected_loss: f64, risk_load: f64, law: &Income, discount: f64, progress: &Progress) -> Result<Self> {
        let loaded = expected_loss + risk_load;
        let technical = law.premium_covering(loaded * discount, 0.0, progress)?;
        let income = law.expected(technical);
        Ok(Self {
            risk_load,
            discount: loaded * (discount - 1.0),
            expenses: income * law.costs.expenses,
            brokerage: law.brokerage(technical),
            reinstatements: technical - income,
            technical,
        })
    }
}
