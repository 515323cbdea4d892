//! The part of an unlimited layer that no grid can hold.
//!
//! The grid ends at a claim T that is exceeded once in 100,000 years. With N(x) claims a year above x, and the
//! retention R, the claims beyond it add b = ∫ N(x) dx to the expected loss and q = ∫ 2·(x − R)·N(x) dx to the sum of
//! the squares, both from T on. So the mean and the variance stay exact, though the variance may be infinite.

use crate::numerics::elementary::geometrically;
use crate::pricing::{ClaimModel, Layer};

/// Claims a year beyond the grid.
const RARE: f64 = 1e-5;
/// For a layer that is itself seldom reached, the share of its claims that lie beyond the grid.
const RARE_SHARE: f64 = 1e-2;
/// The grid goes on to a largest claim that lies within this many times its width.
const NEAR: f64 = 4.0;
/// A tail that has not thinned after so many doublings has no mean.
const MOST_DOUBLINGS: i32 = 200;
/// The squares are summed over so many doublings of the claim, and then go on as a geometric series.
const DOUBLINGS_SUMMED: i32 = 14;
const SLICES_TO_A_DOUBLING: usize = 32;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct OffGrid {
    /// The b of the formula.
    pub loss: f64,
    /// The q of the formula.
    pub squares: f64,
}

impl OffGrid {
    /// Above this level, a value at risk would lie off the grid.
    pub const HIGHEST_LEVEL: f64 = 1.0 - 10.0 * RARE;

    /// The part of an unlimited layer that goes on the grid. It is at least `least_width` wide.
    pub fn gridded(model: &dyn ClaimModel, layer: Layer, least_width: f64) -> Layer {
        let rare = RARE.min(RARE_SHARE * model.count_above(layer.least_claim()));
        let mut widths = (-10..MOST_DOUBLINGS).map(|power| layer.finite().limit * 2f64.powi(power));
        let width = widths.find(|width| model.count_above(layer.retention + width) <= rare).unwrap_or(f64::MAX);
        let whole = layer.pays(model.largest());
        Layer { limit: (if whole <= NEAR * width { whole.max(width) } else { width }).max(least_width), ..layer }
    }

    pub fn above(model: &dyn ClaimModel, gridded: Layer) -> Self {
        let top = gridded.exhaustion();
        if model.largest() <= top {
            return Self::default();
        }
        let in_doubling = |power: i32| -> f64 {
            let from = top * 2f64.powi(power);
            let edges: Vec<f64> = geometrically(from, 2.0 * from, SLICES_TO_A_DOUBLING + 1).collect();
            let slices = model.slices(&edges).into_iter().zip(edges.windows(2));
            slices.map(|(loss, edge)| loss * (edge[0] + edge[1] - 2.0 * gridded.retention)).sum()
        };
        let terms: Vec<f64> = (0..DOUBLINGS_SUMMED).map(in_doubling).collect();
        let loss = model.layer_loss(Layer::between(top, f64::INFINITY));
        Self { loss, squares: terms.iter().sum::<f64>() + rest_of_series(&terms, loss * top) }
    }

    /// With `factor` times as many claims.
    pub fn scaled(self, factor: f64) -> Self {
        if factor == 0.0 { Self::default() } else { Self { loss: self.loss * factor, squares: self.squares * factor } }
    }

    /// With every claim costing `factor` times as much.
    pub fn dearer(self, factor: f64) -> Self {
        Self { loss: self.loss * factor, squares: self.squares * factor * factor }
    }
}

/// A Pareto's terms have the ratio 2^(2 − α). One that is tiny beside `scale` is rounding, and has no successors.
fn rest_of_series(terms: &[f64], scale: f64) -> f64 {
    match *terms {
        [.., before, last] if last > 1e-3 * scale && before > 0.0 => {
            last * last / (before * (1.0 - 1e-4) - last).max(0.0)
        }
        _ => 0.0,
    }
}
