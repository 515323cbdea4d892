//! What the user says of a risk profile beyond its rows.

use crate::choice::choice;
use crate::curves::CurveSpec;
use crate::error::{Result, ensure};
use crate::notation::typed_percent;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

choice! {
    /// What the rates of an exposure curve are shares of.
    pub enum CurveBasis {
        SumInsured = "sum-insured", "The sum insured";
        Pml = "pml", "The PML";
    }
}

/// The loss ratio that a new study starts with.
pub const USUAL_LOSS_RATIO: f64 = 0.65;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PortfolioSettings {
    /// The loss ratio for the rows that have neither an expected loss nor a loss ratio, of their own or by class.
    pub loss_ratio: Option<f64>,
    /// Whether each band is spread over its range, with its mean kept.
    pub spread: bool,
    pub class_loss_ratios: BTreeMap<String, f64>,
    pub class_curves: BTreeMap<String, CurveSpec>,
    /// Whether the losses of past years give the loss ratio, where the premiums have them.
    pub follows_history: bool,
    /// Whether the policy layers on one site are one risk.
    pub stacks_layers: bool,
    /// By default the curves are drawn on what the profile is banded by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve_basis: Option<CurveBasis>,
    /// The chance that a loss which reaches the PML goes on beyond it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pml_failure: Option<f64>,
    /// The day on which the profile was in force. It overrules the date in the profile's title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_force: Option<Date>,
}

impl PortfolioSettings {
    /// Takes the user's own loss ratio, which then holds whatever the past years say.
    pub fn set_loss_ratio(&mut self, ratio: f64) {
        self.loss_ratio = Some(ratio);
        self.follows_history = false;
    }

    pub fn check(&self) -> Result<()> {
        ensure!(
            self.pml_failure.is_none_or(|chance| (0.0..=1.0).contains(&chance)),
            "The chance that a PML fails must lie between 0% and 100%."
        );
        let mut ratios = self.loss_ratio.iter().chain(self.class_loss_ratios.values());
        ratios.try_for_each(|ratio| check_loss_ratio(*ratio, || "Exposure rating".into()).map(drop))
    }
}

impl Default for PortfolioSettings {
    fn default() -> Self {
        Self {
            loss_ratio: Some(USUAL_LOSS_RATIO),
            spread: true,
            class_loss_ratios: BTreeMap::new(),
            class_curves: BTreeMap::new(),
            follows_history: true,
            stacks_layers: true,
            curve_basis: None,
            pml_failure: None,
            in_force: None,
        }
    }
}

pub(super) fn check_loss_ratio(ratio: f64, address: impl Fn() -> String) -> Result<f64> {
    ensure!(
        (0.0..=10.0).contains(&ratio),
        "{}: a loss ratio of {} cannot be meant. Write 70% or 0.7.",
        address(),
        typed_percent(ratio)
    );
    Ok(ratio)
}
