//! What is uncertain beyond the grid of hypotheses: claims that cluster, a PML that fails, and the family of curves.
//!
//! Where the threshold is a large part of the typical risk, the sums insured bound the tail. Where it is a small part, the
//! curves alone carry the tail from the listed claims to a high layer, and on real losses they are often too light there. So
//! the upper end of a range gets a further σ·e^(−m) in its logarithm, where the listing expects m claims in the layer. It
//! fades as claims come to check the curves, and it leaves the price alone.

use super::priors::YEARLY_DRIFT;
use crate::pricing::experience::Experience;
use crate::pricing::exposure::Portfolio;
use crate::pricing::range::Range;

/// The σ of the formula. It was set on four sets of real losses; see docs/validation.md.
const DOUBT_OF_THE_FAMILY: f64 = 1.4;
/// That doubt begins where the typical risk is the first of these times the threshold, and is whole from the second.
const RISK_OVER_THRESHOLD: [f64; 2] = [6.0, 30.0];

#[derive(Debug, Clone, Copy)]
pub(super) struct Doubts {
    /// What claims that cluster add to the standard deviation of ln(cost).
    pub clustering: f64,
    /// How many times its PML a risk may lose, where that is not known.
    pub reach: Option<f64>,
    /// The size of the typical risk, where the family of curves is in doubt.
    typical_size: Option<f64>,
}

impl Doubts {
    pub fn of(portfolio: &Portfolio, experience: &Experience, typical_size: f64) -> Self {
        Self {
            clustering: experience.clustering.doubt(),
            reach: portfolio.unknown_reach.filter(|_| experience.weighs_unknowns),
            typical_size: experience.weighs_unknowns.then_some(typical_size),
        }
    }

    /// The relative standard deviation of next year's number of claims that no hypothesis accounts for.
    pub fn of_counts(self) -> f64 {
        YEARLY_DRIFT.hypot(self.clustering)
    }

    /// The range of a factor on the cost of a layer in which the listing expects so many claims.
    pub fn factor(self, claims: f64, threshold: f64, level: f64) -> Option<Range> {
        let [first, whole] = RISK_OVER_THRESHOLD;
        let unbounded = self
            .typical_size
            .map_or(0.0, |size| ((size / threshold / first).ln() / (whole / first).ln()).clamp(0.0, 1.0));
        let upwards = self.clustering.hypot(unbounded * DOUBT_OF_THE_FAMILY * (-claims).exp());
        let upper = Range::lognormal(1.0, upwards, level).upper;
        (upwards > 0.0).then(|| Range { upper, ..Range::lognormal(1.0, self.clustering, level) })
    }
}
