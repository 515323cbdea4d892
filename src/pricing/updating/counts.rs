//! From the grid to N as a curve that any layer can be priced on.

use super::grid::{ByTilt, Counts, Grid};
use super::listing::Listing;
use super::posterior::Belief;
use super::priors::TILTS;
use crate::pricing::{CountCurve, ParetoPiece};

/// N on both sides of an amount.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Jump {
    reaching: f64,
    pub above: f64,
}

impl Jump {
    fn at(counts: &Counts, tilt: usize) -> Self {
        Self { reaching: counts.reaching[tilt], above: counts.above[tilt] }
    }
}

pub(super) fn mean_counts(grid: &Grid, belief: &Belief) -> Vec<Jump> {
    let mut weights: Vec<ByTilt> = vec![[0.0; TILTS]; grid.curves.len()];
    for hypothesis in &belief.0 {
        weights[hypothesis.curve][hypothesis.tilt] += hypothesis.weight * hypothesis.level;
    }
    let mut jumps = vec![Jump::default(); grid.amounts.len()];
    for (curve, weights) in grid.curves.iter().zip(&weights) {
        for (jump, counts) in jumps.iter_mut().zip(&curve.counts) {
            jump.reaching += crate::numerics::linear::dot(weights, &counts.reaching);
            jump.above += crate::numerics::linear::dot(weights, &counts.above);
        }
    }
    jumps
}

/// Below the threshold the claims themselves give N where they are complete, and below that the curves carry it on.
pub(super) fn with_smaller_claims(grid: &Grid, listing: &Listing, mean: &[Jump]) -> Vec<Jump> {
    let first = grid.position_of(listing.complete_above);
    let last = grid.position_of(listing.threshold);
    if first == last {
        return mean.to_vec();
    }
    let observed = |position: usize| mean[last].above + listing.smaller_count(grid.amounts[position]);
    let scale = observed(first) / mean[first].above;
    let jump = |(position, by_curves): (usize, &Jump)| match position {
        _ if position <= first => Jump { reaching: scale * by_curves.reaching, above: scale * by_curves.above },
        _ if position <= last => Jump { reaching: observed(position), above: observed(position) },
        _ => *by_curves,
    };
    mean.iter().enumerate().map(jump).collect()
}

pub(super) fn count_curve(amounts: &[f64], jumps: &[Jump], open_alpha: Option<f64>) -> CountCurve {
    let flat = ParetoPiece { from: 0.0, to: amounts[0], count: jumps[0].reaching, alpha: 0.0 };
    let between = amounts.windows(2).zip(jumps.windows(2));
    let pieces =
        between.map(|(edges, jumps)| ParetoPiece::through(edges[0], jumps[0].above, edges[1], jumps[1].reaching));
    let last = amounts.len() - 1;
    let open = open_alpha.map(|alpha| ParetoPiece {
        from: amounts[last],
        to: f64::INFINITY,
        count: jumps[last].reaching,
        alpha,
    });
    CountCurve::new([flat].into_iter().chain(pieces).chain(open).collect())
}

impl Grid {
    /// N on the chosen curves as they are, up to the largest risk.
    pub(super) fn chosen_curves(&self, open_alpha: Option<f64>) -> CountCurve {
        let jumps = self.unshifted.counts.iter().map(|counts| Jump::at(counts, self.untilted));
        let mut jumps: Vec<Jump> = jumps.collect();
        jumps.truncate(jumps.iter().rposition(|jump| jump.reaching > 0.0).unwrap_or(0) + 1);
        count_curve(&self.amounts[..jumps.len()], &jumps, open_alpha)
    }
}
