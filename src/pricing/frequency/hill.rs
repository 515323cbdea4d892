//! Hill's estimate (Annals of Statistics 3, 1975) and the mean excess, for choosing a threshold.
//!
//! For the k claims x above u, α = k / Σ ln(x / u) with the standard error α / √k, and the mean excess is Σ x / k − u.

use super::model::LEAST_CLAIMS;
use crate::pricing::Experience;

#[derive(Debug, Clone, Copy)]
pub struct TailPoint {
    pub threshold: f64,
    pub alpha: f64,
    pub alpha_error: f64,
    pub mean_excess: f64,
}

/// By rising threshold: at each of the hundred largest claims, and ever more sparsely below them.
pub fn hill_and_mean_excess(experience: &Experience) -> Vec<TailPoint> {
    let claims = experience.above(experience.complete_above);
    let mut logs = 0.0;
    let mut sum = 0.0;
    let mut points = Vec::new();
    for (pair, above) in claims.windows(2).zip(1_usize..) {
        logs += pair[0].amount.ln();
        sum += pair[0].amount;
        let threshold = pair[1].amount;
        let count = above as f64;
        let alpha = count / (logs - count * threshold.ln());
        if above >= LEAST_CLAIMS && threshold < pair[0].amount && above.is_multiple_of(1 + above / 100) {
            points.push(TailPoint {
                threshold,
                alpha,
                alpha_error: alpha / count.sqrt(),
                mean_excess: sum / count - threshold,
            });
        }
    }
    points.reverse();
    points
}
