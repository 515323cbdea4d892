//! Claims → curve, with its uncertainty and diagnostics.

mod bootstrap;
mod delta;
pub mod diagnostics;
mod empirical;
mod estimate;
mod fit;
mod joint;
mod kernel;
mod likelihood;
mod matching;
mod recommend;
mod sample;
mod scaling;
mod size;
mod tail;
mod uncertainty;

pub use estimate::{Estimate, Method, estimate, maximum_likelihood};
pub use fit::{BandMethod, BandSettings, Fit, FitSettings, Parameter, empirical_uncertainty, fit};
pub use joint::JointFit;
pub use matching::nearest_mbbefd;
pub use recommend::{Candidate, Recommendation, recommend};
pub use sample::{Coverage, Deductibles, Observation, Sample, SampleSettings, Weighting};
pub use scaling::Scaling;
pub use size::{Banding, SizeAnalysis, SizeBand, SizeModel, SizeSettings, analyse_size};
pub use tail::Tail;
pub use uncertainty::{Interval, KNOTS, Sensitivity, Uncertainty};
