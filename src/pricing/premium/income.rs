//! What a premium brings in, with reinstatement premiums and the treaty's clauses.
//!
//! Let K(t) be the cost of the reinstatements up to the time t of the year. Pro rata to time they cost
//! ∫ (1 − t) dK(t) = ∫ K(t) dt, and E K(t) comes from the annual loss of t times the claims.
//!
//! Expenses and brokerage are shares of that income. Where the slip says so, reinstatement premiums bear no brokerage.

use crate::error::{Result, ensure, internal};
use crate::numerics::search::root;
use crate::pricing::{Algorithm, Distribution, Lattice, Treaty, compound};
use crate::progress::Progress;
use std::sync::Arc;

/// Gauss and Legendre's three points on 0…1, each with its weight.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
/// Those are good to four digits over a stretch that expects this many limits of loss.
const LIMITS_IN_A_STRETCH: f64 = 2.0;
/// The stretches double from at least this share of the year, so there are at most 31.
const SHORTEST_STRETCH: f64 = 1e-9;

/// The shares of a layer's income that never pay for a loss.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Costs {
    pub expenses: f64,
    pub brokerage: f64,
}

impl Costs {
    /// The share of the income that is left for losses.
    pub fn kept(self) -> f64 {
        1.0 - self.expenses - self.brokerage
    }
}

#[derive(Debug, Clone)]
pub struct Income {
    pub costs: Costs,
    treaty: Treaty,
    annual: Arc<Distribution>,
    /// The mean share of the year that is left at a reinstatement; 1 unless they are pro rata to time.
    time_left: f64,
    /// For a minimum and deposit premium.
    adjustment: f64,
    /// The expected income for each unit of premium, before any profit commission.
    factor: f64,
    /// The expected reinstatement premiums for each unit of premium.
    reinstatements: f64,
}

impl Income {
    /// `rough` gives the claims of `annual` on a grid that is quick to compound.
    pub(super) fn new(
        treaty: &Treaty,
        annual: Arc<Distribution>,
        rough: impl FnOnce() -> Lattice,
        usual_costs: Costs,
        interest: f64,
        progress: &Progress,
    ) -> Result<Self> {
        let clauses = treaty.clauses;
        let costs = Costs { brokerage: clauses.brokerage.unwrap_or(usual_costs.brokerage), ..usual_costs };
        ensure!(costs.kept() > 0.0, "Expenses and the brokerage of {} must add up to less than 100%.", treaty.layer);
        let by_amount = if treaty.has_no_annual_terms() {
            0.0
        } else {
            annual.expectation(|total| treaty.reinstatement_cost(total))
        };
        let cost = if clauses.pro_rata_time && by_amount > 0.0 {
            cost_by_time(treaty, &rough(), progress)?
        } else {
            by_amount
        };
        let is_clean = |total: f64| treaty.recovery(total) <= 0.0;
        let bonus =
            if clauses.no_claims_bonus > 0.0 { clauses.no_claims_bonus * annual.probability(is_clean) } else { 0.0 };
        let adjustment = clauses.adjustment(interest);
        Ok(Self {
            costs,
            reinstatements: adjustment * cost,
            treaty: treaty.clone(),
            annual,
            time_left: if by_amount > 0.0 { cost / by_amount } else { 1.0 },
            adjustment,
            factor: adjustment * (1.0 + cost - bonus),
        })
    }

    /// In a year whose losses to the layer are `total`. Its reinstatements are taken at their mean time.
    pub fn in_year(&self, premium: f64, total: f64) -> f64 {
        let treaty = &self.treaty;
        treaty.clauses.income(
            premium * self.adjustment,
            self.time_left * treaty.reinstatement_cost(total),
            treaty.recovery(total),
        )
    }

    /// The expected income over the premium.
    pub fn factor(&self, premium: f64) -> f64 {
        if self.treaty.clauses.profit_commission == 0.0 || premium == 0.0 {
            return self.factor;
        }
        self.annual.expectation(|total| self.in_year(premium, total)) / premium
    }

    pub fn expected(&self, premium: f64) -> f64 {
        premium * self.factor(premium)
    }

    /// The share of a reinstatement premium that the broker leaves to the reinsurer.
    fn relief(&self) -> f64 {
        if self.treaty.clauses.no_brokerage_on_reinstatements { self.costs.brokerage } else { 0.0 }
    }

    pub fn brokerage(&self, premium: f64) -> f64 {
        self.costs.brokerage * self.expected(premium) - self.relief() * self.reinstatements * premium
    }

    /// The expected income after expenses and brokerage.
    pub fn net(&self, premium: f64) -> f64 {
        (1.0 - self.costs.expenses) * self.expected(premium) - self.brokerage(premium)
    }

    /// The income after expenses and brokerage, in a year whose losses to the layer are `total`.
    pub fn net_in_year(&self, premium: f64, total: f64) -> f64 {
        let reinstated = premium * self.adjustment * self.time_left * self.treaty.reinstatement_cost(total);
        self.costs.kept() * self.in_year(premium, total) + self.relief() * reinstated
    }

    /// The premium that pays for an amount and its own costs, and leaves a margin as a share of its income. The margin
    /// must be less than the costs leave.
    pub fn premium_covering(&self, amount: f64, margin: f64, progress: &Progress) -> Result<f64> {
        let without_relief = self.premium_for(amount / (self.costs.kept() - margin), progress)?;
        if self.relief() * self.reinstatements * amount == 0.0 {
            return Ok(without_relief);
        }
        let miss = |premium: f64| progress.or_nan(|| self.net(premium) - margin * self.expected(premium) - amount);
        root(&miss, 0.0, 1.01 * without_relief, 1e-12 * without_relief)
            .ok_or_else(|| internal!("No premium balances the brokerage of {}.", self.treaty.layer))
    }

    /// The premium that is expected to bring in so much.
    pub fn premium_for(&self, income: f64, progress: &Progress) -> Result<f64> {
        let commission = self.treaty.clauses.profit_commission;
        let least = income / self.factor;
        if commission == 0.0 || income == 0.0 {
            return Ok(least);
        }
        // The commission takes at most its share of all income.
        let miss = |premium: f64| progress.or_nan(|| self.expected(premium) - income);
        root(&miss, 0.99 * least, 1.01 * least / (1.0 - commission), 1e-10 * least)
            .ok_or_else(|| internal!("No premium balances the profit commission of {}.", self.treaty.layer))
    }
}

fn cost_by_time(treaty: &Treaty, lattice: &Lattice, progress: &Progress) -> Result<f64> {
    let cost_until = |time: f64| -> Result<f64> {
        Ok(compound(&lattice.scaled(time), Algorithm::Automatic, progress)?
            .expectation(|total| treaty.reinstatement_cost(total)))
    };
    let mut cost = 0.0;
    let mut from = 0.0;
    let mut to = (LIMITS_IN_A_STRETCH * treaty.per_claim.full_loss() / lattice.moment(1)).clamp(SHORTEST_STRETCH, 1.0);
    while from < 1.0 {
        for (point, weight) in GAUSS {
            cost += (to - from) * weight * cost_until(from + point * (to - from))?;
        }
        from = to;
        to = (2.0 * to).min(1.0);
    }
    Ok(cost)
}
