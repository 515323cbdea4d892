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
        // No claim is listed below the threshold, so that edge stays sharp.
        let threshold = vec![Part { place: grid.between(grid.cell_edges[0]), weight: 1.0 }];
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
