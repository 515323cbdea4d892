//! Liability claims from the ground up, each with the amount below which it would not have been listed.
//!
//! A payment x over the deductible D is a claim of (x + D)·f, for the trend's factor f. It was seen only because it passed
//! (D + the reporting threshold)·f. A payment at its policy limit says only that the claim was at least that large.

use super::Survivors;
use super::survivors::Amount;
use crate::error::{Result, ensure};
use crate::fitting::Deductibles;
use crate::notation::{compact, counted};
use crate::note::{Note, Notes};
use crate::numerics::elementary::round_amount_below;
use crate::records::{Claim, Records, ReportingThreshold, Role};
use rayon::prelude::*;

const LEAST_CLAIMS: usize = 5;
/// A payment this close to its limit, as a share of it, has reached it.
const AT_LIMIT: f64 = 1e-3;
/// Claims that all lie above this share of the largest ones are a listing of large losses.
const LISTING_SHARE: f64 = 0.01;

pub struct AmountSources<'a> {
    pub claims: &'a Records,
    pub threshold: &'a ReportingThreshold,
    pub deductibles: Deductibles,
    /// The f of a row.
    pub trend: &'a dyn Fn(usize) -> Result<f64>,
}

#[derive(Debug)]
pub struct AmountSample {
    /// The claims, the smallest first.
    pub(super) amounts: Vec<Amount>,
    pub survivors: Survivors,
    pub notes: Notes,
}

/// How many claims deserve each remark.
#[derive(Default)]
struct Remarks {
    without_loss: usize,
    below_threshold: usize,
    without_limit: usize,
    past_limit: usize,
}

impl AmountSources<'_> {
    fn amount(&self, claim: &Claim, remarks: &mut Remarks) -> Result<Option<Amount>> {
        let Some(loss) = claim.loss else {
            remarks.without_loss += 1;
            return Ok(None);
        };
        let deductible = claim.deductible.filter(|_| self.deductibles != Deductibles::Ignored).unwrap_or(0.0);
        let threshold = self.threshold.of_claim(self.claims, claim).unwrap_or(0.0);
        let (size, entry) = if self.deductibles == Deductibles::GroundUp {
            (loss, threshold.max(deductible))
        } else {
            (loss + deductible, threshold + deductible)
        };
        if size < entry {
            remarks.below_threshold += 1;
            return Ok(None);
        }
        let used = claim.policy_limit.map(|limit| (size - deductible) / limit);
        remarks.without_limit += usize::from(used.is_none() && self.claims.has(Role::PolicyLimit));
        remarks.past_limit += usize::from(used.is_some_and(|used| used > 1.0 + AT_LIMIT));
        let factor = (self.trend)(claim.row)?;
        Ok(Some(Amount {
            size: size * factor,
            entry: entry * factor,
            is_censored: used.is_some_and(|used| (used - 1.0).abs() <= AT_LIMIT),
        }))
    }
}

impl Remarks {
    fn notes(&self, claims: &Records) -> Notes {
        let remarks = [
            (self.without_loss, "without a positive loss, left out of the fits"),
            (self.below_threshold, "below the reporting threshold or the deductible, left out of the fits"),
            (self.without_limit, "without a policy limit, taken as paid in full"),
            (self.past_limit, "above the policy limit, taken as known in full"),
        ];
        let raised = remarks.into_iter().filter(|(count, _)| *count > 0);
        let notes: Notes = raised
            .map(|(count, remark)| Note::done(format!("{} has {} {remark}.", claims.file, counted(count, "claim"))))
            .collect();
        notes.and((!claims.has(Role::PolicyLimit)).then(|| {
            format!("{} has no policy limits. If claims stopped at theirs, the fits are too light.", claims.file)
        }))
    }
}

impl AmountSample {
    pub fn of(sources: &AmountSources) -> Result<Self> {
        let claims = sources.claims;
        ensure!(
            claims.has(Role::Loss),
            "{} has no column recognised as loss, and a fit in money needs amounts.",
            claims.file
        );
        let mut remarks = Remarks::default();
        let mut amounts = Vec::new();
        for claim in claims.claims() {
            amounts.extend(sources.amount(&claim, &mut remarks)?);
        }
        amounts.par_sort_by(|a, b| a.size.total_cmp(&b.size));
        let below_limit = amounts.iter().filter(|amount| !amount.is_censored).count();
        ensure!(
            below_limit >= LEAST_CLAIMS,
            "A fit needs at least {LEAST_CLAIMS} claims below their limits, and {} has {below_limit}.",
            claims.file
        );
        ensure!(
            amounts[0].size < amounts[amounts.len() - 1].size,
            "All claims of {} are of one amount, which fits no curve.",
            claims.file
        );
        ensure!(
            amounts.iter().any(|amount| amount.size > amount.entry),
            "No claim of {} lies above the reporting threshold, which fits no curve.",
            claims.file
        );
        let mut sample = Self { survivors: Survivors::of(&amounts), amounts, notes: remarks.notes(claims) };
        if sample.is_listing() {
            let least = compact(sample.survivors.least);
            sample.notes.push(format!(
                "The listing lacks claims below {least}, so the fits cannot tell how much of a policy's loss lies \
                 there."
            ));
        }
        Ok(sample)
    }

    pub fn claims(&self) -> usize {
        self.amounts.len()
    }

    pub fn censored(&self) -> usize {
        self.amounts.iter().filter(|amount| amount.is_censored).count()
    }

    /// The size below which a share of the claims lies.
    pub fn quantile(&self, share: f64) -> f64 {
        self.amounts[(share * (self.claims() - 1) as f64).round() as usize].size
    }

    pub fn is_listing(&self) -> bool {
        self.survivors.least > LISTING_SHARE * self.quantile(0.99)
    }

    /// A round base limit, with most of the large claims above it.
    pub fn usual_base(&self) -> f64 {
        let least = self.survivors.least;
        let base = 10f64.powf(self.quantile(1.0).log10().floor() - 1.0);
        if base > 2.0 * least { base } else { round_amount_below(3.0 * least) }
    }
}
