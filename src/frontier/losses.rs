//! What a book pays out in each scenario as a function of the factors: linear, but for the bends that reinsurance adds.

use super::tail::Tail;
use rayon::prelude::*;
use std::sync::Arc;

/// Scenarios are stored in tiles of this many, so that a tile's sums stay in vector registers.
const TILE: usize = 32;

type Tile = [f64; TILE];

/// Adds `turn` times the excess of a driver over `at` to a line's net loss.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bend {
    pub line: usize,
    pub at: f64,
    pub turn: f64,
}

/// A sum of lines' gross losses, each times its factor, and the bends in it.
#[derive(Debug, Clone)]
pub(super) struct Driver {
    pub members: Vec<(usize, Arc<[f64]>)>,
    pub bends: Vec<Bend>,
    /// The probability of each row.
    pub weights: Arc<[f64]>,
    pub is_cat: bool,
}

impl Driver {
    fn at(&self, factors: &[f64], row: usize) -> f64 {
        self.members.iter().map(|(line, gross)| factors[*line] * gross[row]).sum()
    }

    fn all(&self, factors: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.weights.len()];
        for (line, gross) in &self.members {
            let factor = factors[*line];
            sums.iter_mut().zip(gross.iter()).for_each(|(sum, loss)| *sum += factor * loss);
        }
        sums
    }

    /// Adds each scenario's bends to `losses`.
    pub fn add_to(&self, factors: &[f64], losses: &mut [f64]) {
        let sums = self.all(factors);
        for bend in &self.bends {
            losses.iter_mut().zip(&sums).for_each(|(losses, sum)| *losses += bend.turn * (sum - bend.at).max(0.0));
        }
    }

    /// The mean of the bends, each times its line's `worth`. The gradient is added to `gradient`, unless that is empty.
    pub fn mean(&self, factors: &[f64], worth: impl Fn(usize) -> f64, gradient: &mut [f64]) -> f64 {
        let sums = self.all(factors);
        let mut slopes = vec![0.0; self.weights.len()];
        let mut total = 0.0;
        for bend in &self.bends {
            let turn = bend.turn * worth(bend.line);
            for ((sum, weight), slope) in sums.iter().zip(self.weights.iter()).zip(&mut slopes) {
                let rate = if *sum > bend.at { turn * weight } else { 0.0 };
                total += rate * (sum - bend.at);
                *slope += rate;
            }
        }
        for (line, gross) in &self.members {
            gradient
                .get_mut(*line)
                .into_iter()
                .for_each(|slope| *slope += crate::numerics::linear::quick_dot(&slopes, gross));
        }
        total
    }

    /// With each run of rows replaced by its mean.
    fn merged<'a>(&self, runs: impl Iterator<Item = &'a [usize]> + Clone) -> Self {
        let column = |gross: &[f64]| {
            runs.clone().map(|run| run.iter().map(|row| gross[*row]).sum::<f64>() / run.len() as f64).collect()
        };
        Self {
            members: self.members.iter().map(|(line, gross)| (*line, column(gross))).collect(),
            weights: runs.clone().map(|run| run.iter().map(|row| self.weights[*row]).sum()).collect(),
            bends: self.bends.clone(),
            is_cat: self.is_cat,
        }
    }

    /// Nearly the same mean from a few hundred rows: scenarios of like size are merged.
    pub fn coarse(&self, today: &[f64]) -> Self {
        let sums = self.all(today);
        let mut rows: Vec<usize> = (0..sums.len()).filter(|row| sums[*row] != 0.0).collect();
        rows.sort_by(|a, b| sums[*b].total_cmp(&sums[*a]));
        let mut runs = Vec::new();
        let mut rest = &rows[..];
        while !rest.is_empty() {
            let run;
            (run, rest) = rest.split_at((1 + (rows.len() - rest.len()) / 24).min(rest.len()));
            runs.push(run);
        }
        self.merged(runs.into_iter())
    }
}

#[derive(Debug)]
pub(super) struct ScenarioLosses {
    scenarios: usize,
    /// The lines that have a linear part.
    lines: Vec<usize>,
    /// For each tile of scenarios: the part that no factor moves, then each line's.
    tiles: Vec<Tile>,
    drivers: Vec<Driver>,
}

struct Sums<'a> {
    tiles: &'a [Tile],
    factors: &'a [f64],
    out: &'a mut [Tile],
}

impl pulp::WithSimd for Sums<'_> {
    type Output = ();
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        for (tiles, out) in self.tiles.chunks_exact(self.factors.len() + 1).zip(self.out) {
            let mut sums = tiles[0];
            for (tile, factor) in tiles[1..].iter().zip(self.factors) {
                let factor = simd.splat_f64s(*factor);
                for (sum, values) in S::as_mut_simd_f64s(&mut sums).0.iter_mut().zip(S::as_simd_f64s(tile).0) {
                    *sum = simd.add_f64s(*sum, simd.mul_f64s(factor, *values));
                }
            }
            *out = sums;
        }
    }
}

impl ScenarioLosses {
    /// `cell` gives a scenario's fixed part at position 0, and then the part of each of `lines`.
    pub fn new(
        scenarios: usize,
        lines: Vec<usize>,
        drivers: Vec<Driver>,
        cell: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Self {
        let mut tiles = vec![[0.0; TILE]; scenarios.div_ceil(TILE) * (lines.len() + 1)];
        tiles.par_chunks_mut(lines.len() + 1).enumerate().for_each(|(index, tiles)| {
            for (position, tile) in tiles.iter_mut().enumerate() {
                tile.iter_mut().zip(index * TILE..scenarios).for_each(|(value, row)| *value = cell(row, position));
            }
        });
        Self { scenarios, lines, tiles, drivers }
    }

    pub fn scenarios(&self) -> usize {
        self.scenarios
    }

    #[inline]
    fn cell(&self, row: usize, position: usize) -> f64 {
        self.tiles[row / TILE * (self.lines.len() + 1) + position][row % TILE]
    }

    /// The part of a scenario's losses that no factor moves.
    pub fn fixed(&self, row: usize) -> f64 {
        self.cell(row, 0)
    }

    /// A book's worst scenarios, the worst first.
    pub fn worst(&self, factors: &[f64], count: usize) -> Vec<usize> {
        let losses = self.at(&[factors]).remove(0);
        let order = |a: &usize, b: &usize| losses[*b].total_cmp(&losses[*a]).then(a.cmp(b));
        let mut rows: Vec<usize> = (0..losses.len()).collect();
        if count < rows.len() {
            rows.select_nth_unstable_by(count, order);
            rows.truncate(count);
        }
        rows.sort_unstable_by(order);
        rows
    }

    pub fn only(&self, rows: &[usize]) -> Self {
        let drivers = self.drivers.iter().map(|driver| driver.merged(rows.chunks(1))).collect();
        Self::new(rows.len(), self.lines.clone(), drivers, |row, position| self.cell(rows[row], position))
    }

    /// By scenario, for each of some books. They take their turns on a stretch of scenarios while it is in the cache.
    pub fn at(&self, books: &[&[f64]]) -> Vec<Vec<f64>> {
        const STRETCH: usize = 16;
        let own: Vec<Vec<f64>> =
            books.iter().map(|factors| self.lines.iter().map(|line| factors[*line]).collect()).collect();
        let mut sums = vec![vec![0.0; self.scenarios.next_multiple_of(TILE)]; books.len()];
        for (index, tiles) in self.tiles.chunks(STRETCH * (self.lines.len() + 1)).enumerate() {
            for (factors, sums) in own.iter().zip(&mut sums) {
                pulp::Arch::new().dispatch(Sums {
                    tiles,
                    factors,
                    out: &mut sums.as_chunks_mut().0[index * STRETCH..],
                });
            }
        }
        for (factors, sums) in books.iter().zip(&mut sums) {
            sums.truncate(self.scenarios);
            self.drivers.iter().for_each(|driver| driver.add_to(factors, sums));
        }
        sums
    }

    /// Adds the gradient of a weighted sum of scenarios.
    pub fn add_gradient(&self, factors: &[f64], rows: &[(usize, f64)], gradient: &mut [f64]) {
        for &(row, weight) in rows {
            let tiles = &self.tiles[row / TILE * (self.lines.len() + 1) + 1..];
            self.lines.iter().zip(tiles).for_each(|(line, tile)| gradient[*line] += weight * tile[row % TILE]);
            for driver in &self.drivers {
                let sum = driver.at(factors, row);
                let slope: f64 = driver.bends.iter().filter(|bend| sum > bend.at).map(|bend| bend.turn).sum();
                driver.members.iter().for_each(|(line, gross)| gradient[*line] += weight * slope * gross[row]);
            }
        }
    }

    /// The `count` scenarios that come nearest to the tail for any of some books.
    pub fn screened(&self, books: &[&[f64]], tail: Tail, count: usize) -> Self {
        let nearness = |books: &[&[f64]]| {
            let mut nearest = vec![f64::NEG_INFINITY; self.scenarios];
            for losses in self.at(books) {
                let capital = tail.of(&mut losses.clone());
                let scale = capital.abs().max(1e-300).recip();
                nearest
                    .iter_mut()
                    .zip(losses)
                    .for_each(|(nearest, losses)| *nearest = nearest.max((losses - capital) * scale));
            }
            nearest
        };
        let nearest = books
            .par_chunks(8)
            .map(nearness)
            .reduce_with(|a, b| a.iter().zip(b).map(|(a, b)| a.max(b)).collect())
            .unwrap_or_default();
        let mut rows: Vec<usize> = (0..nearest.len()).collect();
        if count < rows.len() {
            rows.select_nth_unstable_by(count, |a, b| nearest[*b].total_cmp(&nearest[*a]).then(a.cmp(b)));
            rows.truncate(count);
            rows.sort_unstable();
        }
        self.only(&rows)
    }
}
