//! Efron's bootstrap (Annals of Statistics 7, 1979).
//!
//! The n claims are drawn n times with replacement, and the whole fit is repeated. The band is the percentiles of G(d).

use super::likelihood::Theta;
use super::uncertainty::KNOTS;
use super::{BandSettings, Estimate, Method, Sample, Tail};
use crate::curves::ExposureCurve;
use crate::error::Result;
use crate::numerics::random::stream;
use crate::progress::Progress;
use rand::RngExt;
use rayon::prelude::*;
use std::sync::Arc;

/// `work` on the weights of each resample. It may give up on some.
fn resampled<T: Send>(
    sample: &Sample,
    settings: &BandSettings,
    progress: &Progress,
    work: impl Fn(&[f64]) -> Option<T> + Sync,
) -> Result<Vec<T>> {
    progress.begin(settings.resamples);
    let results = (0..settings.resamples).into_par_iter().map(|index| {
        progress.advance(1)?;
        let mut random = stream(settings.seed, index as u64);
        let mut weights = vec![0.0; sample.claims()];
        for _ in 0..sample.claims() {
            let drawn = random.random_range(0..sample.claims());
            weights[drawn] += sample.weights[drawn];
        }
        Ok(work(&weights))
    });
    Ok(results.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Gives any curve's errors at the knots, against `estimate`.
fn errors_against(estimate: &dyn ExposureCurve) -> impl Fn(&dyn ExposureCurve) -> Vec<f64> + Sync {
    let centre: Vec<f64> = KNOTS.iter().map(|d| estimate.retained_share(*d)).collect();
    move |curve| KNOTS.iter().zip(&centre).map(|(d, centre)| curve.retained_share(*d) - centre).collect()
}

/// The errors of the empirical curve.
pub fn empirical(sample: &Sample, settings: &BandSettings, progress: &Progress) -> Result<Vec<Vec<f64>>> {
    let errors = errors_against(&*sample.empirical);
    resampled(sample, settings, progress, |weights| Some(errors(&sample.product_limit(weights).curve())))
}

/// The parameters and the errors of each refit that succeeded.
pub fn refits(
    sample: &Sample,
    estimate: &Estimate,
    method: Method,
    settings: &BandSettings,
    progress: &Progress,
) -> Result<Vec<(Theta, Vec<f64>)>> {
    let errors = errors_against(&*estimate.curve);
    let needs_body = estimate.threshold > 0.0 || method != Method::Likelihood;
    resampled(sample, settings, progress, |weights| {
        let tail = Tail::new(&sample.observations, weights, estimate.threshold).ok()?;
        let body = if needs_body { Arc::new(sample.product_limit(weights).curve()) } else { estimate.body.clone() };
        let refit = Estimate::of(&tail, body, estimate.family, method, Some(estimate.theta)).ok()?;
        Some((refit.theta, errors(&*refit.curve)))
    })
}
