//! Grows one tree of a boosted model, leaf by leaf, on histograms of binned rows (as LightGBM does; Ke and others, 2017).
//!
//! With a = Σ w·μ^(2−p) and b = Σ w·y·μ^(1−p) over its rows, for the weight w, response y, mean μ and power p, a leaf takes
//! the Newton step (b − a) / ((2 − p)·a + (p − 1)·b + shrinkage).

use crate::numerics::elementary::exprel;
use rayon::prelude::*;
use std::ops::Range;

/// A bin fits in a byte.
pub(super) const BINS: usize = 256;

/// w·μ^(2−p) and w·y·μ^(1−p). A row's loss and its derivatives are linear in these, so they are all that is summed.
pub(super) type Pair = [f64; 2];

type Histogram = Vec<[Pair; BINS]>;

fn plus(a: Pair, b: Pair) -> Pair {
    [a[0] + b[0], a[1] + b[1]]
}

fn minus(a: Pair, b: Pair) -> Pair {
    [a[0] - b[0], a[1] - b[1]]
}

/// The rows of `leaf` whose bin is marked move to a new leaf, the next in number.
#[derive(Debug, Clone)]
pub(super) struct Split {
    leaf: usize,
    pub feature: usize,
    moves: [bool; BINS],
    pub gain: f64,
    moved: Pair,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Tree {
    pub splits: Vec<Split>,
    values: Vec<f64>,
}

/// Some of the rows. There is a fixed number of shards, so that sums are the same on any number of threads.
#[derive(Default)]
pub(super) struct Shard {
    /// Row by row, and again feature by feature.
    bins: Vec<u8>,
    columns: Vec<Vec<u8>>,
    pairs: Vec<Pair>,
    /// The rows, leaf by leaf.
    order: Vec<u32>,
    spare: Vec<u32>,
    leaves: Vec<Range<usize>>,
}

impl Shard {
    pub fn new(columns: Vec<Vec<u8>>, pairs: Vec<Pair>) -> Self {
        let bins = (0..pairs.len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect();
        Self { bins, columns, order: vec![0; pairs.len()], spare: vec![0; pairs.len()], pairs, leaves: Vec::new() }
    }

    fn restart(&mut self) {
        self.order.iter_mut().zip(0..).for_each(|(position, row)| *position = row);
        self.leaves.clear();
        self.leaves.push(0..self.pairs.len());
    }

    fn histogram(&self, leaf: usize) -> Histogram {
        let features = self.columns.len();
        let mut sums = vec![[[0.0; 2]; BINS]; self.columns.len()];
        for row in self.order[self.leaves[leaf].clone()].iter().map(|row| *row as usize) {
            let pair = self.pairs[row];
            for (sums, bin) in sums.iter_mut().zip(&self.bins[row * features..][..features]) {
                sums[usize::from(*bin)] = plus(sums[usize::from(*bin)], pair);
            }
        }
        sums
    }

    fn split(&mut self, split: &Split) {
        let range = self.leaves[split.leaf].clone();
        let rows = &mut self.order[range.clone()];
        let column = &self.columns[split.feature];
        let mut kept = 0;
        let mut moved = 0;
        // Each row is written to both sides and counted on one, as a branch here could not be predicted.
        for position in 0..rows.len() {
            let row = rows[position];
            let moves = usize::from(split.moves[usize::from(column[row as usize])]);
            rows[kept] = row;
            self.spare[moved] = row;
            kept = kept + 1 - moves;
            moved += moves;
        }
        rows[kept..].copy_from_slice(&self.spare[..moved]);
        self.leaves[split.leaf].end = range.start + kept;
        self.leaves.push(range.start + kept..range.end);
    }

    /// Adds each leaf's value to its rows' ln μ, and gives the change in half the deviance.
    fn shift(&mut self, values: &[f64], power: f64) -> f64 {
        let leaf = |(range, value): (&Range<usize>, &f64)| {
            let exponents = [2.0 - power, 1.0 - power].map(|rate| rate * value);
            let mut sums = [0.0; 2];
            let factors = exponents.map(f64::exp);
            for row in &self.order[range.clone()] {
                let pair = &mut self.pairs[*row as usize];
                sums = plus(sums, *pair);
                *pair = [pair[0] * factors[0], pair[1] * factors[1]];
            }
            value * (sums[0] * exprel(exponents[0]) - sums[1] * exprel(exponents[1]))
        };
        self.leaves.iter().zip(values).map(leaf).sum()
    }

    /// For rows that the tree was not grown on.
    pub fn follow(&mut self, tree: &Tree, power: f64) -> f64 {
        self.restart();
        tree.splits.iter().for_each(|split| self.split(split));
        self.shift(&tree.values, power)
    }
}

impl Tree {
    pub fn value(&self, bins: &[u8]) -> f64 {
        let step = |leaf: usize, (split, new): (&Split, usize)| {
            if (leaf == split.leaf) & split.moves[usize::from(bins[split.feature])] { new } else { leaf }
        };
        self.values[self.splits.iter().zip(1..).fold(0, step)]
    }
}

pub(super) struct Grower {
    pub power: f64,
    pub leaves: usize,
    pub learning_rate: f64,
    /// Whether each feature's bins have an order.
    pub ordered: Vec<bool>,
    /// The curvature of an average claim. Leaves and levels are shrunk by some claims' worth, so that rare ones cannot
    /// overfit.
    pub claim: f64,
}

impl Grower {
    /// Claims' worth by which each leaf is drawn to no change, so that a few large claims cannot set it.
    const SHRINKAGE: f64 = 20.0;
    /// A leaf must expect this many claims.
    const LEAST_CLAIMS: f64 = 3.0;
    /// Newton's step for ln μ.
    fn step(&self, [own, observed]: Pair) -> f64 {
        (observed - own) / ((2.0 - self.power) * own + (self.power - 1.0) * observed + Self::SHRINKAGE * self.claim)
    }

    fn best_split(&self, leaf: usize, histogram: &Histogram, total: Pair) -> Option<Split> {
        let merit = |pair: Pair| (pair[1] - pair[0]) * self.step(pair);
        let least = Self::LEAST_CLAIMS * self.claim;
        let mut best: Option<Split> = None;
        for (feature, sums) in histogram.iter().enumerate() {
            let mut bins: Vec<usize> = (0..BINS).filter(|bin| sums[*bin][0] > 1e-9 * self.claim).collect();
            if !self.ordered[feature] {
                bins.sort_by(|a, b| self.step(sums[*a]).total_cmp(&self.step(sums[*b])));
            }
            let firsts = bins
                .iter()
                .scan([0.0; 2], |first, bin| {
                    *first = plus(*first, sums[*bin]);
                    Some(*first)
                })
                .enumerate();
            let gains = firsts
                .filter(|(_, first)| first[0].min(total[0] - first[0]) >= least)
                .map(|(last, first)| (merit(first) + merit(minus(total, first)) - merit(total), last, first));
            if let Some((gain, last, first)) = gains
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|found| found.0 > best.as_ref().map_or(0.0, |best| best.gain))
            {
                // The smaller side moves, so a level that this leaf lacks stays with the larger.
                let first_moves = 2.0 * first[0] < total[0];
                let moves = std::array::from_fn(|bin| {
                    if self.ordered[feature] {
                        (bin <= bins[last]) == first_moves
                    } else if first_moves {
                        bins[..=last].contains(&bin)
                    } else {
                        bins[last + 1..].contains(&bin)
                    }
                });
                best = Some(Split {
                    leaf,
                    feature,
                    moves,
                    gain,
                    moved: if first_moves { first } else { minus(total, first) },
                });
            }
        }
        best
    }

    /// Grows a tree, and adds it to the shards' means.
    pub fn grow(&self, shards: &mut [Shard]) -> Tree {
        let mut summed = |work: &(dyn Fn(&mut Shard) -> Histogram + Sync)| {
            let parts: Vec<Histogram> = shards.par_iter_mut().map(work).collect();
            parts
                .into_iter()
                .reduce(|mut sums, part| {
                    sums.as_flattened_mut()
                        .iter_mut()
                        .zip(part.as_flattened())
                        .for_each(|(sum, pair)| *sum = plus(*sum, *pair));
                    sums
                })
                .unwrap_or_default()
        };
        let root = summed(&|shard| {
            shard.restart();
            shard.histogram(0)
        });
        let mut totals = vec![root[0].iter().copied().fold([0.0; 2], plus)];
        let mut candidates = vec![self.best_split(0, &root, totals[0])];
        let mut histograms = vec![root];
        let mut splits = Vec::new();
        while totals.len() < self.leaves
            && let Some(split) = candidates.iter().flatten().max_by(|a, b| a.gain.total_cmp(&b.gain)).cloned()
        {
            let old = split.leaf;
            let new = totals.len();
            let is_last = new + 1 == self.leaves;
            let moved = summed(&|shard| {
                shard.split(&split);
                if is_last { Vec::new() } else { shard.histogram(new) }
            });
            histograms[old]
                .as_flattened_mut()
                .iter_mut()
                .zip(moved.as_flattened())
                .for_each(|(sum, pair)| *sum = minus(*sum, *pair));
            totals[old] = minus(totals[old], split.moved);
            totals.push(split.moved);
            candidates[old] = self.best_split(old, &histograms[old], totals[old]);
            candidates.push(self.best_split(new, &moved, split.moved));
            histograms.push(moved);
            splits.push(split);
        }
        let values: Vec<f64> =
            totals.iter().map(|total| self.learning_rate * self.step(*total).clamp(-3.0, 3.0)).collect();
        shards.par_iter_mut().for_each(|shard| {
            shard.shift(&values, self.power);
        });
        Tree { splits, values }
    }
}
