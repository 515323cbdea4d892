//! The settings by which a tower's methods become one price.

use super::Loadings;
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::pricing::{Algorithm, Priors};
use serde::{Deserialize, Serialize};

choice! {
    pub enum BlendRule {
        Credibility = "credibility", "Credibility by layer";
        CarriedRatio = "carried-ratio", "Carry the ratio up";
    }
}

choice! {
    /// What prices a layer without a selection, where there are both a profile and an experience.
    pub enum DefaultPrice {
        Updated = "updated", "Updated exposure";
        Blend = "blend", "Blend";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    pub loadings: Loadings,
    pub blend: BlendRule,
    /// The k of the credibility n / (n + k).
    pub credibility_claims: f64,
    pub algorithm: Algorithm,
    pub default_price: DefaultPrice,
    pub priors: Priors,
    /// Whether credibility counts the claims seen, where they are far more than exposure rating expects.
    pub credits_surprises: bool,
}

impl Rules {
    pub fn check(&self) -> Result<()> {
        self.loadings.check()?;
        self.priors.check()?;
        ensure!(self.credibility_claims >= 0.0, "The claims for half credibility cannot be negative.");
        Ok(())
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            loadings: Loadings::default(),
            blend: BlendRule::Credibility,
            credibility_claims: 10.0,
            algorithm: Algorithm::Automatic,
            default_price: DefaultPrice::Updated,
            priors: Priors::default(),
            credits_surprises: true,
        }
    }
}
