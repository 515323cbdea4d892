//! Frequency-severity rating: from a count of claims and a law of their size.

mod ceiling;
mod estimation;
mod model;
mod severity;

pub use ceiling::Ceiling;
pub use estimation::SeverityFit;
pub use model::{CountLaw, FrequencyModel, FrequencySettings, TypedClass, hill_and_mean_excess};
pub use severity::{Severity, SeverityFamily};
