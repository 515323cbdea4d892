//! An increased-limit curve as the exposure curve of one policy: G(d) = L(d·V) / L(V), where V is the top of the policy.

use super::{LimitLaw, NO_LIMIT};
use crate::curves::ExposureCurve;
use crate::error::{Result, ensure};
use crate::notation::compact;
use std::sync::Arc;

/// Riebesell's count of claims has no bound near 0, so it is held at this share of the top.
const LEAST_RATE: f64 = 1e-12;

#[derive(Debug)]
pub struct UpToLimit {
    law: Arc<LimitLaw>,
    top: f64,
    /// The limited mean L(V) at the top of the policy.
    whole: f64,
}

impl UpToLimit {
    pub fn new(law: Arc<LimitLaw>, top: f64) -> Result<Self> {
        ensure!(
            top < NO_LIMIT || law.mean().is_some(),
            "A policy without a limit cannot be rated on {law}, which has no mean. Give every policy a limit, or \
             choose another curve."
        );
        ensure!(
            top <= law.reach() * (1.0 + 1e-9),
            "The table of factors ends at {}, but a policy reaches {}.",
            compact(law.reach()),
            compact(top)
        );
        Ok(Self { whole: law.up_to(top), law, top })
    }
}

impl ExposureCurve for UpToLimit {
    fn share_inside(&self, d: f64) -> f64 {
        self.law.limited_mean(d * self.top) / self.whole
    }

    fn survival_inside(&self, d: f64) -> f64 {
        self.law.survival((d * self.top).max(LEAST_RATE * self.top.min(1e9)))
    }

    fn mean(&self) -> f64 {
        self.whole / self.top
    }

    fn in_money(&self) -> Option<&Arc<LimitLaw>> {
        Some(&self.law)
    }
}
