//! Experience rating: from past claims and premiums.

mod burn_table;
mod burning;
mod claim;
mod clustering;
mod events;
mod gathering;
mod history;
mod occurrences;
mod on_level;
mod part_years;
mod past;
mod pattern;
mod remarks;
mod restating;
mod sources;
mod threshold_odds;
mod thresholds;
mod treatment;
mod trend;
mod triangle;
mod volumes;
mod years;

pub use burning::{Borrowed, BurningCost, YearCost};
pub use on_level::{PremiumBasis, RateChanges};
pub use past::Experience;
pub use pattern::{Pattern, Shares, Smoothing};
pub use restating::LossBasis;
pub use sources::{ExperienceSettings, ExperienceSources, YoungYears};
pub use treatment::{Adjustment, LargeClaim, Treatment};
pub use trend::{IndexTable, Trend, TrendSource, TrendTables, Trends};
pub use triangle::{Projection, Triangle};
pub use years::Year;

pub use burn_table::LayerBurn;
pub use claim::RestatedClaim;
pub use clustering::Clustering;
pub use events::Event;
pub use history::LossHistory;
pub use occurrences::{EventPattern, Occurrence};
pub use threshold_odds::Candidate;
