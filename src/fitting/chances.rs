//! From a claim's rate to its chance of being exceeded under a fit, and back.

use super::{Estimate, Observation};
use crate::curves::ExposureCurve;
use crate::numerics::random::Stream;
use crate::numerics::search::root;
use rand::RngExt;

/// The chance that a claim above the threshold reaches a rate.
pub(super) fn reaching(rate: f64, fit: &Estimate) -> f64 {
    match (rate - fit.threshold) / (1.0 - fit.threshold) {
        ..=0.0 => 1.0,
        1.0.. => fit.tail.total_loss_probability(),
        y => fit.tail.survival(y),
    }
}

/// Given that the claim was seen. That of a total loss, or of one at its limit, is drawn from those it could stand for.
pub(super) fn chance_of_exceeding(claim: &Observation, fit: &Estimate, random: &mut Stream) -> f64 {
    let within_a_mass = if claim.rate >= 1.0 || claim.censored { random.random() } else { 1.0 };
    within_a_mass * reaching(claim.rate, fit) / reaching(claim.entry, fit).max(f64::MIN_POSITIVE)
}

/// The value that a curve's law exceeds with some chance. It is 1 where a total loss is at least as likely.
pub(super) fn exceeded_with(curve: &dyn ExposureCurve, chance: f64) -> f64 {
    const LEAST_LOGARITHM: f64 = -40.0;
    let beyond_the_range = if chance <= curve.total_loss_probability() { 0.0 } else { LEAST_LOGARITHM };
    root(&|ln_y| curve.survival_inside(ln_y.exp()) - chance, LEAST_LOGARITHM, 0.0, 1e-8)
        .unwrap_or(beyond_the_range)
        .exp()
}

/// The rate that a claim above the threshold exceeds with some chance.
pub fn rate_exceeded_with(estimate: &Estimate, chance: f64) -> f64 {
    estimate.threshold + exceeded_with(&*estimate.tail, chance) * (1.0 - estimate.threshold)
}
