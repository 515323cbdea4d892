//! The user's document: inputs and settings, undo, the file format, and which analysis needs what.

mod analysis;
mod check;
mod curve_steps;
mod experience_steps;
mod file;
mod frontier_steps;
mod history;
mod jobs;
mod liability_steps;
mod library;
mod market_steps;
mod methods;
mod places;
mod pricing_steps;
mod releases;
mod renewal;
mod renewal_steps;
mod runner;
mod sample;
mod settings;
mod sharing;
mod slot;
mod stage_steps;
mod step;
mod table_steps;
mod tariff_settings;
mod tariff_steps;
mod tower_steps;
mod updating_steps;

pub use analysis::Analysis;
pub use curve_steps::{ChosenCurve, Fits};
pub use file::{EXTENSION, is_study, sha256};
pub use frontier_steps::FrontierSettings;
pub use history::History;
pub use jobs::{Jobs, pool};
pub use liability_steps::TodaysMoney;
pub use library::SavedCurve;
pub use methods::Methods;
pub use places::Place;
pub use renewal::RenewalSettings;
pub use renewal_steps::{BothYears, DataChanges, LastYear};
pub use runner::{Answer, Immediate, Outcome, Output, Runner, Shared, Task, Unavailable, optional};
pub use settings::{Chapter, CurveSettings, MarketFile, MarketSettings, PricingCurve, PricingSettings};
pub use sharing::KeptTable;
pub use slot::TableSlot;
pub use step::{Lane, Scope, Step};
pub use table_steps::Prepared;
pub use tariff_settings::{TariffModel, TariffSettings};
pub use updating_steps::CountRange;

use crate::import::Source;
use crate::records::{Filter, Money, TableKind};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// The default is a new study: on today's best methods, and with a tower that follows the data until it is edited.
///
/// Copies share the files' content, so a study is cheap to clone and to compare.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub sources: BTreeMap<TableKind, Source>,
    /// The risk profiles of earlier years.
    pub past_profiles: BTreeMap<i16, Source>,
    pub money: Money,
    pub filter: Filter,
    pub curves: CurveSettings,
    pub pricing: PricingSettings,
    pub market: MarketSettings,
    pub frontier: FrontierSettings,
    pub tariff: TariffSettings,
    pub library: Vec<SavedCurve>,
    pub renewal: RenewalSettings,
    /// The chapters of the memo, if the user has chosen them.
    pub memo: Option<BTreeSet<Chapter>>,
}

impl Study {
    /// Whether the user has said that no claim was reported, in place of loading a listing.
    pub fn has_no_claims(&self) -> bool {
        self.pricing.experience.no_claims && !self.sources.contains_key(&TableKind::Claims)
    }
}
