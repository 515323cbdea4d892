//! What an update expects of a layer in years that it has not seen. The number of claims is negative binomial.

use super::updated::Updated;
use crate::pricing::{ClaimModel, Layer};
use statrs::distribution::{Discrete, DiscreteCDF, NegativeBinomial};

/// The chance on each side of the range of the number of claims.
const OUTSIDE: f64 = 0.025;

#[derive(Debug, Clone, Copy)]
pub struct Forecast {
    pub loss: f64,
    claims: NegativeBinomial,
}

impl Updated {
    /// `premium` is that of the years together. There is no forecast of a layer that no risk reaches.
    pub fn forecast(&self, layer: Layer, premium: f64) -> Option<Forecast> {
        let volume = premium / self.premium;
        let loss = Some(volume * self.layer_loss(layer)).filter(|loss| *loss > 0.0 && loss.is_finite())?;
        let shape = self.count_variance(layer.retention).recip();
        let claims = NegativeBinomial::new(shape, shape / (shape + volume * self.count_above(layer.retention))).ok()?;
        Some(Forecast { loss, claims })
    }
}

impl Forecast {
    /// Whether a number of claims lies within the 95% range.
    pub fn holds(self, claims: u64) -> bool {
        self.claims.cdf(claims) >= OUTSIDE && (claims == 0 || self.claims.sf(claims - 1) >= OUTSIDE)
    }

    pub fn ln_chance(self, claims: u64) -> f64 {
        self.claims.ln_pmf(claims).max(f64::MIN_POSITIVE.ln())
    }
}
