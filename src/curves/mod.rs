//! Exposure curves behind one trait.

mod blend;
mod by_size;
mod in_money;
mod lognormal;
mod mbbefd;
mod pareto;
mod polyline;
mod set;
mod set_curves;
mod spec;
mod spliced;
mod weibull;

pub use blend::{Blend, Part};
pub use by_size::{CurveBySize, Node, Nudged, SizeLaw};
pub use in_money::{LimitCurve, LimitLaw, NO_LIMIT, USUAL_BASE, UpToLimit};
pub use lognormal::Lognormal;
pub use mbbefd::{Mbbefd, nearest_swiss_re};
pub use pareto::{CappedPareto, Pareto};
pub use polyline::{Polyline, concave_hull};
pub use set::{CurveSet, Member, SetSource, SizedCurve};
pub use set_curves::{MemberCurves, SetCurves};
pub use spec::{CurveSpec, Family, STANDARD_CURVES};
pub use spliced::Spliced;
pub use weibull::Weibull;

/// The law of a destruction rate x = loss / sum insured, seen as an exposure curve.
pub trait ExposureCurve: std::fmt::Debug + Send + Sync {
    /// G(d) for 0 < d < reach.
    fn share_inside(&self, d: f64) -> f64;

    /// P(x > d) for 0 ≤ d < reach; at the reach, its limit from below.
    fn survival_inside(&self, d: f64) -> f64;

    /// E[x].
    fn mean(&self) -> f64;

    /// For a formula elsewhere to take its place.
    fn as_mbbefd(&self) -> Option<&Mbbefd> {
        None
    }

    /// The increased-limit curve that it is a stretch of, if it is.
    fn in_money(&self) -> Option<&std::sync::Arc<LimitLaw>> {
        None
    }

    /// The largest rate. Only a tabulated curve runs past 1.
    fn reach(&self) -> f64 {
        1.0
    }

    /// G(d) = E[min(x, d)] / E[x]: the share of expected loss below the retention d.
    fn retained_share(&self, d: f64) -> f64 {
        match d {
            _ if d >= self.reach() => 1.0,
            _ if d > 0.0 => self.share_inside(d).clamp(0.0, 1.0),
            _ => 0.0,
        }
    }

    /// 1 − G(d): the share of expected loss above the retention d.
    fn share_above(&self, d: f64) -> f64 {
        1.0 - self.retained_share(d)
    }

    /// The share of expected loss between two retentions.
    fn share_in(&self, layer: crate::numerics::Span) -> f64 {
        self.retained_share(layer.high) - self.retained_share(layer.low)
    }

    /// P(x > d).
    fn survival(&self, d: f64) -> f64 {
        if d >= self.reach() { 0.0 } else { self.survival_inside(d.max(0.0)) }
    }

    /// G′(d), from the right.
    fn slope(&self, d: f64) -> f64 {
        self.survival(d) / self.mean()
    }

    /// P(x ≥ 1).
    fn total_loss_probability(&self) -> f64 {
        if self.reach() < 1.0 { 0.0 } else { self.survival_inside(1.0 - f64::EPSILON / 2.0) }
    }
}

pub type Curve = std::sync::Arc<dyn ExposureCurve>;
