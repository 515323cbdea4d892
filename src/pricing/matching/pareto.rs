//! Pareto laws through given layers.
//!
//! Across a layer from a to b, the count falls from N(a) to N(b): with α up to a breakpoint τ, and with β beyond. For each
//! τ, the count at b and the layer's loss fix both. Of the τ that work, the one with the least max(α/β, β/α) is taken.

use super::KnownLayer;
use crate::error::{Result, internal};
use crate::numerics::search::{brent_minimum, root};
use crate::pricing::{Layer, ParetoPiece};

const PRECISION: f64 = 1e-14;
/// One Pareto does for a layer whose loss it meets this closely.
const MATCHED: f64 = 1e-9;

/// The Pareto of this α, from the layer's retention up, that gives its loss.
pub(super) fn with_alpha(known: KnownLayer, alpha: f64) -> ParetoPiece {
    let unit = ParetoPiece { from: known.layer.retention, to: f64::INFINITY, count: 1.0, alpha };
    ParetoPiece { count: known.loss / unit.layer_loss(known.layer), ..unit }
}

/// The one Pareto that gives both layers. The higher one is cheaper on line.
pub(super) fn through(low: KnownLayer, high: KnownLayer) -> Result<ParetoPiece> {
    let excess = |alpha: f64| (with_alpha(low, alpha).layer_loss(high.layer) / high.loss).ln();
    let least = if high.layer.limit.is_finite() { 0.0 } else { 1.0 + PRECISION };
    let most = (1..40).map(|power| 2f64.powi(power)).find(|alpha| excess(*alpha) < 0.0);
    let alpha = most.and_then(|most| root(&excess, least, most, PRECISION));
    alpha
        .map(|alpha| with_alpha(low, alpha))
        .ok_or_else(|| internal!("No Pareto was found through {} and {}.", low.layer, high.layer))
}

/// A layer with the counts at its two ends.
pub(super) struct Stretch {
    pub known: KnownLayer,
    pub first_count: f64,
    pub last_count: f64,
}

impl Stretch {
    /// The breakpoint lies at the share `place` of the way up, and the share `fall` of the count's fall comes before it. Both are on logarithmic scales.
    fn broken(&self, place: f64, fall: f64) -> [ParetoPiece; 2] {
        let Layer { retention, limit } = self.known.layer;
        let breakpoint = retention * (place * (limit / retention).ln_1p()).exp();
        let count = self.first_count * (self.last_count / self.first_count).powf(fall);
        [
            ParetoPiece::through(retention, self.first_count, breakpoint, count),
            ParetoPiece::through(breakpoint, count, retention + limit, self.last_count),
        ]
    }

    /// As a share of the known loss.
    fn excess(&self, place: f64, fall: f64) -> f64 {
        self.broken(place, fall).iter().map(|piece| piece.layer_loss(self.known.layer)).sum::<f64>() / self.known.loss
            - 1.0
    }

    pub fn pieces(&self) -> Result<Vec<ParetoPiece>> {
        let layer = self.known.layer;
        let single = ParetoPiece::through(layer.retention, self.first_count, layer.exhaustion(), self.last_count);
        let excess = single.layer_loss(layer) / self.known.loss - 1.0;
        if excess.abs() < MATCHED {
            return Ok(vec![single]);
        }
        let failed = || internal!("No two Pareto pieces were found for {layer}.");
        // At the last breakpoint that works, one of the two pieces is flat.
        let flat_fall = if excess < 0.0 { 0.0 } else { 1.0 };
        let edge = root(&|place| self.excess(place, flat_fall), 0.0, 1.0, PRECISION).ok_or_else(failed)?;
        let (low, high) = if excess < 0.0 { (edge, 1.0) } else { (0.0, edge) };
        let fall_at = |place: f64| root(&|fall| self.excess(place, fall), 0.0, 1.0, PRECISION);
        let unevenness = |place: f64| {
            fall_at(place).map_or(f64::NAN, |fall| (fall * (1.0 - place) / ((1.0 - fall) * place)).ln().abs())
        };
        let place = brent_minimum(&unevenness, low, high, 7);
        Ok(self.broken(place, fall_at(place).ok_or_else(failed)?).into())
    }
}
