//! How a confidence band is to be found.

use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::notation::typed_percent;
use serde::{Deserialize, Serialize};

choice! {
    pub enum BandMethod {
        Delta = "delta", "Delta method";
        Bootstrap = "bootstrap", "Bootstrap";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct BandSettings {
    pub method: BandMethod,
    pub level: f64,
    /// Whether the band is to hold at every retention at once.
    pub simultaneous: bool,
    pub resamples: usize,
    pub seed: u64,
}

impl Default for BandSettings {
    fn default() -> Self {
        Self { method: BandMethod::Delta, level: 0.95, simultaneous: false, resamples: 1000, seed: 1 }
    }
}

impl BandSettings {
    pub fn checked_level(&self) -> Result<f64> {
        ensure!(
            (0.5..1.0).contains(&self.level),
            "The confidence level of the curves' bands is {}, but must be at least 50% and below 100%.",
            typed_percent(self.level)
        );
        Ok(self.level)
    }

    pub fn check(&self) -> Result<()> {
        self.checked_level()?;
        ensure!((20..=100_000).contains(&self.resamples), "The bootstrap takes from 20 to 100,000 resamples.");
        Ok(())
    }
}
