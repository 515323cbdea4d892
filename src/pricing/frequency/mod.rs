//! Frequency-severity rating: from a count of claims and a law of their size.

mod model;
mod severity;

pub use model::{CountLaw, FrequencyModel, FrequencySettings, TypedClass, hill_and_mean_excess};
pub use severity::{Severity, SeverityFamily, SeverityFit};
