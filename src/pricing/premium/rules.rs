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
        Blend = "blend", "Blend";
        Updated = "updated", "Updated exposure";
    }
}

choice! {
    /// Conventions that have no setting of their own. A study keeps those that it began with.
    pub enum Edition {
        /// The `lower` and `upper` of a script are the sampling interval. A blend's credibility counts only the claims
        /// that exposure rating expects, and a curve that cannot be fitted leaves exposure rating out.
        First = "1", "First";
        /// They are the whole range. Credibility counts the claims seen where those are far more, and the user's own
        /// curve stands in for one that cannot be fitted.
        Second = "2", "Second";
    }
}

/// The defaults are those of the first release, which old studies and its commands keep.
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
    pub edition: Edition,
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
            default_price: DefaultPrice::Blend,
            priors: Priors::default(),
            edition: Edition::First,
        }
    }
}
