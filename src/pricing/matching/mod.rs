//! One severity through a tower (Riegel, European Actuarial Journal 8, 2018).
//!
//! A layer's loss on line is the mean of N(x), the yearly count of claims above x, over the layer. So N can be laid
//! through any layers whose losses on line fall, as a Pareto in at most two pieces a layer.

mod known;
mod pareto;
mod severity;

pub use known::KnownLayer;
pub use severity::MatchedSeverity;
