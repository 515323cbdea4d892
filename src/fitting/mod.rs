//! Claims → curve, with its uncertainty and diagnostics.

mod band;
mod bootstrap;
mod by_size;
mod delta;
pub mod diagnostics;
mod empirical;
mod estimate;
mod fit;
mod folds;
mod kernel;
mod layers;
mod likelihood;
mod limits;
mod matching;
mod method;
mod observation;
mod recommend;
mod sample;
mod selection;
mod tail;
mod uncertainty;
mod variation;

pub use band::{BandMethod, BandSettings};
pub use by_size::*;
pub use estimate::{Estimate, estimate, maximum_likelihood};
pub use fit::{Fit, FitSettings, Parameter, empirical_uncertainty, fit};
pub use limits::{AmountSample, AmountSources, LimitFamily, LimitFit, LimitFits, Survivors};
pub use matching::nearest_mbbefd;
pub use method::Method;
pub use observation::Observation;
pub use recommend::{Candidate, Recommendation, recommend};
pub use sample::{Coverage, Deductibles, Sample, SampleSettings, Weighting};
pub use selection::{LeftOut, Selection};
pub use tail::Tail;
pub use uncertainty::{Interval, KNOTS, Sensitivity, Uncertainty};
