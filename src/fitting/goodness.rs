//! Tests of fit by the parametric bootstrap (Stute, González Manteiga and Presedo Quindimil, Metrika 40, 1993).
//!
//! Under the fitted law, a claim's chance of being exceeded is uniform, given that it was seen. That of a total loss or
//! of a claim at its limit is drawn at random from the chances that it could stand for. Anderson and Darling's A² and
//! Kolmogorov's D measure how far the chances are from uniform. Since the law was fitted to the same claims, their
//! p-values come from samples that are drawn from it and fitted again.

use super::chances::{chance_of_exceeding, exceeded_with, reaching};
use super::{Estimate, Method, Observation, Sample, Tail};
use crate::curves::Family;
use crate::error::Result;
use crate::numerics::Span;
use crate::numerics::elementary::two_sided_z;
use crate::numerics::gamma::gamma_quantile;
use crate::numerics::random::{Stream, stream};
use crate::numerics::statistics::{largest_gap_from_uniform, sorted};
use crate::progress::Progress;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

/// So many samples are drawn, which gives a p-value to a quarter of a point.
const DRAWS: usize = 399;
/// Of more claims than this, as many are picked at random. They already show any misfit that matters to a price.
const MOST_CLAIMS: usize = 1500;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Statistic {
    pub value: f64,
    /// The chance of a value as large, if the claims were of the fitted family.
    pub p_value: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FitTest {
    /// The number of claims that were tested.
    pub claims: usize,
    /// It weighs the ends of the law, and so the large claims.
    pub anderson_darling: Statistic,
    pub kolmogorov: Statistic,
}

/// How far some chances are from uniform.
#[derive(Clone, Copy)]
struct Distances {
    anderson_darling: f64,
    kolmogorov: f64,
}

impl Distances {
    fn of(chances: impl IntoIterator<Item = f64>) -> Self {
        let chances = sorted(chances.into_iter().map(|chance| chance.clamp(1e-12, 1.0 - 1e-12)));
        let count = chances.len() as f64;
        let mirrored = chances.iter().zip(chances.iter().rev()).zip(0..);
        let sum: f64 = mirrored.map(|((low, high), rank)| f64::from(2 * rank + 1) * (low * (1.0 - high)).ln()).sum();
        Self { anderson_darling: -count - sum / count, kolmogorov: largest_gap_from_uniform(&chances) }
    }

    /// `draw` gives the distances of a sample from the fitted law, unless that cannot be fitted.
    fn tested(
        self,
        claims: usize,
        seed: u64,
        progress: &Progress,
        draw: impl Fn(&mut Stream) -> Option<Self> + Sync,
    ) -> Result<FitTest> {
        progress.begin(DRAWS);
        let drawn = (1..=DRAWS)
            .into_par_iter()
            .map(|index| progress.advance(1).map(|()| draw(&mut stream(seed, index as u64))));
        let drawn: Vec<Self> = drawn.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let statistic = |of: fn(&Self) -> f64| {
            let as_large = drawn.iter().filter(|other| of(other) >= of(&self)).count();
            Statistic { value: of(&self), p_value: (1 + as_large) as f64 / (1 + drawn.len()) as f64 }
        };
        Ok(FitTest {
            claims,
            anderson_darling: statistic(|distances| distances.anderson_darling),
            kolmogorov: statistic(|distances| distances.kolmogorov),
        })
    }
}

/// Tests a family on the claims above a threshold. It is fitted by likelihood, and each claim counts once.
pub fn test_of_rates(
    sample: &Sample,
    family: Family,
    threshold: f64,
    seed: u64,
    progress: &Progress,
) -> Result<FitTest> {
    let mut random = stream(seed, 0);
    let above = &sample.observations[sample.first_above(threshold)..];
    let claims: Vec<Observation> = above.sample(&mut random, MOST_CLAIMS).copied().collect();
    let fitted = |claims: &[Observation], near: Option<&Estimate>| {
        let tail = Tail::new(claims, &vec![1.0; claims.len()], threshold)?;
        Estimate::of(&tail, sample.empirical.clone(), family, Method::Likelihood, near.map(|fit| fit.theta))
    };
    let distances = |claims: &[Observation], fit: &Estimate, random: &mut Stream| {
        Distances::of(claims.iter().map(|claim| chance_of_exceeding(claim, fit, random)))
    };
    let fit = fitted(&claims, None)?;
    distances(&claims, &fit, &mut random).tested(claims.len(), seed, progress, |random| {
        let drawn: Vec<Observation> = claims.iter().map(|claim| drawn_like(claim, &fit, random)).collect();
        Some(distances(&drawn, &fitted(&drawn, Some(&fit)).ok()?, random))
    })
}

/// A claim from the fit that enters where this one does. Only a claim that reached its policy limit shows it.
fn drawn_like(claim: &Observation, fit: &Estimate, random: &mut Stream) -> Observation {
    let chance = random.random::<f64>() * reaching(claim.entry, fit);
    let y = exceeded_with(&*fit.tail, chance);
    let rate = if y < 1.0 { (fit.threshold + y * (1.0 - fit.threshold)).max(fit.threshold.next_up()) } else { 1.0 };
    let censored = claim.censored && rate >= claim.rate;
    Observation { rate: if censored { claim.rate } else { rate }, censored, ..*claim }
}

/// Tests a Pareto on amounts that all reach `start`. The logarithms of their ratios to it are then exponential.
pub fn test_of_pareto(amounts: &[f64], start: f64, seed: u64, progress: &Progress) -> Result<FitTest> {
    let picked = amounts.sample(&mut stream(seed, 0), MOST_CLAIMS);
    let logarithms: Vec<f64> = picked.map(|amount| (amount / start).ln()).collect();
    let distances = |logarithms: &[f64]| {
        let alpha = logarithms.len() as f64 / logarithms.iter().sum::<f64>();
        Distances::of(logarithms.iter().map(|logarithm| (-alpha * logarithm).exp()))
    };
    distances(&logarithms).tested(logarithms.len(), seed, progress, |random| {
        Some(distances(&logarithms.iter().map(|_| -(1.0 - random.random::<f64>()).ln()).collect::<Vec<_>>()))
    })
}

/// The range of the chance of exceeding the claim that is `rank`th from the top among `count`, from 1.
///
/// With U that chance, −ln(1 − U) is a sum of `rank` exponentials with the means 1 / count, 1 / (count − 1)… (Rényi,
/// 1953). A gamma law with the sum's mean and variance stands for it.
pub fn envelope(rank: f64, count: f64, level: f64) -> Span {
    /// From this shape on, Wilson and Hilferty's cube is as good as the gamma's own quantile.
    const LARGE_SHAPE: f64 = 10.0;
    // The gamma is best where the terms are few and alike, so the lower half of the claims is mirrored.
    let last = count - rank + 1.0;
    if last < rank {
        let mirrored = envelope(last, count, level);
        return Span::new(1.0 - mirrored.high, 1.0 - mirrored.low);
    }
    // The last term of each sum is taken exactly, and the others as an integral.
    let mean = last.recip() + ((count + 0.5) / (last + 0.5)).ln();
    let variance = last.powi(-2) + (last + 0.5).recip() - (count + 0.5).recip();
    let shape = mean * mean / variance;
    let quantile = |side: f64| match shape {
        ..LARGE_SHAPE => gamma_quantile(shape, 0.5 + side * level / 2.0),
        _ => shape * (1.0 - (9.0 * shape).recip() + side * two_sided_z(level) / (9.0 * shape).sqrt()).powi(3),
    };
    let [low, high] = [-1.0, 1.0].map(|side| -(-quantile(side) * variance / mean).exp_m1());
    Span::new(low, high)
}
