//! How much less a listing says when its claims come in clusters.
//!
//! With n listed claims, (D − 1) / n is added to the variance of ln(cost), and the price is left alone. D is the count's
//! variance over its mean. It is the larger of Σ k² / Σ k, over the numbers k of claims in each event, and the yearly
//! counts' Pearson χ² over its degrees of freedom, as far as chance does not explain that.

use super::claim::RestatedClaim;
use super::years::Year;
use crate::numerics::gamma::chi_squared_tail;

/// The clustering of the largest claims is what matters to a layer.
const MOST_CLAIMS: usize = 250;
/// The scatter of the years counts in full where chance gives it less often than the first, and not at all above the second.
const SIGNIFICANT: [f64; 2] = [0.002, 0.03];

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clustering {
    /// The D of the formula.
    pub dispersion: f64,
    pub claims: usize,
}

impl Clustering {
    pub const NONE: Self = Self { dispersion: 1.0, claims: 0 };

    /// The claims fall by amount.
    pub(super) fn of(claims: &[RestatedClaim], years: &[Year], events: usize) -> Self {
        let listed: Vec<&RestatedClaim> = claims.iter().filter(|claim| claim.is_listed).take(MOST_CLAIMS).collect();
        if listed.is_empty() {
            return Self::NONE;
        }
        let mut sizes = vec![0.0; events];
        listed.iter().filter_map(|claim| claim.event).for_each(|event| sizes[event as usize] += 1.0);
        let by_events = 1.0 + sizes.iter().map(|size| size * (size - 1.0)).sum::<f64>() / listed.len() as f64;
        Self { dispersion: by_events.max(by_years(&listed, years)), claims: listed.len() }
    }

    /// The standard deviation that it adds to ln(cost).
    pub fn doubt(self) -> f64 {
        ((self.dispersion - 1.0) / self.claims.max(1) as f64).sqrt()
    }
}

/// Only the years from the first claim to the last are compared, as a listing may not cover the others. A year with a
/// higher threshold expects fewer claims, as a Pareto tail has it.
fn by_years(listed: &[&RestatedClaim], years: &[Year]) -> f64 {
    let count = listed.len() as f64;
    let least = if listed.len() == MOST_CLAIMS { listed[MOST_CLAIMS - 1].amount } else { f64::MIN_POSITIVE };
    let threshold = |year: &Year| year.threshold.max(least);
    let excess: f64 =
        listed.iter().map(|claim| (claim.amount / threshold(&years[claim.year as usize])).ln().max(0.0)).sum();
    let alpha = (count / excess).min(3.0);
    let mut seen = vec![0.0; years.len()];
    listed.iter().for_each(|claim| seen[claim.year as usize] += 1.0);
    let span =
        seen.iter().position(|seen| *seen > 0.0).unwrap_or(0)..=seen.iter().rposition(|seen| *seen > 0.0).unwrap_or(0);
    let weight = |year: &Year| year.premium * year.developed * (threshold(&years[0]) / threshold(year)).powf(alpha);
    let total: f64 = years[span.clone()].iter().map(weight).sum();
    // A sliver of a year expects so little that one claim in it would seem a cluster.
    let squared_gap = |(year, seen): (&Year, &f64)| {
        let expected = count * weight(year) / total;
        (seen - expected).powi(2) / expected.max(1.0)
    };
    let pearson: f64 = years[span.clone()].iter().zip(&seen[span.clone()]).map(squared_gap).sum();
    let freedom = (span.count() - 1) as f64;
    if freedom == 0.0 || !pearson.is_finite() {
        return 1.0;
    }
    let [sure, doubtful] = SIGNIFICANT;
    let belief = ((doubtful - chi_squared_tail(freedom, pearson)) / (doubtful - sure)).clamp(0.0, 1.0);
    1.0 + belief * (pearson / freedom - 1.0)
}
