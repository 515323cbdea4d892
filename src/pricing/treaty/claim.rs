//! What a claim costs a layer. No method works this out for itself, so a clause on single claims belongs here.
//!
//! The layer L xs R pays min(max(x − R, 0), L) of a claim x. With N(x) claims a year above x, it expects ∫ N from R to
//! R + L (Clark, Basics of Reinsurance Pricing, 2014).

use super::Layer;
use crate::curves::NO_LIMIT;
use crate::notation::compact;
use crate::numerics::Span;
use crate::numerics::elementary::evenly;

impl Layer {
    pub fn pays(self, claim: f64) -> f64 {
        (claim - self.retention).max(0.0).min(self.limit)
    }

    /// The stretch of a claim that the layer pays.
    pub fn stretch(self) -> Span {
        Span::new(self.retention, self.exhaustion())
    }

    /// Only a claim above this costs the layer anything.
    pub fn least_claim(self) -> f64 {
        self.stretch().low
    }

    /// A claim above this costs the whole limit. It lies a hair below the top, so that a claim of just that size counts.
    pub fn least_full_claim(self) -> f64 {
        self.stretch().high * (1.0 - 1e-12)
    }

    /// Where the risks end an unlimited layer. A policy without a limit does not.
    pub(in crate::pricing) fn note_on_end(self, largest_loss: f64) -> Option<String> {
        (largest_loss < 1e-3 * NO_LIMIT).then(|| {
            format!(
                "The price of {self} allows for no loss above {}, the most that the profile gives.",
                compact(largest_loss)
            )
        })
    }

    /// From what claims are expected to put between two amounts.
    pub fn expected_cost(self, between: impl FnOnce(f64, f64) -> f64) -> f64 {
        let Span { low, high } = self.stretch();
        between(low, high)
    }

    /// The claims that cost the layer from 0 to `most`, in even steps.
    pub fn claims_costing_up_to(self, most: f64, steps: usize) -> Vec<f64> {
        evenly(self.retention, self.retention + most, steps + 1).collect()
    }
}
