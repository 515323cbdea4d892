//! What changed between two editions of a listing.

use super::particulars::Particulars;
use super::{ClaimIdentity, Records, find_again};

/// A smaller share of a claim is rounding.
const LEAST_MOVEMENT: f64 = 1e-6;

/// A claim with what its listing says of it.
#[derive(Debug, Clone, PartialEq)]
pub struct KnownClaim {
    pub identity: ClaimIdentity,
    pub particulars: Particulars,
}

impl KnownClaim {
    fn of(listing: &Records, row: usize) -> Self {
        Self { identity: listing.identity(row), particulars: listing.particulars(row) }
    }
}

impl std::ops::Deref for KnownClaim {
    type Target = ClaimIdentity;

    fn deref(&self) -> &ClaimIdentity {
        &self.identity
    }
}

impl std::fmt::Display for KnownClaim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.particulars.insured {
            Some(insured) => write!(f, "{} ({insured})", self.identity),
            None => self.identity.fmt(f),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct MovedClaim {
    pub claim: KnownClaim,
    pub was: f64,
}

/// Each list has its largest change first.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ListingChanges {
    pub new: Vec<KnownClaim>,
    pub moved: Vec<MovedClaim>,
    pub vanished: Vec<KnownClaim>,
    /// The claims of the oldest years, which left because the listing has rolled on.
    pub rolled_off: Vec<KnownClaim>,
    /// Whether each row of the later edition is new.
    pub is_new: Vec<bool>,
    /// The last year in which the earlier edition has a claim.
    pub last_old_year: Option<i16>,
}

impl ListingChanges {
    /// The later edition covers `first_year` and those after it. By default that is the year of its oldest claim.
    pub fn between(earlier: &Records, later: &Records, first_year: Option<i16>) -> Self {
        let old = earlier.identities();
        let new = later.identities();
        let first_year = first_year.or(new.iter().filter_map(|claim| claim.year).min());
        let mut changes = Self {
            is_new: vec![true; new.len()],
            last_old_year: old.iter().filter_map(|claim| claim.year).max(),
            ..Self::default()
        };
        for (old_row, (claim, found)) in old.iter().zip(find_again(&old, &new)).enumerate() {
            let Some(row) = found else {
                let is_too_old = claim.year.is_some() && claim.year < first_year;
                if is_too_old { &mut changes.rolled_off } else { &mut changes.vanished }
                    .push(KnownClaim::of(earlier, old_row));
                continue;
            };
            changes.is_new[row] = false;
            if (new[row].loss - claim.loss).abs() > LEAST_MOVEMENT * claim.loss {
                changes.moved.push(MovedClaim { claim: KnownClaim::of(later, row), was: claim.loss });
            }
        }
        changes.new = (0..new.len()).filter(|row| changes.is_new[*row]).map(|row| KnownClaim::of(later, row)).collect();
        changes.new.sort_by(|a, b| b.loss.total_cmp(&a.loss));
        changes.vanished.sort_by(|a, b| b.loss.total_cmp(&a.loss));
        changes.moved.sort_by(|a, b| b.change().abs().total_cmp(&a.change().abs()));
        changes
    }

    /// Whether a new claim is of a year before the last one that the earlier edition had claims in.
    pub fn is_late(&self, claim: &ClaimIdentity) -> bool {
        claim.year.is_some() && claim.year < self.last_old_year
    }
}

impl MovedClaim {
    pub fn change(&self) -> f64 {
        self.claim.loss - self.was
    }
}
