//! Gives the years of an experience the thresholds that their claims suggest, where none is stated.

use super::claim::RestatedClaim;
use super::sources::ExperienceSources;
use super::threshold_odds::{Candidate, ListedAmounts, ThresholdOdds};
use super::years::Year;
use crate::records::{ReportingThreshold, Role, ThresholdOrigin};

/// With more claims than this, the update starts far above the threshold, and the cut by the claims' spacing will do.
const MOST_CLAIMS: usize = 600;

/// Gives the likeliest threshold, or `None` where there is nothing to weigh.
pub(super) fn weigh_thresholds(
    sources: &ExperienceSources,
    years: &mut [Year],
    claims: &mut [RestatedClaim],
) -> Option<ReportingThreshold> {
    let is_open = matches!(sources.threshold.origin, ThresholdOrigin::Inferred | ThresholdOrigin::Absent);
    if !is_open || !(1..=MOST_CLAIMS).contains(&claims.len()) {
        return None;
    }
    let mut listed: Vec<ListedAmounts> =
        years.iter().map(|year| ListedAmounts { amounts: Vec::new(), claims_factor: year.claims_factor }).collect();
    for claim in claims.iter() {
        listed[claim.year as usize].amounts.extend(sources.claims.number(Role::Loss, claim.row()));
    }
    let odds = ThresholdOdds::of(&listed);
    for ((year, candidates), likeliest) in years.iter_mut().zip(&odds.candidates).zip(&odds.likeliest) {
        let restating = year.claims_factor * (1.0 - sources.inuring.quota_share);
        year.threshold = likeliest * restating;
        year.candidates = candidates.iter().map(|own| Candidate { amount: own.amount * restating, ..*own }).collect();
    }
    for claim in claims {
        claim.is_listed = claim.listed_as >= years[claim.year as usize].threshold * (1.0 - 1e-12);
    }
    let is_listing = odds.chance_of_listing > 0.5 || sources.threshold.origin == ThresholdOrigin::Inferred;
    Some(sources.threshold.found(years.iter().map(|year| year.year).zip(odds.likeliest), is_listing))
}
