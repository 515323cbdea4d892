//! What the user makes of single large claims.
//!
//! Among T years, a claim with a return period of n years counts T / n times.

use super::restating::Restating;
use crate::error::{Result, ensure};
use crate::notation::{compact, trimmed};
use crate::note::Notes;
use crate::records::{ClaimIdentity, Particulars, Records, find_again};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Amounts are as if in the pricing year, and net of inuring treaties.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Treatment {
    Exclude,
    Cap(f64),
    Replace(f64),
    /// In years.
    ReturnPeriod(f64),
}

impl Treatment {
    pub fn amount(self, as_if: f64) -> f64 {
        match self {
            Self::Exclude => 0.0,
            Self::Cap(most) => as_if.min(most),
            Self::Replace(amount) => amount,
            Self::ReturnPeriod(_) => as_if,
        }
    }

    pub(super) fn times(self, years: f64) -> f64 {
        if let Self::ReturnPeriod(period) = self { years / period } else { 1.0 }
    }

    fn check(self, claim: &ClaimIdentity) -> Result<()> {
        match self {
            Self::Exclude => {}
            Self::Cap(amount) | Self::Replace(amount) => {
                ensure!(amount > 0.0, "The amount for the claim {claim} must be positive.");
            }
            Self::ReturnPeriod(years) => {
                ensure!(years >= 1.0, "The return period of the claim {claim} must be a year or more.");
            }
        }
        Ok(())
    }
}

impl std::fmt::Display for Treatment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Exclude => f.write_str("excluded"),
            Self::Cap(most) => write!(f, "capped at {}", compact(most)),
            Self::Replace(amount) => write!(f, "replaced by {}", compact(amount)),
            Self::ReturnPeriod(years) => write!(f, "once in {} years", trimmed(years, 4)),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Adjustment {
    /// As it was listed when the adjustment was made. It is found again in a later listing.
    pub claim: ClaimIdentity,
    pub treatment: Treatment,
    pub reason: String,
}

/// A large claim's way from the listing to the price.
#[derive(Debug, Clone, PartialEq)]
pub struct LargeClaim {
    pub identity: ClaimIdentity,
    pub particulars: Particulars,
    pub restating: Restating,
    /// Its position among the study's adjustments.
    pub adjustment: Option<usize>,
}

impl LargeClaim {
    /// Its number and its date, with its insured and its cause where the listing has them.
    pub fn name(&self) -> String {
        let known = [&self.particulars.insured, &self.particulars.cause].into_iter().flatten().cloned();
        std::iter::once(self.identity.to_string()).chain(known).collect::<Vec<_>>().join(", ")
    }

    /// Before any adjustment.
    pub fn as_if(&self) -> f64 {
        self.restating.as_if(self.identity.loss)
    }
}

/// The position of the adjustment of each row that has one.
pub(super) fn place(adjustments: &[Adjustment], claims: &Records, notes: &mut Notes) -> Result<BTreeMap<usize, usize>> {
    let mut placed = BTreeMap::new();
    if adjustments.is_empty() {
        return Ok(placed);
    }
    let wanted: Vec<ClaimIdentity> = adjustments.iter().map(|adjustment| adjustment.claim.clone()).collect();
    for (position, row) in find_again(&wanted, &claims.identities()).into_iter().enumerate() {
        let Adjustment { claim, treatment, reason } = &adjustments[position];
        treatment.check(claim)?;
        let Some(row) = row else {
            notes.push(format!("The claim {claim} was {treatment}, but is no longer in {}.", claims.file));
            continue;
        };
        placed.insert(row, position);
        notes.push(match reason.trim() {
            "" => format!("The claim {claim} is {treatment}, with no reason on record.").into(),
            reason => crate::note::Note::done(format!("The claim {claim} is {treatment}: {reason}")),
        });
    }
    Ok(placed)
}
