//! Brings a policy's costs to the prices of the pricing year Y.
//!
//! With I the index and u the policy's year, the factor is I(Y) / I(u). By development year it is I(Y + k) / I(u + k), for
//! a claim that was reported k years on: what it would cost if a policy of the pricing year had it as late.

use super::{PolicySettings, PolicySources};
use crate::error::{Result, ensure, unusable};
use crate::records::{Role, Yearly};

pub(super) struct Restatement<'a> {
    index: Option<&'a Yearly>,
    /// Without an index throughout, and by development year beyond its end.
    inflation: f64,
    is_by_development: bool,
    /// `None` where nothing is restated.
    pricing_year: Option<i16>,
}

impl<'a> Restatement<'a> {
    pub fn of(sources: &'a PolicySources, settings: &PolicySettings) -> Result<Self> {
        let records = &sources.policies;
        let index = sources.index.as_ref().filter(|_| settings.use_index);
        ensure!(index.is_some() == settings.use_index, "There is no index to restate by. Load one on the Data page.");
        let future_inflation = settings.future_inflation.filter(|_| settings.use_index);
        let inflation = future_inflation.unwrap_or(settings.inflation);
        let mut own = Self { index, inflation, is_by_development: future_inflation.is_some(), pricing_year: None };
        if index.is_none() && inflation == 0.0 {
            return Ok(own);
        }
        ensure!((-0.5..=1.0).contains(&inflation), "Inflation must lie between -50% and 100%.");
        ensure!(
            !own.is_by_development || sources.claims.as_ref().is_some_and(|claims| claims.has(Role::ReportYear)),
            "Restating by development year needs a file of claims with each one's year reported."
        );
        if let Some(row) = (0..records.len()).find(|row| records.year(*row).is_none()) {
            return Err(unusable!("{}: restating needs each policy's year.", records.cell_address(row, Role::Year)));
        }
        let after_the_last = || Some((0..records.len()).filter_map(|row| records.year(row)).max()? + 1);
        own.pricing_year = settings.pricing_year.or_else(|| index?.keys().last().copied()).or_else(after_the_last);
        Ok(own)
    }

    /// For a policy's year, and the years from it to a claim's report.
    pub fn factor(&self, year: Option<i16>, lag: usize) -> Result<f64> {
        let Some((year, pricing_year)) = year.zip(self.pricing_year) else { return Ok(1.0) };
        let Some(index) = self.index else { return Ok((1.0 + self.inflation).powi((pricing_year - year).into())) };
        let lag = if self.is_by_development { lag as i16 } else { 0 };
        Ok(self.level(index, pricing_year + lag)? / self.level(index, year + lag)?)
    }

    fn level(&self, index: &Yearly, year: i16) -> Result<f64> {
        match index.last_key_value() {
            Some((last, level)) if self.is_by_development && year > *last => {
                Ok(level * (1.0 + self.inflation).powi((year - last).into()))
            }
            _ => index.get(&year).copied().ok_or_else(|| unusable!("The index has no value for {year}.")),
        }
    }
}
