//! What a tariff starts from: its tables, and the settings by which they become policies.

use crate::error::{Result, ensure};
use crate::records::{Records, Yearly};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PolicySettings {
    /// Price a rate on turnover, rather than an amount for each policy year.
    pub on_turnover: bool,
    /// Restate by the study's index, and not by `inflation`.
    pub use_index: bool,
    pub inflation: f64,
    /// The year that is priced. By default it is the index's last, or the one after the last underwriting year.
    pub pricing_year: Option<i16>,
    /// If given, each claim is restated from the year of its report to the same development year of the pricing year,
    /// with the index carried forward at this rate.
    pub future_inflation: Option<f64>,
    /// The cap on each claim, after restating.
    pub cap: Option<f64>,
    /// Count only the claims that are reported within so many years.
    pub horizon: Option<usize>,
    /// Price the ultimate, and not only what emerges within the horizon.
    pub develop: bool,
    /// The column whose levels develop apart.
    pub segment: Option<String>,
    pub held_out: f64,
    pub seed: u64,
}

impl PolicySettings {
    pub fn check(&self) -> Result<()> {
        ensure!((0.0..=0.9).contains(&self.held_out), "From 0% to 90% of the policies can be held out.");
        ensure!(
            self.cap.is_none_or(|cap| cap > 0.0) && self.horizon != Some(0),
            "The cap and the years of emergence must be positive."
        );
        Ok(())
    }
}

impl Default for PolicySettings {
    fn default() -> Self {
        Self {
            on_turnover: false,
            use_index: false,
            inflation: 0.0,
            pricing_year: None,
            future_inflation: None,
            cap: None,
            horizon: None,
            develop: true,
            segment: None,
            held_out: 0.2,
            seed: 1,
        }
    }
}

#[derive(Debug, Clone)]
pub struct PolicySources {
    pub policies: Arc<Records>,
    pub claims: Option<Arc<Records>>,
    pub index: Option<Yearly>,
}
