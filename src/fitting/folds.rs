//! Cross-validation (Stone, JRSS B 36, 1974): each candidate is fitted without some claims, and scored on those.

use super::Sample;
use crate::error::Result;
use crate::numerics::random::stream;
use crate::numerics::statistics::{mean, standard_deviation};
use crate::progress::Progress;
use rand::seq::SliceRandom;
use rayon::prelude::*;

/// The cross-validation has this many folds, so each refit keeps four fifths of the claims.
const FOLDS: usize = 5;
/// A simpler candidate wins only within this much mean squared error of the best: that of prices 5% off.
const TIE: f64 = 0.05 * 0.05;

/// The weights of a sample's claims, parted between those that are fitted and those that are held out.
pub(super) struct Fold {
    pub training: Vec<f64>,
    pub held_out: Vec<f64>,
}

impl Fold {
    /// Each run of five claims by size is dealt out, so folds are alike.
    fn of(sample: &Sample, seed: u64, index: usize) -> Self {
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
        Self { training, held_out }
    }
}

/// How well a candidate prices the claims that it had not seen.
#[derive(Debug, Clone, Default)]
pub struct Scores {
    /// Its squared error in each fold.
    by_fold: Vec<f64>,
    error: f64,
}

impl Scores {
    /// `score` gives each of `count` candidates its score in a fold, unless it cannot be fitted there.
    pub(super) fn of_each(
        sample: &Sample,
        count: usize,
        seed: u64,
        progress: &Progress,
        score: impl Fn(&Fold) -> Vec<Option<f64>> + Sync,
    ) -> Result<Vec<Self>> {
        let repeats = if sample.claims() > 20_000 { 1 } else { 4 };
        progress.begin(repeats * FOLDS);
        let of_fold = |index: usize| progress.advance(1).map(|()| score(&Fold::of(sample, seed, index)));
        let mut folds: Vec<_> = (0..repeats * FOLDS).into_par_iter().map(of_fold).collect::<Result<_>>()?;
        progress.check()?;
        // A fold that leaves too few claims for anyone says nothing; a candidate that fails where others do not is out.
        folds.retain(|scores| scores.iter().any(Option::is_some));
        let of_candidate = |index: usize| {
            let by_fold: Vec<f64> = folds.iter().map(|scores| scores[index].unwrap_or(f64::INFINITY)).collect();
            Self { error: if by_fold.is_empty() { f64::INFINITY } else { mean(&by_fold).sqrt() }, by_fold }
        };
        Ok((0..count).map(of_candidate).collect())
    }

    /// Whether the claims were enough to hold any out.
    pub(super) fn is_tested(&self) -> bool {
        !self.by_fold.is_empty()
    }

    /// Takes another measure of the error, if no claims could be held out.
    pub(super) fn or_untested(self, error: f64) -> Self {
        if self.is_tested() { self } else { Self { error, ..self } }
    }

    /// The root mean square of its relative error, the held-out claims' own scatter included.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Whether it cannot be told apart from the best.
    pub(super) fn ties_with(&self, best: &Self) -> bool {
        let differences: Vec<f64> = self.by_fold.iter().zip(&best.by_fold).map(|(own, best)| own - best).collect();
        let excess = self.error.powi(2) - best.error.powi(2);
        excess <= TIE && (excess <= standard_deviation(&differences) / (FOLDS as f64).sqrt() || excess <= TIE / 4.0)
    }
}
