//! The burn table: what each layer would have paid in each past year, and its averages.
//!
//! A year's recovery is as in the burning cost: restated, developed, and after the annual terms. An average is the sum of
//! the recoveries over that of the premiums. A catastrophe is an event, or a single claim whose cause is a natural peril.
//! Without those, a year keeps the share of its developed loss that its other claims have of the reported one.

use super::{BurningCost, Experience, RestatedClaim};
use crate::error::Result;
use crate::pricing::{AnnualTerms, Layer, Treaty};
use crate::records::{Role, is_natural_peril};

#[derive(Debug, Clone, PartialEq)]
pub struct LayerBurn {
    pub layer: Layer,
    /// One for each year of the experience.
    pub recoveries: Vec<f64>,
    pub without_catastrophes: Vec<f64>,
}

impl Experience {
    pub fn is_catastrophe(&self, claim: &RestatedClaim) -> bool {
        claim.event.is_some() || self.listing.label(Role::Cause, claim.row()).is_some_and(is_natural_peril)
    }

    /// `cost` is the layer's burning cost.
    pub fn layer_burn(
        &self,
        layer: Layer,
        terms: &AnnualTerms,
        subject_premium: Option<f64>,
        cost: &BurningCost,
    ) -> Result<LayerBurn> {
        let mut of_catastrophes = vec![0.0; self.years.len()];
        for (claim, cost) in self.costs(terms.cover(layer)).filter(|(claim, _)| self.is_catastrophe(claim)) {
            of_catastrophes[claim.year as usize] += claim.times * cost;
        }
        let mut without_catastrophes = Vec::new();
        for ((year, cost), of_catastrophes) in self.years.iter().zip(&cost.years).zip(of_catastrophes) {
            let treaty = Treaty::new(layer, terms, self.has_premiums.then_some(year.premium).or(subject_premium))?;
            let other_share = if of_catastrophes > 0.0 { 1.0 - of_catastrophes / cost.reported } else { 1.0 };
            without_catastrophes.push(treaty.recovery(other_share * cost.loss));
        }
        Ok(LayerBurn { layer, recoveries: cost.years.iter().map(|year| year.recovery).collect(), without_catastrophes })
    }

    /// The position of the first of the years that lie within so many of the last.
    pub fn start_of_last(&self, years: i16) -> usize {
        let last = self.years.last().map_or(0, |year| year.year);
        self.years.partition_point(|year| year.year <= last - years)
    }

    /// The average of some yearly amounts from a position on: over the premium, or without premiums over the years.
    pub fn rate_from(&self, start: usize, amounts: &[f64]) -> f64 {
        amounts[start..].iter().sum::<f64>() / self.years[start..].iter().map(|year| year.premium).sum::<f64>()
    }
}
