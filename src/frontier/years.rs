//! Simulated years of gross claims, which every treaty structure shares.
//!
//! Claims below the lowest retention are many and small, so their sum is drawn from a gamma law with its mean and
//! variance. The others are drawn one by one.

use crate::error::{Result, ensure};
use crate::numerics::Span;
use crate::numerics::elementary::geometrically;
use crate::numerics::random::Stream;
use crate::pricing::{ClaimModel, counts_at_edges, draw_count, simulate_years};
use crate::progress::Progress;
use rand::RngExt;
use rand_distr::{Gamma, weighted::WeightedAliasIndex};

/// Edges of the grid of sizes below the lowest retention, where only two moments matter, and above it.
const SMALL_EDGES: usize = 200;
const LARGE_EDGES: usize = 1500;

pub(super) struct Year {
    small_sum: f64,
    /// The claims that may reach a layer.
    pub large: Vec<f64>,
}

impl Year {
    pub fn gross(&self) -> f64 {
        self.small_sum + self.large.iter().sum::<f64>()
    }
}

pub(super) struct Years {
    pub all: Vec<Year>,
    /// Exact, and not that of the draws.
    pub mean: f64,
}

/// So many claims a year have this size.
struct Atom {
    size: f64,
    count: f64,
}

fn moment(atoms: &[Atom], power: i32) -> f64 {
    atoms.iter().map(|atom| atom.count * atom.size.powi(power)).sum()
}

fn atoms(model: &dyn ClaimModel, volume: f64, layers: Span) -> Vec<Atom> {
    let top = model.largest().min(1e3 * layers.high).max(2.0 * layers.low);
    let small = geometrically(1e-4 * layers.low, layers.low, SMALL_EDGES);
    let edges: Vec<f64> =
        [0.0].into_iter().chain(small).chain(geometrically(layers.low, top, LARGE_EDGES).skip(1)).collect();
    let means =
        model.slices(&edges).into_iter().zip(edges.windows(2)).map(|(loss, edge)| volume * loss / (edge[1] - edge[0]));
    edges[1..].iter().zip(counts_at_edges(means)).map(|(&size, count)| Atom { size, count }).collect()
}

impl Years {
    /// `layers` runs from the lowest retention to the highest top.
    pub fn simulate(
        model: &dyn ClaimModel,
        volume: f64,
        layers: Span,
        years: usize,
        seed: u64,
        progress: &Progress,
    ) -> Result<Self> {
        let atoms = atoms(model, volume, layers);
        let (small, large) = atoms.split_at(atoms.partition_point(|atom| atom.size <= layers.low));
        let count = moment(large, 0);
        let small_mean = moment(small, 1);
        let small_variance = moment(small, 2);
        ensure!(
            count * years as f64 <= 3e7,
            "More than 30 million claims would be simulated. Raise the lowest retention, or simulate fewer years."
        );
        let sizes = WeightedAliasIndex::new(large.iter().map(|atom| atom.count).collect()).ok();
        let year = |level: f64, random: &mut Stream| {
            let small_sum = Gamma::new(level * small_mean.powi(2) / small_variance, small_variance / small_mean)
                .map_or(0.0, |law| random.sample(law));
            let claims =
                (0..draw_count(level * count, random)).filter_map(|_| Some(large[random.sample(sizes.as_ref()?)].size));
            Year { small_sum, large: claims.collect() }
        };
        Ok(Self { all: simulate_years(years, model.contagion(), seed, progress, year)?, mean: moment(&atoms, 1) })
    }
}
