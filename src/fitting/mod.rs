//! Claims → curve, with its uncertainty and diagnostics.

mod band;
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
mod method;
mod observation;
mod recommend;
mod sample;
mod scaling;
mod size;
mod size_bands;
mod tail;
mod uncertainty;
mod variation;

pub use band::{BandMethod, BandSettings};
pub use estimate::{Estimate, estimate, maximum_likelihood};
pub use fit::{Fit, FitSettings, Parameter, empirical_uncertainty, fit};
pub use joint::JointFit;
pub use matching::nearest_mbbefd;
pub use method::Method;
pub use observation::Observation;
pub use recommend::{Candidate, Recommendation, recommend};
pub use sample::{Coverage, Deductibles, Sample, SampleSettings, Weighting};
pub use scaling::Scaling;
pub use size::{SizeAnalysis, analyse_size};
pub use size_bands::{Banding, SizeBand, SizeModel, SizeSettings};
pub use tail::Tail;
pub use uncertainty::{Interval, KNOTS, Sensitivity, Uncertainty};
