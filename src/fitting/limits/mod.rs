//! Claims in money → an increased-limit curve, with its uncertainty.

mod family;
mod fit;
mod likelihood;
mod sample;
mod survivors;

pub use family::LimitFamily;
pub use fit::{LimitFit, LimitFits};
pub use sample::{AmountSample, AmountSources};
pub use survivors::Survivors;
