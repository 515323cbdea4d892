//! Newton's method on a design's sums.

use super::derivatives::Sums;
use crate::error::{Result, ensure};
use crate::progress::Progress;
use nalgebra::DVector;

pub(super) struct Minimum {
    pub coefficients: Vec<f64>,
    /// Whether the function had stopped falling.
    pub settled: bool,
    /// The coefficients that were still on the move, towards infinity.
    pub drifting: Vec<usize>,
}

/// The step, with the Hessian's diagonal raised until it is positive definite.
fn step(sums: &Sums) -> Option<DVector<f64>> {
    [0.0, 1e-8, 1e-4, 1e-2, 0.1, 1.0, 10.0, 1e3].into_iter().find_map(|damping: f64| {
        let mut hessian = sums.hessian.clone();
        hessian.set_diagonal(&sums.hessian.diagonal().map(|own| own + damping * (own.abs() + 1e-8)));
        Some(-hessian.cholesky()?.solve(&sums.gradient))
    })
}

/// `rows` is how many terms the function has.
pub(super) fn minimise(
    sums_at: impl Fn(&[f64]) -> Sums,
    start: Vec<f64>,
    rows: usize,
    progress: &Progress,
) -> Result<Minimum> {
    let mut sums = sums_at(&start);
    let mut at = DVector::from_vec(start);
    ensure!(sums.value.is_finite(), "The fit diverges at once: the responses or exposures are too extreme.");
    let mut settled = false;
    let mut drifting = Vec::new();
    for _ in 0..100 {
        progress.check()?;
        let Some(step) = step(&sums) else { break };
        drifting = (0..step.len()).filter(|position| step[*position].abs() > 0.05).collect();
        // The error after a step is about the square of the step.
        settled = step.amax() < 1e-5 || -step.dot(&sums.gradient) < 1e-8 * sums.value.abs() / rows as f64;
        if settled {
            at += step.cap_magnitude(1.0);
            break;
        }
        let attempt = |halvings: i32| {
            let next = &at + &step * (0.5_f64.powi(halvings) * (3.0 / step.amax()).min(1.0));
            Some((sums_at(next.as_slice()), next))
                .filter(|(there, _)| there.value <= sums.value + 1e-12 * sums.value.abs())
        };
        let Some(better) = (0..20).find_map(attempt) else { break };
        (sums, at) = better;
    }
    Ok(Minimum { coefficients: at.as_slice().into(), settled, drifting })
}
