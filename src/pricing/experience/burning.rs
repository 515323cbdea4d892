//! Burning cost (Clark, Basics of Reinsurance Pricing, 2014).
//!
//! With Sₜ the year's restated losses to the layer, pₜ the share developed and Pₜ the restated premium,
//! rate = Σ (Sₜ / pₜ) / Σ Pₜ by grossing up, and Σ Sₜ / Σ (Pₜ·pₜ) by Cape Cod. There a year ends with Sₜ + rate·Pₜ·(1 − pₜ),
//! so a young one without claims has a cost too.
//!
//! A past year of a smaller book reaches an annual deductible less often than the next will. So the recoveries of past
//! years are only shown, and the price takes the annual terms from the annual loss at today's volume.

use super::{Experience, YoungYears};
use crate::error::Result;
use crate::notation::compact;
use crate::note::Notes;
use crate::pricing::{AnnualTerms, ClaimModel, Layer, Treaty};

#[derive(Debug, Clone, PartialEq)]
pub struct YearCost {
    pub claims: usize,
    /// Developed, before the annual terms.
    pub loss: f64,
    pub recovery: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BurningCost {
    pub years: Vec<YearCost>,
    /// Σ recoveries / Σ premium, with the years as they stood.
    pub rate: f64,
    /// The standard error over the mean, for Poisson claims, before the annual terms.
    pub relative_error: f64,
}

impl Experience {
    pub fn burning_cost(&self, layer: Layer, terms: &AnnualTerms, subject_premium: Option<f64>) -> Result<BurningCost> {
        let mut years = vec![YearCost { claims: 0, loss: 0.0, recovery: 0.0 }; self.years.len()];
        let mut squares = 0.0;
        for claim in self.above(layer.least_claim()) {
            let paid = layer.pays(claim.amount);
            years[claim.year as usize].claims += 1;
            years[claim.year as usize].loss += paid;
            squares += (paid / self.known_share(claim)).powi(2);
        }
        let cape_cod_rate =
            years.iter().map(|year| year.loss).sum::<f64>() / (self.mature_years() * self.mean_premium());
        for (cost, year) in years.iter_mut().zip(&self.years) {
            let treaty =
                Treaty::new(layer, terms, if self.has_premiums { Some(year.premium) } else { subject_premium })?;
            match self.young_years {
                YoungYears::GrossUp => cost.loss /= year.developed,
                YoungYears::CapeCod => cost.loss += cape_cod_rate * year.premium * (1.0 - year.developed),
            }
            cost.recovery = treaty.recovery(cost.loss);
        }
        let premium = self.mean_premium() * self.years.len() as f64;
        let sum = |of: fn(&YearCost) -> f64| years.iter().map(of).sum::<f64>();
        let relative_error = if squares > 0.0 { squares.sqrt() / sum(|year| year.loss) } else { 0.0 };
        Ok(BurningCost { rate: sum(|year| year.recovery) / premium, relative_error, years })
    }

    /// The warning that the data lacks claims which would reach this layer.
    pub fn incomplete(&self, layer: Layer) -> Option<String> {
        (layer.retention < self.complete_above).then(|| {
            format!(
                "The retention of {layer} lies below {}, the restated reporting threshold. Smaller claims are \
                 missing, so its burning cost is too low.",
                compact(self.complete_above)
            )
        })
    }

    pub fn warnings(&self, layer: Layer) -> Notes {
        let largest = compact(self.largest());
        let free = if self.claims.is_empty() {
            Some(format!("There is no past claim, so burning cost gives {layer} away."))
        } else if self.largest() <= layer.retention {
            Some(format!("No past claim reaches {layer} (the largest is {largest}), so burning cost gives it away."))
        } else {
            (self.largest() < layer.exhaustion())
                .then(|| format!("Burning cost gives away the part of {layer} above the largest claim, {largest}."))
        };
        self.incomplete(layer).into_iter().chain(free).collect()
    }
}
