//! The mean restated claim above the first retention, year by year. A good index leaves it without a trend.
//!
//! Each currency has its own index, and so its own check. The trend is the regression of the mean's logarithm on the year.

use super::{Calibration, Cedant};
use crate::numerics::Xy;
use crate::numerics::statistics::{Regression, mean};
use std::collections::BTreeMap;

/// The square of a t statistic that is beyond chance on about ten years.
const TELLING: f64 = 5.3;
const LEAST_YEARS: usize = 5;

#[derive(Debug, Clone)]
pub struct ClaimsTrend {
    /// `None` for the whole market.
    pub currency: Option<String>,
    pub claims: usize,
    pub means: Vec<Xy>,
    pub line: Option<Regression>,
}

impl ClaimsTrend {
    fn of(currency: Option<&str>, cedants: &[&Cedant], from: f64) -> Self {
        let mut by_year: BTreeMap<i16, Vec<f64>> = BTreeMap::new();
        for year in cedants.iter().flat_map(|cedant| &cedant.years) {
            year.claims
                .iter()
                .filter(|claim| **claim > from)
                .for_each(|claim| by_year.entry(year.year).or_default().push(*claim));
        }
        let means: Vec<Xy> = by_year.iter().map(|(year, claims)| [f64::from(*year), mean(claims)]).collect();
        let line = Regression::of(&means.iter().map(|[year, mean]| [*year, mean.ln()]).collect::<Vec<_>>());
        Self { currency: currency.map(Into::into), claims: by_year.values().map(Vec::len).sum(), means, line }
    }

    pub fn yearly_change(&self) -> Option<f64> {
        self.line.map(|line| line.slope.exp_m1())
    }

    pub fn is_beyond_chance(&self) -> bool {
        let years = self.means.len();
        years >= LEAST_YEARS
            && self.line.is_some_and(|line| line.r_squared * (years as f64 - 2.0) > TELLING * (1.0 - line.r_squared))
    }
}

/// The whole market's, and then each currency's if there are several. Each starts at the first retention at which one of
/// its cedants is admitted, and is of those that are.
pub fn claims_trends(calibration: &Calibration) -> Vec<ClaimsTrend> {
    let panel = &calibration.panel;
    let parts = calibration.settings.parts(panel);
    let trend = |currency: Option<&str>| {
        let members = || {
            parts
                .iter()
                .map(|(member, _)| member)
                .filter(|member| currency.is_none_or(|code| panel.market.cedants[member.cedant].currency == code))
        };
        let first = members().map(|member| member.first).min()?;
        let cedants: Vec<&Cedant> = members()
            .filter(|member| member.first == first)
            .map(|member| &panel.market.cedants[member.cedant])
            .collect();
        Some(ClaimsTrend::of(currency, &cedants, *panel.retentions.get(first)?))
    };
    let mut currencies: Vec<&str> =
        parts.iter().map(|(member, _)| panel.market.cedants[member.cedant].currency.as_str()).collect();
    currencies.sort_unstable();
    currencies.dedup();
    let apart = currencies.iter().filter(|_| currencies.len() > 1).map(|code| Some(*code));
    [None].into_iter().chain(apart).filter_map(trend).collect()
}
