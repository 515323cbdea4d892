//! Makes an observation of one row of claims, and counts the rows that are left out or changed.

use super::Observation;
use crate::choice::choice;
use crate::notation::{counted, rough_percent};
use crate::note::{Note, Notes};
use crate::records::{Claim, Records, Role};

choice! {
    /// How a claim's loss relates to its deductible.
    pub enum Deductibles {
        /// Ground-up, unless many losses lie below their deductible.
        Automatic = "auto", "Decide from the file";
        GroundUp = "ground-up", "Losses include them";
        Net = "net", "Losses are net of them";
        Ignored = "ignore", "Ignore them";
    }
}

/// A ground-up list cut off at its deductibles has hardly any loss below them.
pub(super) fn resolve(setting: Deductibles, claims: &Records, notes: &mut Notes) -> Deductibles {
    if setting != Deductibles::Automatic {
        return setting;
    }
    if !claims.has(Role::Deductible) {
        return Deductibles::GroundUp;
    }
    let pairs = || claims.claims().filter_map(|claim| claim.loss.zip(claim.deductible));
    let below = pairs().filter(|(loss, deductible)| loss < deductible).count();
    let all = pairs().count();
    if 50 * below <= all {
        return Deductibles::GroundUp;
    }
    notes.push(format!(
        "Deductibles are ignored, as {} of the losses that have one lie below it. If losses are net of deductibles, \
         say so in the settings.",
        rough_percent(below as f64 / all as f64)
    ));
    Deductibles::Ignored
}

#[derive(Default)]
pub(super) struct Tally {
    no_loss: usize,
    no_value: usize,
    pub below_entry: usize,
    capped: usize,
    censored: usize,
    truncated: usize,
}

impl Tally {
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            no_loss: self.no_loss + other.no_loss,
            no_value: self.no_value + other.no_value,
            below_entry: self.below_entry + other.below_entry,
            capped: self.capped + other.capped,
            censored: self.censored + other.censored,
            truncated: self.truncated + other.truncated,
        }
    }

    pub(super) fn notes(&self) -> Notes {
        let notes = [
            (self.no_loss, "Left out of the curve:", "with no positive loss"),
            (self.no_value, "Left out of the curve:", "with no positive sum insured"),
            (self.below_entry, "Left out of the curve:", "below the deductible or reporting threshold"),
            (self.capped, "Taken as total losses:", "above the sum insured"),
            (self.censored, "Taken as at least the policy limit:", "that reached it"),
        ];
        let raised = notes.into_iter().filter(|(count, ..)| *count > 0);
        raised
            .map(|(count, opening, which)| format!("{opening} {} {which}.", counted(count, "claim")))
            .collect::<Notes>()
            .and((self.truncated > 0).then(|| {
                Note::done(format!(
                    "Taken as truncated: {} with a deductible or reporting threshold.",
                    counted(self.truncated, "claim")
                ))
            }))
    }
}

fn leave_out(count: &mut usize) -> Option<Observation> {
    *count += 1;
    None
}

/// A claim whose rate the file gives.
pub(super) fn observe_rate(rate: f64, claim: Claim, tally: &mut Tally) -> Option<Observation> {
    if rate.is_nan() || rate <= 0.0 {
        return leave_out(&mut tally.no_loss);
    }
    let entry = claim.reporting_threshold.zip(claim.loss).map_or(0.0, |(threshold, loss)| rate * (threshold / loss));
    if entry > rate || entry >= 1.0 {
        return leave_out(&mut tally.below_entry);
    }
    tally.capped += usize::from(rate > 1.0);
    tally.truncated += usize::from(entry > 0.0);
    Some(Observation { entry, sum_insured: claim.sum_insured.unwrap_or(0.0), ..Observation::complete(rate.min(1.0)) })
}

#[inline(always)]
pub(super) fn observe(claim: Claim, deductibles: Deductibles, tally: &mut Tally) -> Option<Observation> {
    let Some(stated) = claim.loss else { return leave_out(&mut tally.no_loss) };
    let Some(value) = claim.sum_insured else { return leave_out(&mut tally.no_value) };
    let deductible = claim.deductible.filter(|_| deductibles != Deductibles::Ignored).unwrap_or(0.0);
    let added_back = if deductibles == Deductibles::Net { deductible } else { 0.0 };
    let entry = claim.reporting_threshold.map_or(deductible, |threshold| deductible.max(threshold + added_back));
    let ceiling = claim.policy_limit.map_or(f64::INFINITY, |limit| deductible + limit);
    // A total loss stays total whatever the rounding of its parts.
    let loss =
        Some((stated + added_back).min(ceiling)).filter(|loss| (loss - value).abs() > 1e-9 * value).unwrap_or(value);
    if loss < entry || entry >= value {
        return leave_out(&mut tally.below_entry);
    }
    let rate = loss / value;
    if rate < f64::MIN_POSITIVE {
        return leave_out(&mut tally.no_loss);
    }
    let censored = loss < value && (loss >= ceiling * (1.0 - 1e-9) || claim.policy_limit == Some(stated));
    tally.capped += usize::from(loss > value);
    tally.censored += usize::from(censored);
    tally.truncated += usize::from(entry > 0.0);
    Some(Observation { rate: rate.min(1.0), entry: entry / value, sum_insured: value, censored, row: 0 })
}
