//! Whether groups of claims have different curves: a permutation test (Pitman, 1937) on the price of layers.
//!
//! Above a retention d, all claims together put the share p of their loss. A claim of the rate x and the weight w then
//! leaves the residual u = w·((x − d)₊ − p·x), and a group's own share differs from p by Σ u / Σ w·x. The statistic is
//! the sum of n times that difference squared, over Var u, for each group of n claims and each of some retentions. It is
//! held against its value when the claims are dealt among the groups at random.
//!
//! Claims can be exchanged only where each could have been seen. So with deductibles or a reporting threshold, the test
//! is of the part of each claim above a rate at which three quarters of them have entered.

use super::{Group, Observation, Weighting};
use crate::error::Result;
use crate::numerics::random::stream;
use crate::numerics::statistics::{quantile, sorted};
use crate::progress::Progress;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use std::array::from_fn;

/// The retentions are the rates that these shares of the claims stay below, so that they suit any book.
const QUANTILES: [f64; 3] = [0.75, 0.95, 0.99];
/// The number of deals is at most the first of these, and at least the second, however many claims there are.
const MOST_DEALS: usize = 999;
const LEAST_DEALS: usize = 199;
/// Between those, so many claims are dealt in all.
const CLAIMS_DEALT: usize = 20_000_000;

/// A claim's loss with its standardised residual at each retention, or the sums of those.
#[derive(Clone, Copy, Default)]
struct Residuals {
    loss: f64,
    by_retention: [f64; QUANTILES.len()],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Difference {
    /// The chance of differences as large as those seen, if all groups had one curve.
    pub p_value: f64,
    /// The test compares the claims above this rate.
    pub above: f64,
}

/// There is no test without two groups that can be compared.
pub fn test_difference(groups: &[Group], seed: u64, progress: &Progress) -> Result<Option<Difference>> {
    let all = || groups.iter().flat_map(|group| &group.sample.observations);
    let above = quantile(&sorted(all().map(|claim| claim.entry)), 0.75);
    let is_comparable = |claim: &&Observation| claim.entry <= above && claim.rate > above;
    let counts = groups.iter().map(|group| group.sample.observations.iter().filter(is_comparable).count());
    let counts: Vec<usize> = counts.filter(|count| *count > 0).collect();
    if counts.len() < 2 {
        return Ok(None);
    }
    let residuals = residuals(&all().filter(is_comparable).collect::<Vec<_>>(), above, groups[0].sample.weighting);
    let seen = statistic(&residuals, &counts);
    let deals = (CLAIMS_DEALT / residuals.len()).clamp(LEAST_DEALS, MOST_DEALS);
    progress.begin(deals);
    let is_as_large = |deal: usize| {
        progress.advance(1)?;
        let mut dealt = residuals.clone();
        dealt.shuffle(&mut stream(seed, deal as u64));
        Ok(usize::from(statistic(&dealt, &counts) >= seen))
    };
    let as_large: usize = (0..deals).into_par_iter().map(is_as_large).sum::<Result<_>>()?;
    Ok(Some(Difference { p_value: (1 + as_large) as f64 / (1 + deals) as f64, above }))
}

fn residuals(claims: &[&Observation], above: f64, weighting: Weighting) -> Vec<Residuals> {
    let rates = sorted(claims.iter().map(|claim| claim.rate));
    let excess = |claim: &Observation, d: f64| {
        (claim.rate - d).max(0.0) * if weighting == Weighting::ByAmount { claim.sum_insured } else { 1.0 }
    };
    let total = |d: f64| claims.iter().map(|claim| excess(claim, d)).sum::<f64>();
    let columns = QUANTILES.map(|share| {
        let d = quantile(&rates, share);
        let p = total(d) / total(above);
        let column: Vec<f64> = claims.iter().map(|claim| excess(claim, d) - p * excess(claim, above)).collect();
        let deviation = (column.iter().map(|u| u * u).sum::<f64>() / claims.len() as f64).sqrt();
        column.into_iter().map(|u| if deviation > 0.0 { u / deviation } else { 0.0 }).collect::<Vec<_>>()
    });
    let of_claim = |at: usize| Residuals { loss: excess(claims[at], above), by_retention: from_fn(|k| columns[k][at]) };
    (0..claims.len()).map(of_claim).collect()
}

/// The groups take the claims in their order, each as many as its count.
fn statistic(mut residuals: &[Residuals], counts: &[usize]) -> f64 {
    let of_group = |count: &usize| {
        let own = residuals.split_off(..*count).unwrap_or_default();
        let sums = own.iter().fold(Residuals::default(), |sums, claim| Residuals {
            loss: sums.loss + claim.loss,
            by_retention: from_fn(|k| sums.by_retention[k] + claim.by_retention[k]),
        });
        sums.by_retention.iter().map(|sum| (sum / sums.loss).powi(2)).sum::<f64>() * *count as f64
    };
    counts.iter().map(of_group).sum()
}
