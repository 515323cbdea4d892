//! Ranks families and thresholds by cross-validated error in the price of layers (Stone, JRSS B 36, 1974).
//!
//! In each fold a layer has the share a of the loss by the refitted candidate, b on the held-out claims and s on all. The
//! fold's score is the mean of ((a − b) / s)² over the layers, weighted by the held-out claims' mean rate.
//!
//! A short listing, or one of large losses alone, can give a fit that prices its own claims well and the account
//! absurdly, since G divides by a mean that the claims do not fix. Such fits are not ranked.

use super::delta::log_mean_error;
use super::{Coverage, Estimate, Method, Sample, Tail};
use crate::choice::Choice;
use crate::curves::{ExposureCurve, Family, Polyline};
use crate::error::{Result, unusable};
use crate::notation::{counted, percent, rough_percent};
use crate::numerics::newton::Ending;
use crate::numerics::random::stream;
use crate::numerics::statistics::{mean, quantile, sorted, standard_deviation};
use crate::progress::Progress;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use std::sync::Arc;

/// The thresholds run from all claims to the larger ones alone; 3% is the usual choice.
const THRESHOLDS: [f64; 5] = [0.0, 0.01, 0.03, 0.05, 0.1];
/// The layers that are priced run from each of these to the next, and from the last to the whole value.
const RETENTIONS: [f64; 6] = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5];
/// The cross-validation has this many folds, so each refit keeps four fifths of the claims.
const FOLDS: usize = 5;
/// A threshold is tried only with this many claims above it, unless the user set it.
const LEAST_ABOVE: usize = 25;
/// A simpler candidate wins only within this much mean squared error of the best: that of prices 5% off.
const TIE: f64 = 0.05 * 0.05;
/// The claims fix a curve's mean if its logarithm has at most this standard error.
const MOST_MEAN_ERROR: f64 = 0.25;

#[derive(Debug, Clone)]
pub struct Candidate {
    /// Fitted to every claim.
    pub estimate: Estimate,
    /// The root mean square of its relative error on claims it had not seen, their own scatter included.
    pub held_out_error: f64,
    /// The root mean square of its relative error against all the claims, which it has seen.
    pub gap: f64,
    /// The candidate's squared error in each fold.
    scores: Vec<f64>,
}

impl Candidate {
    pub fn name(&self) -> String {
        super::fit::name(self.estimate.family, self.estimate.threshold)
    }

    /// An empirical body counts as one more parameter.
    fn complexity(&self) -> usize {
        self.estimate.family.parameter_names().len() + usize::from(self.estimate.threshold > 0.0)
    }
}

#[derive(Debug, Clone)]
pub struct Recommendation {
    /// The winner, then the others by rising error.
    pub ranking: Vec<Candidate>,
    pub reason: String,
    /// The estimator of the candidates.
    pub method: Method,
}

impl Recommendation {
    pub fn winner(&self) -> &Estimate {
        &self.ranking[0].estimate
    }
}

/// Prices a row of layers, as shares of the expected loss relative to those of all the claims.
struct Layers {
    edges: Vec<f64>,
    observed: Vec<f64>,
    /// Shares are of the loss above this rate: the claims of a listing say nothing of the loss below.
    base: f64,
}

impl Layers {
    /// Layers that hardly any claim reaches are merged into the one below.
    fn of(sample: &Sample) -> Self {
        let is_listing = sample.coverage == Coverage::LargeLosses;
        let seen_from =
            if is_listing { quantile(&sorted(sample.observations.iter().map(|claim| claim.entry)), 0.25) } else { 0.0 };
        let mut edges: Vec<f64> =
            RETENTIONS.into_iter().filter(|d| *d >= seen_from && sample.claims_above(*d) >= 5).collect();
        if edges.is_empty() {
            edges.push(sample.observations[sample.claims() / 2].rate / 2.0);
        }
        edges.push(1.0);
        let mut layers =
            Self { observed: vec![1.0; edges.len() - 1], base: if is_listing { edges[0] } else { 0.0 }, edges };
        layers.observed = layers.prices(&*sample.empirical);
        layers
    }

    fn prices(&self, curve: &dyn ExposureCurve) -> Vec<f64> {
        let shares = self.edges.windows(2).map(|edge| curve.retained_share(edge[1]) - curve.retained_share(edge[0]));
        let above_base = (1.0 - curve.retained_share(self.base)).max(f64::EPSILON);
        shares.zip(&self.observed).map(|(share, observed)| share / above_base / observed).collect()
    }

    fn squared_error(&self, curve: &dyn ExposureCurve, truth: &Polyline) -> f64 {
        let pairs = self.prices(curve).into_iter().zip(self.prices(truth));
        pairs.map(|(price, truth)| (price - truth).powi(2)).sum::<f64>() / self.observed.len() as f64
    }
}

/// Tries every family at `threshold`, or at each of the usual thresholds.
pub fn recommend(
    sample: &Sample,
    method: Method,
    threshold: Option<f64>,
    seed: u64,
    progress: &Progress,
) -> Result<Recommendation> {
    // The other estimators, and the part of a curve below its threshold, follow an empirical curve that a listing
    // of large losses does not have.
    let is_listing = sample.coverage == Coverage::LargeLosses;
    let method = if is_listing { Method::Likelihood } else { method };
    let is_tried = |t: &f64| *t == 0.0 || (!is_listing && sample.claims_above(*t) >= LEAST_ABOVE);
    let thresholds: Vec<f64> =
        threshold.map_or_else(|| THRESHOLDS.into_iter().filter(is_tried).collect(), |only| vec![only]);
    let claims = Tail::new(&sample.observations, &sample.weights, thresholds[0])?.claims;
    let trial = Trial { sample, method, layers: Layers::of(sample), thresholds };
    let mut candidates = trial.candidates();
    let tried = candidates.len();
    if is_listing || sample.coverage == Coverage::Short {
        candidates.retain(|candidate| is_determined(&candidate.estimate));
    }
    let undetermined = tried - candidates.len();
    let tested = trial.cross_validate(&mut candidates, seed, progress)?;
    candidates.retain(|candidate| candidate.held_out_error.is_finite());
    candidates.sort_by(|a, b| a.held_out_error.total_cmp(&b.held_out_error));
    let Some(best) = candidates.first() else {
        return Err(if undetermined > 0 {
            unusable!(
                "These {claims} claims fix no curve: every fit lies at the edge of its family, or leaves its mean open."
            )
        } else {
            unusable!("No family of curves fits these {claims} claims.")
        });
    };
    let tied = (0..candidates.len()).filter(|index| cannot_be_told_apart(&candidates[*index], best));
    let key = |index: &usize| {
        (candidates[*index].estimate.ending != Ending::Converged, candidates[*index].complexity(), *index)
    };
    let winner = tied.min_by_key(key).unwrap_or(0);
    let mut reason = reason(&candidates, winner, !tested);
    if undetermined > 0 {
        reason += &format!(" Left out, as the claims cannot fix their mean: {}.", counted(undetermined, "other fit"));
    }
    candidates[..=winner].rotate_right(1);
    Ok(Recommendation { ranking: candidates, reason, method })
}

/// Swiss Re's one parameter ties the mean to the shape, so for it a maximum inside the family is enough.
fn is_determined(estimate: &Estimate) -> bool {
    estimate.ending == Ending::Converged
        && (estimate.family == Family::SwissRe
            || log_mean_error(estimate).is_some_and(|error| error <= MOST_MEAN_ERROR))
}

/// What the candidates are fitted to, and judged by.
struct Trial<'a> {
    sample: &'a Sample,
    method: Method,
    thresholds: Vec<f64>,
    layers: Layers,
}

impl Trial<'_> {
    fn candidates(&self) -> Vec<Candidate> {
        let Self { sample, method, thresholds, layers } = self;
        let mut candidates = Vec::new();
        for tail in fitting_tails(sample, &sample.weights, thresholds).iter().flatten() {
            let estimates = Family::ALL
                .iter()
                .filter_map(|family| Estimate::of(tail, sample.empirical.clone(), *family, *method, None).ok());
            candidates.extend(estimates.filter(|estimate| estimate.ending != Ending::Stalled).map(|estimate| {
                let gap = layers.squared_error(&*estimate.curve, &sample.empirical).sqrt();
                Candidate { estimate, gap, held_out_error: 0.0, scores: Vec::new() }
            }));
        }
        candidates
    }

    /// Scores the candidates, and gives whether any claims could be held out for it.
    fn cross_validate(&self, candidates: &mut [Candidate], seed: u64, progress: &Progress) -> Result<bool> {
        let Self { sample, method, thresholds, layers } = self;
        let repeats = if sample.claims() > 20_000 { 1 } else { 4 };
        progress.begin(repeats * FOLDS);
        let folds = (0..repeats * FOLDS).into_par_iter().map(|index| {
            progress.advance(1)?;
            let [training, held_out] = split(sample, seed, index);
            let body = Arc::new(sample.product_limit(&training).curve());
            let truth = sample.product_limit(&held_out).curve();
            // Weighting a fold by its loss makes the true layer shares the best possible answer.
            let weight = truth.mean() / sample.empirical.mean();
            let tails = fitting_tails(sample, &training, thresholds);
            let score = |whole: &Estimate| {
                let tail = tails.iter().flatten().find(|tail| tail.threshold == whole.threshold)?;
                let refit = Estimate::of(tail, body.clone(), whole.family, *method, Some(whole.theta)).ok()?;
                Some(weight * layers.squared_error(&*refit.curve, &truth))
            };
            Ok(candidates.iter().map(|candidate| score(&candidate.estimate)).collect())
        });
        let folds: Vec<Vec<Option<f64>>> = folds.collect::<Result<_>>()?;
        // A fold that leaves too few claims for anyone says nothing; a candidate that fails where others do not is out.
        let telling: Vec<_> = folds.iter().filter(|scores| scores.iter().any(Option::is_some)).collect();
        for (index, candidate) in candidates.iter_mut().enumerate() {
            candidate.scores = telling.iter().map(|scores| scores[index].unwrap_or(f64::INFINITY)).collect();
            candidate.held_out_error = if telling.is_empty() { candidate.gap } else { mean(&candidate.scores).sqrt() };
        }
        Ok(!telling.is_empty())
    }
}

/// The tail above each threshold. Pooling a long one moves a price by far less than any two candidates differ.
fn fitting_tails(sample: &Sample, weights: &[f64], thresholds: &[f64]) -> Vec<Option<Tail>> {
    let tails = thresholds.iter().map(|threshold| Tail::new(&sample.observations, weights, *threshold).ok());
    tails.map(|tail| tail.map(|tail| if tail.claims > 400 { tail.pooled() } else { tail })).collect()
}

/// The training and held-out weights of one fold. Each run of five claims by size is dealt out, so folds are alike.
fn split(sample: &Sample, seed: u64, index: usize) -> [Vec<f64>; 2] {
    let mut random = stream(seed, (index / FOLDS) as u64);
    let mut training = sample.weights.clone();
    let mut held_out = vec![0.0; sample.claims()];
    for (training, held_out) in training.rchunks_mut(FOLDS).zip(held_out.rchunks_mut(FOLDS)) {
        let mut deal: [usize; FOLDS] = std::array::from_fn(|fold| fold);
        deal.shuffle(&mut random);
        if let Some(weight) = training.get_mut(deal[index % FOLDS]) {
            held_out[deal[index % FOLDS]] = std::mem::take(weight);
        }
    }
    [training, held_out]
}

fn cannot_be_told_apart(candidate: &Candidate, best: &Candidate) -> bool {
    let differences: Vec<f64> = candidate.scores.iter().zip(&best.scores).map(|(own, best)| own - best).collect();
    let excess = candidate.held_out_error.powi(2) - best.held_out_error.powi(2);
    excess <= TIE && (excess <= standard_deviation(&differences) / (FOLDS as f64).sqrt() || excess <= TIE / 4.0)
}

fn reason(by_error: &[Candidate], winner: usize, untested: bool) -> String {
    let chosen = &by_error[winner];
    let best = &by_error[0];
    let name = chosen.name();
    let error = percent(chosen.held_out_error);
    let rival = by_error.iter().find(|other| other.estimate.family != chosen.estimate.family);
    match rival {
        _ if untested => format!(
            "{name} lies nearest to the claims ({} off), which are too few to hold any out.",
            rough_percent(chosen.gap)
        ),
        _ if winner > 0 => format!(
            "{name} is the simplest curve that prices layers on held-out claims as well as the best: an error of \
             {error}, against {} for {}.",
            percent(best.held_out_error),
            best.name()
        ),
        Some(rival) => format!(
            "{name} prices layers best on held-out claims: an error of {error}, against {} for the next family, {}.",
            percent(rival.held_out_error),
            rival.name()
        ),
        None => format!("{name} is from the only family left; its error on held-out claims is {error}."),
    }
}
