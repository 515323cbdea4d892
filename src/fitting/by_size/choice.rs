//! Ranks the models of the dependence on size as the recommendation ranks families: by cross-validated error in the
//! price of layers. The error is the mean of that in each third of the claims by sum insured.

use super::form::{Fitter, SizedClaims, USUAL_WIDTH};
use super::thirds::{Third, Thirds};
use super::{SizeForm, SizeModel};
use crate::curves::{CurveBySize, Polyline};
use crate::error::{Result, unusable};
use crate::fitting::folds::{Fold, Scores};
use crate::fitting::{Coverage, Sample};
use crate::progress::Progress;
use rayon::prelude::*;

/// The kernel is tried at these widths, the smoothest first.
const WIDTHS: [f64; 2] = [USUAL_WIDTH, 0.3];

#[derive(Debug, Clone)]
pub struct SizeCandidate {
    pub form: SizeForm,
    pub curves: CurveBySize,
    pub scores: Scores,
    /// How many of the thirds and the whole it misprices.
    pub misses: usize,
}

/// The forms that the claims can support, the simplest first. An empirical part needs the small claims.
fn forms(sample: &Sample, thirds: &Thirds, threshold: f64) -> Vec<SizeForm> {
    let joint = |threshold: f64| {
        [SizeModel::JointC, SizeModel::JointG].map(|model| SizeForm { model, threshold, width: USUAL_WIDTH })
    };
    if matches!(sample.coverage, Coverage::LargeLosses | Coverage::Short) {
        return joint(0.0)[..1].into();
    }
    if thirds.lack_small_claims() {
        return joint(0.0).into();
    }
    let above = joint(threshold).into_iter().filter(|_| threshold > 0.0);
    let local = WIDTHS.map(|width| SizeForm { model: SizeModel::Local, threshold, width });
    joint(0.0).into_iter().chain(above).chain(local).collect()
}

/// The winner, then the others by rising error. One that misprices more of the claims than another never wins.
pub(super) fn rank(
    claims: SizedClaims,
    thirds: &Thirds,
    threshold: f64,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<SizeCandidate>> {
    let sample = claims.sample;
    let fitted = |form: SizeForm| {
        let fitter = Fitter::new(claims, form);
        let curves = fitter.curves(&sample.weights, progress).ok()?;
        Some((fitter, curves))
    };
    let (fitters, curves): (Vec<Fitter>, Vec<CurveBySize>) =
        forms(sample, thirds, threshold).into_par_iter().filter_map(fitted).unzip();
    let scores = Scores::of_each(sample, fitters.len(), seed, progress, |fold| {
        let truths: Vec<_> =
            thirds.each.iter().filter_map(|third| Some((third, held_out(sample, fold, third)?))).collect();
        fitters.iter().map(|fitter| score(fitter, fold, &truths, progress)).collect()
    })?;
    let candidate = |((fitter, curves), scores): ((&Fitter, CurveBySize), Scores)| SizeCandidate {
        form: fitter.form,
        misses: thirds.misses(&curves).len(),
        curves,
        scores,
    };
    winner_first(fitters.iter().zip(curves).zip(scores).map(candidate).collect())
}

/// The candidates come with the simplest first.
fn winner_first(mut candidates: Vec<SizeCandidate>) -> Result<Vec<SizeCandidate>> {
    let is_better = |a: &&SizeCandidate, b: &&SizeCandidate| {
        a.misses.cmp(&b.misses).then(a.scores.error().total_cmp(&b.scores.error()))
    };
    let best = candidates.iter().min_by(is_better).ok_or_else(|| unusable!("No curve by size fits these claims."))?;
    let is_as_good = |candidate: &SizeCandidate| {
        candidate.form == best.form || (candidate.misses == best.misses && candidate.scores.ties_with(&best.scores))
    };
    let winner = candidates.iter().position(is_as_good).unwrap_or(0);
    candidates.swap(0, winner);
    candidates[1..].sort_by(|a, b| a.scores.error().total_cmp(&b.scores.error()));
    Ok(candidates)
}

/// The candidate of a ranking that assumes least, unless that is of the winner's model.
pub(super) fn freer_than_the_winner(ranking: &[SizeCandidate]) -> Option<&SizeCandidate> {
    let of_model = |model| ranking.iter().find(|other| other.form.model == model && other.form.width == USUAL_WIDTH);
    let freest = of_model(SizeModel::Local).or_else(|| of_model(SizeModel::JointG))?;
    (freest.form.model != ranking[0].form.model).then_some(freest)
}

/// The empirical curve of a third's claims that a fold holds out, if it holds any.
fn held_out(sample: &Sample, fold: &Fold, third: &Third) -> Option<Polyline> {
    let claims = sample.observations.iter().zip(&fold.held_out);
    let weights: Vec<f64> =
        claims.map(|(claim, weight)| if third.sizes.contains(claim.sum_insured) { *weight } else { 0.0 }).collect();
    weights.iter().any(|weight| *weight > 0.0).then(|| sample.product_limit(&weights).curve())
}

fn score(fitter: &Fitter, fold: &Fold, truths: &[(&Third, Polyline)], progress: &Progress) -> Option<f64> {
    let curves = fitter.curves(&fold.training, progress).ok()?;
    let of_third = |(third, truth): &(&Third, Polyline)| Some(third.layers.score(&third.curve(&curves).ok()?, truth));
    Some(truths.iter().map(of_third).sum::<Option<f64>>()? / truths.len().max(1) as f64)
}
