//! What a listing says of each curve of the grid.
//!
//! A claim in the cell (a, b] has the intensity h = N(a) − N(b), and the years expect Λ = Σ Vₜ·N(uₜ) claims, for their
//! volumes Vₜ and thresholds uₜ. Where thresholds are weighed, the cells are [soft](super::soft_cells).

use super::evidence::Evidence;
use super::grid::{Between, ByTilt, Grid, GridCurve};
use super::listing::{ListedClaim, Listing};
use super::soft_cells::SoftCells;
use std::collections::BTreeMap;

/// What the listing says of one curve.
pub(super) struct Likelihood {
    /// Σ ln h.
    pub ln_intensity: ByTilt,
    /// Λ.
    pub expected: ByTilt,
}

enum Cells {
    /// The number of claims in each.
    Sharp(BTreeMap<Cell, f64>),
    Soft(SoftCells),
}

/// A listing as it lies on a grid.
pub(super) struct Likelihoods {
    /// The n of the model.
    pub claims: f64,
    cells: Cells,
    /// The place of each threshold, with the volume that is listed above it.
    windows: Vec<(Between, f64)>,
}

impl Likelihoods {
    pub fn of(grid: &Grid, listing: &Listing) -> Self {
        if let Some(evidence) = &listing.evidence {
            let cells = Cells::Soft(SoftCells::of(grid, evidence));
            return Self { claims: evidence.count(), cells, windows: pooled_windows(grid, evidence) };
        }
        let mut cells: BTreeMap<Cell, f64> = BTreeMap::new();
        for claim in &listing.claims {
            if let Some(cell) = Cell::of(claim, grid) {
                *cells.entry(cell).or_default() += claim.times;
            }
        }
        // Each year's threshold is among the grid's amounts, unless no risk reaches it.
        let reached = listing.years.iter().filter(|year| grid.position_of(year.threshold) + 1 < grid.amounts.len());
        let windows = reached.map(|year| (grid.between(year.threshold), year.volume)).collect();
        Self { claims: cells.values().sum(), cells: Cells::Sharp(cells), windows }
    }

    pub fn of_curve(&self, curve: &GridCurve) -> Likelihood {
        Likelihood {
            ln_intensity: match &self.cells {
                Cells::Soft(cells) => cells.ln_intensity(curve),
                Cells::Sharp(cells) => std::array::from_fn(|tilt| {
                    cells.iter().map(|(cell, claims)| claims * cell.intensity(curve, tilt).ln()).sum()
                }),
            },
            expected: std::array::from_fn(|tilt| {
                self.windows.iter().map(|(place, volume)| volume * place.count(curve, tilt)).sum()
            }),
        }
    }
}

/// The volume at each mean place between two amounts of the grid. N is linear there, so pooling changes nothing.
fn pooled_windows(grid: &Grid, evidence: &Evidence) -> Vec<(Between, f64)> {
    let mut pools: BTreeMap<usize, (Between, f64)> = BTreeMap::new();
    let largest = grid.amounts[grid.amounts.len() - 1];
    for window in evidence.windows.iter().filter(|window| window.volume > 0.0 && window.threshold < largest) {
        let place = grid.between(window.threshold);
        let (pool, volume) = pools.entry(place.position).or_insert((place, 0.0));
        *volume += window.volume;
        pool.part += window.volume / *volume * (place.part - pool.part);
    }
    pools.into_values().collect()
}

/// Its edges, as positions among the grid's amounts. At the last of those N is 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    from: usize,
    to: usize,
}

impl Cell {
    /// `None` for a claim of a year whose threshold no risk reaches.
    fn of(claim: &ListedClaim, grid: &Grid) -> Option<Self> {
        let next = grid.cell_edges.partition_point(|edge| *edge < claim.amount);
        let from = grid.position_of(grid.cell_edges[next.saturating_sub(1)].max(claim.year_threshold));
        let to = grid.position_of(grid.cell_edges.get(next).copied().unwrap_or(f64::INFINITY));
        (from < to).then_some(Self { from, to })
    }

    fn intensity(self, curve: &GridCurve, tilt: usize) -> f64 {
        (curve.counts[self.from].above[tilt] - curve.counts[self.to].above[tilt]).max(f64::MIN_POSITIVE)
    }
}
