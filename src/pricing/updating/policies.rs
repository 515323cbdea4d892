//! Liability policies of like terms, as one.
//!
//! A policy of expected loss E, over the underlying amount u, up to the top t and for the share s, has
//! E·S(u + x / s) / (s·(L(t) − L(u))) claims a year that cost the cedant more than x.

use crate::curves::{LimitLaw, NO_LIMIT};
use crate::pricing::exposure::Site;
use crate::pricing::{Portfolio, Risk};
use std::sync::Arc;

/// Underlying amounts and shares are pooled in quarters of an octave, which the leading bits of a float count.
const DROPPED_BITS: u32 = 50;

#[derive(Debug, Clone)]
pub struct TypicalPolicy {
    law: Arc<LimitLaw>,
    underlying: f64,
    share: f64,
    /// This takes the place of the underlying amount, for a policy with facultative cover.
    site: Option<Arc<Site>>,
    pub expected_loss: f64,
    /// From the ground up, for an expected loss of 1.
    pub claims_per_loss: f64,
}

impl TypicalPolicy {
    pub fn of(risk: &Risk, starting: &Arc<LimitLaw>) -> Self {
        let law = risk.own_curve.as_ref().and_then(|curve| curve.in_money()).unwrap_or(starting).clone();
        let whole = law.up_to(risk.value);
        let below = |amount: f64| if amount < risk.value { law.limited_mean(amount) } else { whole };
        let insured = risk
            .site
            .as_ref()
            .map_or_else(|| whole - law.limited_mean(risk.deductible), |site| site.insured_share(below));
        let claims_per_loss = (risk.share * insured.max(f64::EPSILON * whole)).recip();
        Self {
            law,
            site: risk.site.clone(),
            underlying: risk.deductible,
            share: risk.share,
            expected_loss: risk.expected_loss,
            claims_per_loss,
        }
    }

    /// For some policies of like size.
    pub fn pools(risks: &[Risk], starting: &Arc<LimitLaw>, level: impl Fn(&Risk) -> f64) -> Vec<Self> {
        let mut pools: Vec<Self> = Vec::new();
        for policy in risks
            .iter()
            .filter(|risk| risk.expected_loss > 0.0)
            .map(|risk| Self { expected_loss: risk.expected_loss * level(risk), ..Self::of(risk, starting) })
        {
            match pools.iter_mut().find(|pool| pool.is_like(&policy)) {
                Some(pool) => pool.absorb(&policy),
                None => pools.push(policy),
            }
        }
        pools
    }

    pub fn is_on_riebesell(&self) -> bool {
        matches!(*self.law, LimitLaw::Riebesell { .. })
    }

    fn is_like(&self, other: &Self) -> bool {
        let terms = |policy: &Self| [policy.underlying, policy.share].map(|value| value.to_bits() >> DROPPED_BITS);
        Arc::ptr_eq(&self.law, &other.law)
            && terms(self) == terms(other)
            && self.site.as_ref().map(Arc::as_ptr) == other.site.as_ref().map(Arc::as_ptr)
    }

    fn absorb(&mut self, other: &Self) {
        self.expected_loss += other.expected_loss;
        let weight = other.expected_loss / self.expected_loss;
        self.underlying += weight * (other.underlying - self.underlying);
        self.share += weight * (other.share - self.share);
        self.claims_per_loss += weight * (other.claims_per_loss - self.claims_per_loss);
    }

    /// The S of a claim that costs the cedant an amount.
    pub fn survival(&self, amount: f64) -> f64 {
        let whole = amount / self.share;
        self.law
            .smooth_survival(self.site.as_ref().map_or(self.underlying + whole, |site| site.ground_up(whole)))
            .max(f64::MIN_POSITIVE.sqrt())
    }
}

/// The largest risk, or where some policies have no limit, the largest limit or claim.
pub fn reach(portfolio: &Portfolio, largest_claim: f64) -> f64 {
    let limited = portfolio.risks.iter().map(|risk| risk.value).filter(|value| *value < NO_LIMIT);
    limited.fold(largest_claim, f64::max)
}
