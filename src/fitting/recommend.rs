//! Ranks families and thresholds by cross-validated error in the price of layers (Stone, JRSS B 36, 1974).
//!
//! A short listing, or one of large losses alone, can give a fit that prices its own claims well and the account
//! absurdly, since G divides by a mean that the claims do not fix. Such fits are not ranked.

use super::delta::log_mean_error;
use super::folds::Scores;
use super::layers::Layers;
use super::{Coverage, Estimate, Method, Sample, Tail};
use crate::choice::Choice;
use crate::curves::Family;
use crate::error::{Result, unusable};
use crate::notation::{counted, percent, rough_percent};
use crate::numerics::newton::Ending;
use crate::progress::Progress;
use std::sync::Arc;

/// The thresholds run from all claims to the larger ones alone; 3% is the usual choice.
const THRESHOLDS: [f64; 5] = [0.0, 0.01, 0.03, 0.05, 0.1];
/// A threshold is tried only with this many claims above it, unless the user set it.
const LEAST_ABOVE: usize = 25;
/// The claims fix a curve's mean if its logarithm has at most this standard error.
const MOST_MEAN_ERROR: f64 = 0.25;

#[derive(Debug, Clone)]
pub struct Candidate {
    /// Fitted to every claim.
    pub estimate: Estimate,
    /// The root mean square of its relative error against all the claims, which it has seen.
    pub gap: f64,
    pub scores: Scores,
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
    trial.cross_validate(&mut candidates, seed, progress)?;
    candidates.retain(|candidate| candidate.scores.error().is_finite());
    candidates.sort_by(|a, b| a.scores.error().total_cmp(&b.scores.error()));
    let Some(best) = candidates.first() else {
        return Err(if undetermined > 0 {
            unusable!(
                "These {claims} claims fix no curve: every fit lies at the edge of its family, or leaves its mean open."
            )
        } else {
            unusable!("No family of curves fits these {claims} claims.")
        });
    };
    let tied = (0..candidates.len()).filter(|index| candidates[*index].scores.ties_with(&best.scores));
    let key = |index: &usize| {
        (candidates[*index].estimate.ending != Ending::Converged, candidates[*index].complexity(), *index)
    };
    let winner = tied.min_by_key(key).unwrap_or(0);
    let mut reason = reason(&candidates, winner);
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
                Candidate { estimate, gap, scores: Scores::default() }
            }));
        }
        candidates
    }

    fn cross_validate(&self, candidates: &mut [Candidate], seed: u64, progress: &Progress) -> Result<()> {
        let Self { sample, method, thresholds, layers } = self;
        let scores = Scores::of_each(sample, candidates.len(), seed, progress, |fold| {
            let body = Arc::new(sample.product_limit(&fold.training).curve());
            let truth = sample.product_limit(&fold.held_out).curve();
            let tails = fitting_tails(sample, &fold.training, thresholds);
            let score = |whole: &Estimate| {
                let tail = tails.iter().flatten().find(|tail| tail.threshold == whole.threshold)?;
                let refit = Estimate::of(tail, body.clone(), whole.family, *method, Some(whole.theta)).ok()?;
                Some(layers.score(&*refit.curve, &truth))
            };
            candidates.iter().map(|candidate| score(&candidate.estimate)).collect()
        })?;
        for (candidate, scores) in candidates.iter_mut().zip(scores) {
            candidate.scores = scores.or_untested(candidate.gap);
        }
        Ok(())
    }
}

/// The tail above each threshold.
fn fitting_tails(sample: &Sample, weights: &[f64], thresholds: &[f64]) -> Vec<Option<Tail>> {
    let tails = thresholds.iter().map(|threshold| Tail::new(&sample.observations, weights, *threshold).ok());
    tails.map(|tail| tail.map(Tail::pooled_if_long)).collect()
}

fn reason(by_error: &[Candidate], winner: usize) -> String {
    let chosen = &by_error[winner];
    let best = &by_error[0];
    let name = chosen.name();
    let error = percent(chosen.scores.error());
    let rival = by_error.iter().find(|other| other.estimate.family != chosen.estimate.family);
    match rival {
        _ if !chosen.scores.is_tested() => format!(
            "{name} lies nearest to the claims ({} off), which are too few to hold any out.",
            rough_percent(chosen.gap)
        ),
        _ if winner > 0 => format!(
            "{name} is the simplest curve that prices layers on held-out claims nearly as well as the best: an error \
             of {error}, against {} for {}.",
            percent(best.scores.error()),
            best.name()
        ),
        Some(rival) => format!(
            "{name} prices layers best on held-out claims: an error of {error}, against {} for the next family, {}.",
            percent(rival.scores.error()),
            rival.name()
        ),
        None => format!("{name} is from the only family left; its error on held-out claims is {error}."),
    }
}
