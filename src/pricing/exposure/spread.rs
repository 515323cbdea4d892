//! Spreads a band over its range, with its mean kept.
//!
//! Of all densities on a range with a given mean, the exponential one assumes least (it has the greatest entropy). From
//! the edge nearer the mean it falls as e^(−t·u), for u from 0 to 1, which has the mean (1 − 1 / exprel(t)) / t.

use crate::numerics::Span;
use crate::numerics::elementary::exprel;
use crate::numerics::search::root;

/// The risks that stand for one band.
const RISKS: usize = 16;
/// Beyond these values of t the density is as good as flat, or never reaches the far edge.
const FLATTEST: f64 = 1e-6;
const STEEPEST: f64 = 50.0;

/// Equally likely values. The range may have no top.
pub fn spread_over(Span { low, high }: Span, mean: f64) -> [f64; RISKS] {
    let (edge, towards) = if mean - low <= high - mean { (low, 1.0) } else { (high, -1.0) };
    let mean_u = (mean - edge).abs() / (high - low);
    let decay = root(&|t| (1.0 - 1.0 / exprel(t)) / t - mean_u, FLATTEST, STEEPEST, 1e-9).unwrap_or(if mean_u < 0.25 {
        STEEPEST
    } else {
        FLATTEST
    });
    let quantiles: [f64; RISKS] =
        std::array::from_fn(|i| -((i as f64 + 0.5) / RISKS as f64 * (-decay).exp_m1()).ln_1p());
    let scale = (mean - edge).abs() * RISKS as f64 / quantiles.iter().sum::<f64>();
    quantiles.map(|offset| edge + towards * scale * offset)
}
