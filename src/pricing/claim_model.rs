//! A year's claims, as every pricing method describes them.

use super::{ClaimCover, Layer};

pub trait ClaimModel: Send + Sync {
    /// The expected annual loss between each of the rising `edges` and the next.
    fn slices(&self, edges: &[f64]) -> Vec<f64>;

    /// The expected number of claims a year above an amount.
    fn count_above(&self, amount: f64) -> f64;

    /// No claim exceeds this. It may be infinite.
    fn largest(&self) -> f64;

    /// The c in Var N = E N + c·(E N)² for the yearly count N. Poisson counts have 0.
    fn contagion(&self) -> f64 {
        0.0
    }

    /// The contagion for one layer, where the doubt about its cost grows with its height.
    fn contagion_in(&self, _: Layer) -> f64 {
        self.contagion()
    }

    fn layer_loss(&self, layer: Layer) -> f64 {
        layer.expected_cost(|from, to| self.slices(&[from, to])[0])
    }

    /// The expected loss to a layer, with the terms on single claims.
    fn cost(&self, cover: ClaimCover) -> f64 {
        cover.scale() * self.layer_loss(cover.reached())
    }
}
