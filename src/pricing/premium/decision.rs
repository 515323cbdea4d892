//! Our line of a tower: what we would take in and pay out, and the price below which we walk away.
//!
//! Our stake in a layer is our line times each of its amounts. With the income I (the premium with its reinstatement
//! premiums), the costs C, the expected loss E and its discount v,
//!
//! loss ratio = E / I, combined ratio = (E + C) / I, and expected profit = I − C − v·E.
//!
//! The walk-away price is the premium at which that profit is the least margin of I.

use super::{Cover, Loadings, PricedLayer, PricedTower};
use crate::error::Result;
use crate::numerics::statistics::{quantile, sorted};
use crate::pricing::shared_years;
use crate::progress::Progress;
use serde::{Deserialize, Serialize};

/// They give a value at risk of 99.5% to a few per cent.
const SIMULATED_YEARS: usize = 40_000;

/// Our amounts, of one layer or of many. A layer without a price counts in the expected loss alone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Stake {
    pub expected_loss: f64,
    /// The premium as it is quoted or ordered.
    pub premium: f64,
    /// The premium with the expected reinstatement premiums, after the clauses.
    pub income: f64,
    /// Brokerage and expenses.
    pub costs: f64,
    /// The expected loss of the layers that have a price.
    pub priced_loss: f64,
    pub profit: f64,
}

impl Stake {
    /// Gives a figure that needs a price, if there is one.
    fn if_priced(self, figure: f64) -> Option<f64> {
        (self.income > 0.0).then_some(figure)
    }

    pub fn premium(self) -> Option<f64> {
        self.if_priced(self.premium)
    }

    /// The income, where reinstatements or clauses set it apart from the premium.
    pub fn other_income(self) -> Option<f64> {
        ((self.income - self.premium).abs() > 1e-3 * self.premium).then_some(self.income)
    }

    /// The expected loss of the layers without a price, if there is any.
    pub fn unpriced_loss(self) -> Option<f64> {
        Some(self.expected_loss - self.priced_loss).filter(|loss| *loss > 1e-9 * self.expected_loss)
    }

    pub fn profit(self) -> Option<f64> {
        self.if_priced(self.profit)
    }

    pub fn loss_ratio(self) -> Option<f64> {
        self.if_priced(self.priced_loss / self.income)
    }

    pub fn combined_ratio(self) -> Option<f64> {
        self.if_priced((self.priced_loss + self.costs) / self.income)
    }

    pub fn times(self, factor: f64) -> Self {
        self.combined(self, |own, _| factor * own)
    }

    fn combined(self, other: Self, of_both: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            expected_loss: of_both(self.expected_loss, other.expected_loss),
            premium: of_both(self.premium, other.premium),
            income: of_both(self.income, other.income),
            costs: of_both(self.costs, other.costs),
            priced_loss: of_both(self.priced_loss, other.priced_loss),
            profit: of_both(self.profit, other.profit),
        }
    }
}

impl std::iter::Sum for Stake {
    fn sum<I: Iterator<Item = Self>>(stakes: I) -> Self {
        stakes.fold(Self::default(), |sum, stake| sum.combined(stake, |own, other| own + other))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct LayerDecision {
    pub cover: Cover,
    /// All of the placed share, as if it were ours.
    pub whole: Stake,
    pub technical: f64,
    /// The premium for the placed share. There is none where no loss is expected, or where costs leave no such margin.
    pub walk_away: Option<f64>,
}

impl LayerDecision {
    pub fn ours(&self) -> Stake {
        self.whole.times(self.cover.line.share())
    }

    /// The most that one loss can cost us. It is infinite for an unlimited layer.
    pub fn our_limit(&self) -> f64 {
        let share = self.cover.line.share() * self.cover.terms.share;
        if share > 0.0 { share * self.cover.layer.limit } else { 0.0 }
    }

    /// Whether its price leaves the least margin, if both are known.
    pub fn is_worth_writing(&self) -> Option<bool> {
        let premium = self.whole.premium().filter(|_| self.whole.expected_loss > 0.0)?;
        Some(self.walk_away.is_some_and(|least| premium >= least))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Decision {
    pub layers: Vec<LayerDecision>,
    pub least_margin: f64,
}

impl Decision {
    pub fn ours(&self) -> Stake {
        self.layers.iter().map(LayerDecision::ours).sum()
    }

    pub fn our_limit(&self) -> f64 {
        self.layers.iter().map(LayerDecision::our_limit).sum()
    }
}

impl PricedTower {
    pub fn decision(&self, loadings: &Loadings, progress: &Progress) -> Result<Decision> {
        let layers = self.layers.iter().map(|layer| self.decision_on(layer, loadings.least_margin, progress));
        Ok(Decision { layers: layers.collect::<Result<_>>()?, least_margin: loadings.least_margin })
    }

    fn decision_on(&self, layer: &PricedLayer, least_margin: f64, progress: &Progress) -> Result<LayerDecision> {
        let price = &layer.rating().price;
        let (income, expected_loss) = (&price.income, price.expected_loss);
        let at = |premium: f64| Stake {
            expected_loss,
            premium,
            income: income.expected(premium),
            costs: income.expected(premium) - income.net(premium),
            priced_loss: expected_loss,
            profit: income.net(premium) - price.discount * expected_loss,
        };
        let can_pay = expected_loss > 0.0 && income.costs.kept() > least_margin;
        let walk_away =
            can_pay.then(|| income.premium_covering(price.discount * expected_loss, least_margin, progress));
        Ok(LayerDecision {
            cover: layer.cover.clone(),
            whole: self.quoted_premium(layer)?.map_or(Stake { expected_loss, ..Stake::default() }, at),
            technical: price.premium.technical,
            walk_away: walk_away.transpose()?,
        })
    }

    /// The value at risk of a year's losses to our line, less their mean, from simulated years.
    pub fn our_capital(&self, level: f64, seed: u64, progress: &Progress) -> Result<f64> {
        let lattices: Vec<_> = self.layers.iter().map(|layer| &layer.rating().model.lattice).collect();
        let ours = |(layer, total): (&PricedLayer, &f64)| {
            layer.cover.line.share() * layer.rating().model.treaty.recovery(*total)
        };
        let years = shared_years(&lattices, SIMULATED_YEARS, seed, progress)?;
        let losses = sorted(years.iter().map(|year| self.layers.iter().zip(year).map(ours).sum()));
        let mean = self.layers.iter().map(|layer| layer.cover.line.share() * layer.rating().price.expected_loss);
        Ok((quantile(&losses, level) - mean.sum::<f64>()).max(0.0))
    }
}
