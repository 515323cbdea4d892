//! Monte Carlo years of claims.
//!
//! A year draws its level Θ from a gamma law of mean 1 and variance c, the contagion, and then Poisson(Θ·λ) claims. Each
//! batch of years has its own random stream, so the result is the same on any number of threads.

use super::{Distribution, Lattice};
use crate::error::{Result, ensure};
use crate::numerics::random::{Stream, stream};
use crate::numerics::statistics::sorted;
use crate::progress::Progress;
use rand::RngExt;
use rand_distr::{Gamma, Poisson, weighted::WeightedAliasIndex};
use rayon::prelude::*;

/// Enough years to outweigh the cost of a task.
const BATCH: usize = 500;
/// A year is drawn without a look at the progress handle, so it must be short.
const MOST_CLAIMS_A_YEAR: f64 = 1e7;

/// `year` draws one, given its level Θ.
pub fn simulate_years<T: Send>(
    years: usize,
    contagion: f64,
    seed: u64,
    progress: &Progress,
    year: impl Fn(f64, &mut Stream) -> T + Sync,
) -> Result<Vec<T>> {
    let levels = Gamma::new(contagion.recip(), contagion).ok().filter(|_| contagion > 0.0);
    let batch = |batch: usize| {
        progress.advance(1)?;
        let mut random = stream(seed, batch as u64);
        let draw = |_| {
            progress.check()?;
            Ok(year(levels.map_or(1.0, |levels| random.sample(levels)), &mut random))
        };
        (0..BATCH.min(years - batch * BATCH)).map(draw).collect()
    };
    progress.begin(years.div_ceil(BATCH));
    let batches: Vec<Vec<T>> = (0..years.div_ceil(BATCH)).into_par_iter().map(batch).collect::<Result<_>>()?;
    Ok(batches.into_iter().flatten().collect())
}

pub fn draw_count(mean: f64, random: &mut Stream) -> usize {
    Poisson::new(mean).map_or(0, |law| random.sample::<f64, _>(law) as usize)
}

/// The annual loss in `years` simulated years.
pub fn simulate(lattice: &Lattice, years: usize, seed: u64, progress: &Progress) -> Result<Distribution> {
    let count = lattice.moment(0);
    ensure!((100..=10_000_000).contains(&years), "A simulation takes from 100 to 10 million years.");
    ensure!(count <= MOST_CLAIMS_A_YEAR, "More than 10 million claims a year are too many to simulate.");
    ensure!(count * years as f64 <= 2e10, "That would be more than 20 billion claims. Simulate fewer years.");
    let Ok(sizes) = WeightedAliasIndex::new(lattice.counts.clone()) else { return Ok(Distribution::new([(0.0, 1.0)])) };
    let totals = simulate_years(years, lattice.contagion, seed, progress, |level, random| {
        (0..draw_count(count * level, random)).map(|_| random.sample(&sizes)).sum::<usize>() as f64 * lattice.step
    })?;
    Ok(Distribution::new(sorted(totals).into_iter().map(|total| (total, 1.0))))
}
