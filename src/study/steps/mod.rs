//! Which result needs which.

mod analysis;
mod experience;
mod exposure;
mod fits;
mod frontier;
mod limit_fits;
mod market;
mod methods;
mod outcome;
mod renewal;
mod sharing;
mod stages;
mod tables;
mod tariff;
mod towers;
mod updating;

pub use analysis::Analysis;
pub use fits::{ChosenCurve, Fits};
pub use limit_fits::TodaysMoney;
pub use methods::Methods;
pub use outcome::{Outcome, Unavailable, optional};
pub use renewal::{BothYears, DataChanges, LastYear};
pub use sharing::KeptTable;
pub use tables::Prepared;
pub use updating::CountRange;
