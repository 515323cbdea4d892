//! Experience rating: from past claims and premiums.

mod as_if;
mod burning;
mod on_level;
mod past;
mod pattern;
mod sources;
mod trend;

pub use as_if::Year;
pub use burning::BurningCost;
pub use on_level::{PremiumBasis, RateChanges};
pub use past::Experience;
pub use pattern::{Pattern, Shares, Smoothing};
pub use sources::{ExperienceSettings, ExperienceSources, YoungYears};
pub use trend::{Trend, TrendSource};
