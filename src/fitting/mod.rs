//! Claims → curve, with its uncertainty and diagnostics.

mod band;
mod bootstrap;
mod by_size;
mod chances;
mod delta;
pub mod diagnostics;
mod difference;
mod empirical;
mod estimate;
mod fit;
mod folds;
mod goodness;
mod groups;
mod influence;
mod kernel;
mod layers;
mod likelihood;
mod limits;
mod matching;
mod method;
mod observation;
mod observing;
mod recommend;
mod sample;
mod selection;
mod set;
mod tail;
mod tail_plots;
mod uncertainty;
mod variation;

pub use band::{BandMethod, BandSettings};
pub use by_size::*;
pub use chances::rate_exceeded_with;
pub use difference::{Difference, test_difference};
pub use estimate::{Estimate, estimate, maximum_likelihood};
pub use fit::{Fit, FitSettings, Parameter, empirical_uncertainty, fit};
pub use goodness::{FitTest, Statistic, envelope, test_of_pareto, test_of_rates};
pub use groups::{Enough, Group, Grouping, groups};
pub use influence::{Influence, influences};
pub use limits::{AmountSample, AmountSources, LimitFamily, LimitFit, LimitFits, Survivors};
pub use matching::nearest_mbbefd;
pub use method::Method;
pub use observation::Observation;
pub use observing::Deductibles;
pub use recommend::{Candidate, Recommendation, recommend};
pub use sample::{Coverage, Sample, SampleSettings, Weighting};
pub use selection::{LeftOut, Selection};
pub use set::{set_members, set_retentions};
pub use tail::Tail;
pub use tail_plots::{Exceedance, TailPoint, hill_and_mean_excess};
pub use uncertainty::{Interval, KNOTS, Sensitivity, Uncertainty};

/// A test rejects what chance alone would show less often than this.
pub const SIGNIFICANCE: f64 = 0.05;
