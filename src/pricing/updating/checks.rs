//! Holds a layer's updated price against the claims that reached it, and the risks that can.

use super::updated::Updated;
use crate::notation::compact;
use crate::pricing::{ClaimModel, Layer};
use statrs::distribution::{DiscreteCDF, NegativeBinomial};

/// The chance on each side beyond which a count is taken as a conflict.
const CONFLICT: f64 = 0.005;

/// An amount, and how many claims exceeded it, where the updated model cannot explain that number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conflict {
    pub amount: f64,
    pub seen: usize,
    pub expected: f64,
}

impl Updated {
    /// Whether the claims that reached the layer, or its upper half, lie outside the model's own 99% range.
    pub fn conflict(&self, layer: Layer) -> Option<Conflict> {
        [layer.retention, layer.retention + layer.finite().limit / 2.0].into_iter().find_map(|amount| {
            let amount = amount.max(self.listing.threshold);
            let seen = self.listing.claims_above(amount);
            let expected = self.claims_expected_after(amount);
            let shape = self.count_variance(amount).recip();
            let is_conflict = match NegativeBinomial::new(shape, shape / (shape + expected)) {
                Ok(law) if expected > 0.0 => {
                    law.cdf(seen as u64) < CONFLICT || (seen > 0 && law.sf(seen as u64 - 1) < CONFLICT)
                }
                _ => seen > 0,
            };
            is_conflict.then_some(Conflict { amount, seen, expected })
        })
    }

    pub fn warnings(&self, layer: Layer) -> Option<String> {
        if layer.is_unlimited() && self.largest() > layer.retention {
            return layer.note_on_end(self.largest());
        }
        let part = if self.largest() <= layer.retention { "" } else { "the upper half of " };
        (self.largest() < layer.retention + layer.limit / 2.0).then(|| {
            format!("No risk reaches {part}{layer}: the largest possible loss is {}.", compact(self.largest()))
        })
    }
}
