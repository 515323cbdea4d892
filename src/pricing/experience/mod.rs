//! Experience rating: from past claims and premiums.

mod past;
mod pattern;
mod trend;

pub use past::{BurningCost, Experience, ExperienceSettings, ExperienceSources, Year};
pub use pattern::{Pattern, Shares};
pub use trend::{Trend, TrendSource};
