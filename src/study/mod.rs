//! The user's document: inputs and settings, undo, the file format, and which analysis needs what.

mod analysis;
mod curve_steps;
mod file;
mod frontier_steps;
mod history;
mod library;
mod market_steps;
mod place;
mod pricing_steps;
mod runner;
mod sample;
mod settings;
mod tariff_steps;

pub use analysis::{Analysis, Prepared};
pub use curve_steps::{ChosenCurve, Fits};
pub use file::{EXTENSION, is_study, write_atomically};
pub use frontier_steps::FrontierSettings;
pub use history::History;
pub use library::SavedCurve;
pub use place::Place;
pub use pricing_steps::Methods;
pub use runner::{Answer, Halt, Immediate, Lane, Outcome, Output, Runner, Shared, Step, Task, optional};
pub use settings::{CurveSettings, MarketFile, MarketSettings, PricingCurve, PricingSettings};
pub use tariff_steps::{TariffModel, TariffSettings};

use crate::import::Source;
use crate::records::{Filter, Kind, Money};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Copies share the files' content, so a study is cheap to clone and to compare.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub sources: BTreeMap<Kind, Source>,
    pub money: Money,
    pub filter: Filter,
    pub curves: CurveSettings,
    pub pricing: PricingSettings,
    pub market: MarketSettings,
    pub frontier: FrontierSettings,
    pub tariff: TariffSettings,
    pub library: Vec<SavedCurve>,
}

impl Study {
    /// Whether the user has said that no claim was reported, in place of loading a listing.
    pub fn has_no_claims(&self) -> bool {
        self.pricing.experience.no_claims && !self.sources.contains_key(&Kind::Claims)
    }
}
