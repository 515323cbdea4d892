//! How the curve depends on the sum insured K.
//!
//! `local`, `joint`, `scaling` and `bands` are the models. `form` fits any of them with a band, `thirds` holds one against
//! its claims, and `choice` ranks them.

mod analysis;
mod bands;
mod choice;
mod form;
mod joint;
mod local;
mod regressions;
mod scaling;
mod thirds;

pub use analysis::{SizeAnalysis, analyse_size};
pub use bands::{Banding, SizeBand, SizeModel, SizeSettings};
pub use choice::SizeCandidate;
pub use form::{SizeFit, SizeForm};
pub use joint::JointFit;
pub use regressions::SizeRegression;
pub use scaling::Scaling;
