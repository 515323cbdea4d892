//! One claim as if in the pricing year.
//!
//! With the trend's factor f, the deductible D and the limit M, a payment x becomes min((x + D)·f − D, M): the loss grows
//! from the ground up, and the policy's terms stand still (Clark, Basics of Reinsurance Pricing, 2014). Inuring treaties
//! then take their share.

use crate::pricing::Inuring;
use crate::records::Claim;

/// How a listed loss relates to the claim's own deductible.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LossBasis {
    /// It is what the cedant paid.
    Net,
    GroundUp,
    DeductibleIgnored,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Restating {
    pub factor: f64,
    deductible: f64,
    /// The part of the deductible that the listed loss lacks.
    deducted: f64,
    limit: f64,
    /// The share that inuring treaties leave.
    pub retained: f64,
}

impl Restating {
    /// Without a `basis`, the claim's own terms are left aside.
    pub(super) fn of(claim: &Claim, factor: f64, basis: Option<LossBasis>, inuring: Inuring) -> Self {
        let loss = claim.loss.unwrap_or(0.0);
        let has_deductible = matches!(basis, Some(LossBasis::Net | LossBasis::GroundUp));
        let deductible = claim.deductible.filter(|_| has_deductible).unwrap_or(0.0);
        let deducted = if basis == Some(LossBasis::Net) { deductible } else { 0.0 };
        // A limit that is just the value grows with it, and one that a payment has passed did not hold.
        let is_binding = |limit: &f64| basis.is_some() && claim.sum_insured.is_none_or(|value| *limit < value);
        let paid = if basis == Some(LossBasis::GroundUp) { 0.0 } else { loss };
        let limit = claim.policy_limit.filter(is_binding).map_or(f64::INFINITY, |limit| limit.max(paid));
        let retained = inuring.retained(claim.sum_insured.or(claim.loss).unwrap_or(1.0) * factor);
        Self { factor, deductible, deducted, limit, retained }
    }

    pub fn within_policy(self, loss: f64) -> f64 {
        if loss > 0.0 { ((loss + self.deducted) * self.factor - self.deductible).clamp(0.0, self.limit) } else { 0.0 }
    }

    pub fn as_if(self, loss: f64) -> f64 {
        self.within_policy(loss) * self.retained
    }
}
