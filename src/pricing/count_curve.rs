//! The yearly number of claims above each amount, as a Pareto in pieces.
//!
//! On a piece that starts at a, N(x) = N(a)·(a / x)^α. A layer expects ∫ N over it, which on a piece is
//! x·N(x)·L·exprel((1 − α)·L) from x to y, with L = ln(y / x) and exprel(t) = (eᵗ − 1) / t.

use super::{ClaimModel, Layer};
use crate::numerics::elementary::exprel;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ParetoPiece {
    pub from: f64,
    pub to: f64,
    /// Claims a year above `from`.
    pub count: f64,
    /// 0 on a piece that starts at 0.
    pub alpha: f64,
}

impl ParetoPiece {
    /// The piece that joins two counts. Both must be positive.
    pub fn through(from: f64, count: f64, to: f64, last_count: f64) -> Self {
        let alpha = (count / last_count).ln() / (to / from).ln();
        Self { from, to, count, alpha: if alpha.is_finite() { alpha } else { 0.0 } }
    }

    pub fn count_above(&self, amount: f64) -> f64 {
        if self.alpha == 0.0 { self.count } else { self.count * (self.from / amount).powf(self.alpha) }
    }

    pub fn layer_loss(&self, layer: Layer) -> f64 {
        layer.expected_cost(|from, to| self.loss(from, to))
    }

    /// The expected loss of the part of the piece that lies between two amounts.
    fn loss(&self, from: f64, to: f64) -> f64 {
        let from = from.max(self.from);
        let to = to.min(self.to);
        if to <= from {
            return 0.0;
        }
        if self.alpha == 0.0 {
            return self.count * (to - from);
        }
        if to.is_infinite() {
            return from * self.count_above(from) / (self.alpha - 1.0).max(0.0);
        }
        let span = ((to - from) / from).ln_1p();
        from * self.count_above(from) * span * exprel((1.0 - self.alpha) * span)
    }
}

/// The pieces touch, from 0 to the largest claim.
#[derive(Debug, Clone, PartialEq)]
pub struct CountCurve(Vec<ParetoPiece>);

impl CountCurve {
    pub fn new(pieces: Vec<ParetoPiece>) -> Self {
        Self(pieces)
    }

    /// The pieces that end above an amount.
    pub fn pieces_above(&self, amount: f64) -> &[ParetoPiece] {
        &self.0[self.0.partition_point(|piece| piece.to <= amount)..]
    }
}

impl ClaimModel for CountCurve {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let slice = |edge: &[f64]| {
            let pieces = self.pieces_above(edge[0]).iter().take_while(|piece| piece.from < edge[1]);
            pieces.fold(0.0, |sum, piece| sum + piece.loss(edge[0], edge[1]))
        };
        edges.windows(2).map(slice).collect()
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.pieces_above(amount).first().map_or(0.0, |piece| piece.count_above(amount))
    }

    fn largest(&self) -> f64 {
        self.0.last().map_or(0.0, |piece| piece.to)
    }
}
