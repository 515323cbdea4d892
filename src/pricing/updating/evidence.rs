//! A listing as evidence, with all that is in doubt about it averaged over.
//!
//! Each claim counts by the chance that it lies where its year is listed in full, and each year's volume is shared among
//! its candidate thresholds. The logarithm of the likelihood is then its mean over the thresholds, and over the years that
//! the listing may cover. So one update does the work of one for each, and the price follows every claim smoothly.

use crate::pricing::experience::{Candidate, Experience, RestatedClaim, Year};
use std::ops::Range;

/// The odds, before its claims are seen, that a listing leaves out some given years at one end.
const ODDS_OF_A_SHORT_LISTING: f64 = 0.001;
/// A year that is not listed still shows this share of its claims, so that one claim does not decide.
const STRAYS_OF_A_YEAR: f64 = 0.02;
/// Around a threshold that was raised, a claim's weight goes from 0 to 1 over this much of its logarithm.
const FADING: f64 = 0.1;

/// A part of a year's volume, with the threshold that it is listed above.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub threshold: f64,
    pub volume: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct WeightedClaim {
    pub amount: f64,
    pub weight: f64,
    /// Its position in the listing.
    pub row: usize,
}

#[derive(Debug, Clone)]
pub struct Evidence {
    pub windows: Vec<Window>,
    pub claims: Vec<WeightedClaim>,
    /// The least of the years' mean thresholds.
    pub threshold: f64,
    /// The standard deviation of the logarithm of a year's threshold, in the mean of the years.
    pub threshold_doubt: f64,
}

/// Where a year's threshold lies among its candidates.
struct ThresholdPlace {
    geometric_mean: f64,
    /// The standard deviation of its logarithm.
    deviation: f64,
}

impl ThresholdPlace {
    fn of(candidates: &[Candidate]) -> Self {
        let first = candidates[0].amount;
        let chances: f64 = candidates.iter().map(|own| own.chance).sum();
        let moment = |power: i32| -> f64 {
            candidates.iter().map(|own| own.chance / chances * (own.amount / first).ln().powi(power)).sum()
        };
        let mean = moment(1);
        Self { geometric_mean: first * mean.exp(), deviation: (moment(2) - mean * mean).max(0.0).sqrt() }
    }
}

impl Evidence {
    /// Each year has its volume and the chance that it is `covered`. No threshold is taken below `raised_to`.
    pub(super) fn of(experience: &Experience, volumes: &[f64], covered: &[f64], raised_to: f64) -> Self {
        let candidates = |year: &Year| {
            let certain = year.candidates.is_empty().then_some(Candidate { amount: year.threshold, chance: 1.0 });
            let raised = |own: Candidate| Candidate { amount: own.amount.max(raised_to), ..own };
            year.candidates.iter().copied().chain(certain).map(raised).collect::<Vec<_>>()
        };
        let mut windows = Vec::new();
        let mut threshold = f64::INFINITY;
        let mut threshold_doubt = 0.0;
        for ((year, volume), covered) in experience.years.iter().zip(volumes).zip(covered) {
            let candidates = candidates(year);
            let place = ThresholdPlace::of(&candidates);
            threshold = threshold.min(place.geometric_mean);
            threshold_doubt += place.deviation / volumes.len() as f64;
            windows.extend(
                candidates.iter().map(|own| Window { threshold: own.amount, volume: volume * covered * own.chance }),
            );
        }
        let weighted = |claim: &RestatedClaim| {
            let year = &experience.years[claim.year as usize];
            let above_raised = ((claim.amount / raised_to).ln() / FADING + 0.5).clamp(0.0, 1.0);
            let listed = year.chance_listed(claim.listed_as);
            let chance = if year.threshold < raised_to || !year.candidates.is_empty() {
                listed.min(above_raised)
            } else {
                listed
            };
            WeightedClaim {
                amount: claim.amount,
                weight: claim.times * chance * covered[claim.year as usize],
                row: claim.row(),
            }
        };
        let claims =
            experience.above(raised_to * (-FADING).exp()).iter().map(weighted).filter(|claim| claim.weight > 0.0);
        Self { windows, claims: claims.collect(), threshold, threshold_doubt }
    }

    pub fn count(&self) -> f64 {
        self.claims.iter().map(|claim| claim.weight).sum()
    }

    /// With every amount multiplied.
    pub(super) fn inflated(&self, factor: f64) -> Self {
        Self {
            windows: self
                .windows
                .iter()
                .map(|window| Window { threshold: window.threshold * factor, ..*window })
                .collect(),
            claims: self.claims.iter().map(|claim| WeightedClaim { amount: claim.amount * factor, ..*claim }).collect(),
            threshold: self.threshold * factor,
            threshold_doubt: self.threshold_doubt,
        }
    }
}

/// The chance that the listing covers each year. If it covers the share p of the volume, n claims all fall there with a
/// chance that is p⁻ⁿ times as great. Claims that cluster count as fewer, so empty years between floods prove little.
pub(super) fn chances_of_cover(experience: &Experience) -> Vec<f64> {
    let years = &experience.years;
    let mut seen = vec![0.0; years.len()];
    for claim in &experience.claims {
        seen[claim.year as usize] +=
            years[claim.year as usize].chance_listed(claim.listed_as) / experience.clustering.dispersion;
    }
    let count: f64 = seen.iter().sum();
    let volumes: Vec<f64> = years.iter().map(|year| year.premium * year.developed).collect();
    let whole: f64 = volumes.iter().sum();
    let ln_odds = |span: &Range<usize>| {
        let inside = volumes[span.clone()].iter().sum::<f64>() / whole;
        let outside = count - seen[span.clone()].iter().sum::<f64>();
        let cuts = f64::from(u8::from(span.start > 0) + u8::from(span.end < years.len()));
        cuts * ODDS_OF_A_SHORT_LISTING.ln() + outside * STRAYS_OF_A_YEAR.ln()
            - count * (inside + STRAYS_OF_A_YEAR * (1.0 - inside)).ln()
    };
    let spans: Vec<Range<usize>> =
        (0..years.len()).flat_map(|start| (start + 1..=years.len()).map(move |end| start..end)).collect();
    let ln_odds: Vec<f64> = spans.iter().map(ln_odds).collect();
    let best = ln_odds.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = ln_odds.iter().map(|odds| (odds - best).exp()).sum();
    let mut chances = vec![0.0; years.len()];
    for (span, odds) in spans.into_iter().zip(ln_odds) {
        chances[span].iter_mut().for_each(|chance| *chance += (odds - best).exp() / total);
    }
    chances
}
