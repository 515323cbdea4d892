//! How much single claims move the curve: each of the weightiest is left out in turn (Quenouille's jackknife, 1956).

use super::{Estimate, Method, Observation, Sample, Tail};
use crate::curves::{Curve, Polyline};
use crate::error::Result;
use crate::progress::Progress;
use std::sync::Arc;

/// So many claims are left out. A claim's pull on any layer grows with its weight times its rate.
const WEIGHTIEST: usize = 10;

/// The curves without one claim.
pub struct Influence {
    pub claim: Observation,
    pub empirical: Arc<Polyline>,
    /// The fit, if the other claims allow one.
    pub fitted: Option<Curve>,
}

/// The weightiest claims, the weightiest first. `fit` is repeated by `method` without each.
pub fn influences(
    sample: &Sample,
    fit: Option<&Estimate>,
    method: Method,
    progress: &Progress,
) -> Result<Vec<Influence>> {
    let pull = |position: &usize| sample.weights[*position] * sample.observations[*position].rate;
    let by_falling_pull = |a: &usize, b: &usize| pull(b).total_cmp(&pull(a)).then(b.cmp(a));
    let mut positions: Vec<usize> = (0..sample.claims()).collect();
    let count = WEIGHTIEST.min(sample.claims() - 1);
    positions.select_nth_unstable_by(count, by_falling_pull);
    positions.truncate(count);
    positions.sort_by(by_falling_pull);
    let without = |position: usize| {
        progress.check()?;
        let mut weights = sample.weights.clone();
        weights[position] = 0.0;
        let empirical = Arc::new(sample.product_limit(&weights).curve());
        let refit = |fit: &Estimate| {
            let tail = Tail::new(&sample.observations, &weights, fit.threshold).ok()?;
            Some(Estimate::of(&tail, empirical.clone(), fit.family, method, Some(fit.theta)).ok()?.curve)
        };
        Ok(Influence { claim: sample.observations[position], fitted: fit.and_then(refit), empirical })
    };
    positions.into_iter().map(without).collect()
}
