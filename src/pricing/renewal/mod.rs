//! This year against the last: the change in the rate, and in our own price.

mod expiring;
mod last_years_risk;
mod price_change;
mod rate_change;

pub use expiring::Expiring;
pub use last_years_risk::{Inflation, LastYearsRisk, Profiles};
pub use price_change::{Cause, PriceChange, Stage};
pub use rate_change::{LayerRenewal, PremiumSteps, Renewal};
