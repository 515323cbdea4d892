//! Past years as if in the pricing year.
//!
//! A premium is multiplied by the trend's factor, put on level, and netted of inuring treaties.

use super::sources::ExperienceSources;
use super::threshold_odds::Candidate;
use crate::error::{Result, ensure};

#[derive(Debug, Clone, PartialEq)]
pub struct Year {
    pub year: i16,
    /// Restated; 1 in every year where there are no premiums.
    pub premium: f64,
    pub claims_factor: f64,
    /// The part of the premium's restatement that is due to rate changes.
    pub on_level: f64,
    /// The share of its losses that is known by now.
    pub developed: f64,
    /// The share of the year that the listing covers. `developed` includes it.
    pub covered: f64,
    /// The restated amount from which its claims are all listed.
    pub threshold: f64,
    /// The restated amounts that may be its threshold. There are none where that is taken as certain.
    pub candidates: Vec<Candidate>,
}

/// A claim this far below a certain threshold counts for nothing, and one nearer to it in part, so that no price jumps.
const FADING: f64 = 0.05;

impl Year {
    pub(super) fn of(
        sources: &ExperienceSources,
        year: i16,
        pricing_year: i16,
        premium: f64,
        developed: f64,
    ) -> Result<Self> {
        ensure!(developed > 0.0, "The pattern says that nothing of {year} is known yet. Exclude that year.");
        let trends = sources.trends;
        let premium_factor = if sources.premiums.is_some() { trends.of_premiums(year, pricing_year)? } else { 1.0 };
        let claims_factor = trends.of_claims(year, None, pricing_year)?;
        let threshold = sources.threshold.of_year(year) * claims_factor * (1.0 - sources.inuring.quota_share);
        let on_level = trends.on_level(year, pricing_year);
        Ok(Self {
            year,
            premium: premium * premium_factor * on_level,
            on_level,
            claims_factor,
            developed,
            covered: 1.0,
            threshold,
            candidates: Vec::new(),
        })
    }

    /// The chance that a restated claim lies where its year is listed in full.
    pub fn chance_listed(&self, amount: f64) -> f64 {
        if self.candidates.is_empty() {
            return (1.0 + (amount / self.threshold).ln() / FADING).clamp(0.0, 1.0);
        }
        self.candidates.iter().map(|candidate| candidate.chance_below(amount)).sum()
    }
}

/// Weighted by premium.
pub(super) fn mean_developed(years: &[Year]) -> f64 {
    years.iter().map(|year| year.premium * year.developed).sum::<f64>()
        / years.iter().map(|year| year.premium).sum::<f64>()
}
