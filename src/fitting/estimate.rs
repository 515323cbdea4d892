//! One family fitted to one sample: the point estimate.

use super::likelihood::{Theta, bounds, log_likelihood, parameters, starts};
use super::method::Method;
use super::tail::LONG;
use super::{Sample, Tail, matching};
use crate::curves::{Curve, CurveSpec, ExposureCurve, Family, Polyline, Spliced};
use crate::error::{Result, ensure};
use crate::numerics::jet::Jet;
use crate::numerics::newton::{Ending, Maximum, maximise};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Estimate {
    pub family: Family,
    pub threshold: f64,
    pub claims_fitted: usize,
    pub(super) theta: Theta,
    pub(super) likelihood: Jet<2>,
    pub ending: Ending,
    /// The curve of y = (x − t) / (1 − t).
    pub tail: Curve,
    /// The whole curve: the empirical one below the threshold, the tail above it.
    pub curve: Curve,
    pub(super) body: Arc<Polyline>,
}

/// The highest maximum of the likelihood. Several climbs search a pooled copy of the tail, and the best finish on it.
pub fn maximum_likelihood(family: Family, tail: &Tail) -> Maximum<2> {
    let climb =
        |tail: &Tail, start: Theta| maximise(&|theta| log_likelihood(family, tail, theta), start, bounds(family));
    let pooled = tail.pooled();
    let searched = if tail.claims > LONG { &pooled } else { tail };
    let mut peaks: Vec<Maximum<2>> =
        starts(family, pooled.typical()).into_iter().map(|start| climb(searched, start)).collect();
    peaks.sort_by(|a, b| b.jet.value.total_cmp(&a.jet.value));
    peaks.dedup_by(|a, b| (a.jet.value - b.jet.value).abs() < 1e-6);
    let contending = peaks[0].jet.value - 1e-3 * tail.claims as f64;
    let mut best = climb(tail, peaks[0].point);
    for peak in peaks[1..].iter().filter(|peak| peak.jet.value > contending) {
        best = std::cmp::max_by(climb(tail, peak.point), best, |a, b| a.jet.value.total_cmp(&b.jet.value));
    }
    best
}

pub fn estimate(sample: &Sample, family: Family, method: Method, threshold: f64) -> Result<Estimate> {
    let first = sample.first_above(threshold);
    let tail = Tail::new(&sample.observations[first..], &sample.weights[first..], threshold)?;
    Estimate::of(&tail, sample.empirical.clone(), family, method, None)
}

impl Estimate {
    /// `body` is the empirical curve of the claims that `tail` is from. `near` is an estimate from like claims.
    pub(super) fn of(
        tail: &Tail,
        body: Arc<Polyline>,
        family: Family,
        method: Method,
        near: Option<Theta>,
    ) -> Result<Self> {
        let threshold = tail.threshold;
        ensure!(threshold > 0.0 || !family.needs_threshold(), "A Pareto curve needs a threshold above 0%.");
        let likelihood = |theta: Theta| log_likelihood(family, tail, theta);
        let Maximum { point: theta, jet, ending } = match method {
            Method::Likelihood => near
                .map(|start| maximise(&likelihood, start, bounds(family)))
                .filter(|warm| warm.ending == Ending::Converged)
                .unwrap_or_else(|| maximum_likelihood(family, tail)),
            _ => {
                let start = near.unwrap_or_else(|| maximum_likelihood(family, &tail.pooled()).point);
                let (point, ending) = matching::matched(method, family, &body, threshold, start);
                Maximum { point, jet: likelihood(point), ending }
            }
        };
        ensure!(jet.value.is_finite(), "No {family} curve fits these claims.");
        let law = family.tail(&parameters(family, theta), threshold)?;
        let curve: Curve =
            if threshold > 0.0 { Arc::new(Spliced::new(body.clone(), threshold, law.clone())) } else { law.clone() };
        Ok(Self {
            family,
            threshold,
            claims_fitted: tail.claims,
            theta,
            likelihood: jet,
            ending,
            tail: law,
            curve,
            body,
        })
    }

    pub fn parameters(&self) -> Vec<f64> {
        parameters(self.family, self.theta)
    }

    /// On the scale of the rate x.
    pub fn log_likelihood(&self) -> f64 {
        self.likelihood.value
    }

    /// The curve as plain data. A body of very many claims is thinned to 2,000 points.
    pub fn spec(&self) -> CurveSpec {
        let family = self.family;
        let parameters = self.parameters();
        let threshold = self.threshold;
        if threshold == 0.0 {
            return CurveSpec::Parametric { family, parameters };
        }
        let corners: Vec<f64> =
            self.body.steps().map(|[rate, _]| rate).skip(1).take_while(|rate| *rate < threshold).collect();
        let thinned = corners.iter().copied().step_by(corners.len().div_ceil(2000).max(1));
        let body = thinned.chain([threshold, 1.0]).map(|d| [d, self.body.retained_share(d)]).collect();
        CurveSpec::Spliced { body, threshold, family, parameters }
    }
}
