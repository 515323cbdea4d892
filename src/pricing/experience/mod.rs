//! Experience rating: from past claims and premiums.

mod burning;
mod gathering;
mod on_level;
mod past;
mod pattern;
mod restating;
mod sources;
mod treatment;
mod trend;
mod triangle;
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
