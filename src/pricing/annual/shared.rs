//! Simulated years in which the layers of a tower share their claims.
//!
//! A claim is a level u, uniform up to the greatest yearly count. It costs a layer the amount that u of that layer's own
//! claims exceed in a year. So each layer keeps its own law, even if another method gave it, and a claim that is large in
//! one is large in all. A year's level Θ is that of the layer with the greatest contagion c; one with c′ gets
//! 1 + (Θ − 1)·√(c′ / c).

use super::{Lattice, draw_count, simulate_years};
use crate::error::{Result, ensure};
use crate::progress::Progress;
use rand::RngExt;

/// The years are fewer where they would hold more claims than this for each year that was asked for.
const CLAIMS_A_YEAR: f64 = 5.0;
const LEAST_YEARS: usize = 2_000;
const MOST_CLAIMS_A_YEAR: f64 = 50_000.0;

struct Tail {
    step: f64,
    /// The claims a year that cost at least 1, 2, 3… steps.
    counts: Vec<f64>,
    /// √(c′ / c).
    sway: f64,
}

impl Tail {
    fn of(lattice: &Lattice, contagion: f64) -> Self {
        let mut counts = lattice.counts[1..].to_vec();
        for step in (1..counts.len()).rev() {
            counts[step - 1] += counts[step];
        }
        Self {
            step: lattice.step,
            counts,
            sway: if contagion > 0.0 { (lattice.contagion / contagion).sqrt() } else { 0.0 },
        }
    }

    fn level(&self, of_year: f64) -> f64 {
        1.0 + (of_year - 1.0) * self.sway
    }
}

/// For each year, each layer's loss before its annual terms.
pub fn shared_years(lattices: &[&Lattice], years: usize, seed: u64, progress: &Progress) -> Result<Vec<Vec<f64>>> {
    let contagion = lattices.iter().map(|lattice| lattice.contagion).fold(0.0, f64::max);
    let tails: Vec<Tail> = lattices.iter().map(|lattice| Tail::of(lattice, contagion)).collect();
    let count_at = |level: f64| tails.iter().map(|tail| tail.level(level) * tail.counts[0]).fold(0.0, f64::max);
    ensure!(count_at(1.0) <= MOST_CLAIMS_A_YEAR, "Too many claims reach the tower to simulate its years.");
    let years = ((years as f64 * (CLAIMS_A_YEAR / count_at(1.0)).min(1.0)) as usize).max(LEAST_YEARS);
    simulate_years(years, contagion, seed, progress, |level, random| {
        let count = count_at(level);
        let mut totals = vec![0.0; tails.len()];
        for _ in 0..draw_count(count, random) {
            let claim = count * random.random::<f64>();
            for (total, tail) in totals.iter_mut().zip(&tails) {
                let own = claim / tail.level(level);
                *total += tail.step * tail.counts.partition_point(|count| *count > own) as f64;
            }
        }
        totals
    })
}
