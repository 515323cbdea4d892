//! Increased-limit curves, for policies that have a limit and no sum insured.

mod law;
mod spec;
mod up_to_limit;

pub use law::{LimitLaw, NO_LIMIT};
pub use spec::LimitCurve;
pub use up_to_limit::UpToLimit;

/// The limit whose factor is 1, where nothing suggests another.
pub const USUAL_BASE: f64 = 1e6;
