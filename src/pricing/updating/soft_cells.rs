//! Cells with soft edges, so that no price jumps when a claim or a total loss crosses one.
//!
//! A claim is shared between the two cells whose middles lie around it. N steps down at each risk's largest loss, and the
//! edges move with the threshold. So N at an edge is its mean, over ln x, from the middle of one cell to that of the next.

use super::evidence::Evidence;
use super::grid::{Between, ByTilt, CELL_RATIO, Grid, GridCurve};

/// A place at which N counts towards its mean around an edge.
struct Part {
    place: Between,
    weight: f64,
}

pub(super) struct SoftCells {
    /// The lower edge of each cell. The last cell is open.
    edges: Vec<Vec<Part>>,
    claims: Vec<f64>,
}

impl SoftCells {
    pub fn of(grid: &Grid, evidence: &Evidence) -> Self {
        let threshold = parts_at_the_threshold(evidence.threshold_doubt, grid);
        let others = grid.cell_edges[1..].iter().map(|edge| parts_around(*edge, grid));
        Self {
            edges: [threshold].into_iter().chain(others).collect(),
            claims: shared_claims(&grid.cell_edges, evidence),
        }
    }

    /// Σ ln h over the claims.
    pub fn ln_intensity(&self, curve: &GridCurve) -> ByTilt {
        let mean = |parts: &Vec<Part>| -> ByTilt {
            std::array::from_fn(|tilt| parts.iter().map(|part| part.weight * part.place.count(curve, tilt)).sum())
        };
        let mut counts: Vec<ByTilt> = self.edges.iter().map(mean).collect();
        counts.push(ByTilt::default());
        let with_claims = || counts.windows(2).zip(&self.claims).filter(|(_, claims)| **claims != 0.0);
        std::array::from_fn(|tilt| {
            let intensity = |ends: &[ByTilt]| (ends[0][tilt] - ends[1][tilt]).max(f64::MIN_POSITIVE);
            with_claims().map(|(ends, claims)| claims * intensity(ends).ln()).sum()
        })
    }
}

/// N has a kink at the threshold, which a mean would blur. So only the total losses near it fade in, over the width of
/// an even law with the threshold's own standard deviation.
fn parts_at_the_threshold(doubt: f64, grid: &Grid) -> Vec<Part> {
    let threshold = grid.cell_edges[0];
    let width = (12_f64.sqrt() * doubt).min(CELL_RATIO.ln());
    let mut parts = vec![Part { place: grid.between(threshold), weight: 1.0 }];
    for position in 1..grid.amounts.len() - 1 {
        let distance = (grid.amounts[position] / threshold).ln();
        if distance.abs() < width / 2.0 {
            let weight = 0.5 + distance / width - f64::from(distance > 0.0);
            // The total losses of an amount are N just below it, less N just above.
            parts.push(Part { place: Between { position: position - 1, part: 1.0 }, weight });
            parts.push(Part { place: Between { position, part: 0.0 }, weight: -weight });
        }
    }
    parts
}

fn parts_around(edge: f64, grid: &Grid) -> Vec<Part> {
    let part = |amounts: &[f64]| {
        let from = amounts[0].max(edge / CELL_RATIO.sqrt());
        let to = amounts[1].min(edge * CELL_RATIO.sqrt());
        (from < to)
            .then(|| Part { place: grid.between((from * to).sqrt()), weight: (to / from).ln() / CELL_RATIO.ln() })
    };
    grid.amounts.windows(2).filter_map(part).collect()
}

/// The claims of each cell. Below the middle of the first, ln h goes on in a straight line.
fn shared_claims(edges: &[f64], evidence: &Evidence) -> Vec<f64> {
    let mut claims = vec![0.0; edges.len() + 1];
    for claim in &evidence.claims {
        let place = ((claim.amount / edges[0]).ln() / CELL_RATIO.ln() - 0.5).max(-1.0).min(edges.len() as f64 - 1.0);
        let place = if edges.len() > 1 { place } else { 0.0 };
        let below = place.max(0.0).floor();
        claims[below as usize] += claim.weight * (1.0 - (place - below));
        claims[below as usize + 1] += claim.weight * (place - below);
    }
    claims.truncate(edges.len());
    claims
}
