//! Frequency-severity rating: from a count of claims and a law of their size.

mod ceiling;
mod counts;
mod estimation;
mod listed;
mod model;
mod severity;

pub use ceiling::Ceiling;
pub use counts::CountLaw;
pub use estimation::SeverityFit;
pub use listed::{ListedPareto, ListedSizes, ShapePoint};
pub use model::{FrequencyModel, FrequencySettings, TypedClass};
pub use severity::{Severity, SeverityFamily};
