//! Searches without derivatives, run by argmin: roots, and minima in one or more dimensions.

use super::Xy;
use super::elementary::evenly;
use argmin::core::{CostFunction, Error, Executor, State, TerminationReason};
use argmin::solver::brent::{BrentOpt, BrentRoot};
use argmin::solver::neldermead::NelderMead;

struct Line<'a>(&'a dyn Fn(f64) -> f64);

impl CostFunction for Line<'_> {
    type Param = f64;
    type Output = f64;
    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(ordered(self.0(*x)))
    }
}

struct Surface<'a>(&'a dyn Fn(&[f64]) -> f64);

impl CostFunction for Surface<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    fn cost(&self, x: &Vec<f64>) -> Result<f64, Error> {
        Ok(ordered(self.0(x)))
    }
}

/// A point where the function is undefined counts as very high.
fn ordered(value: f64) -> f64 {
    if value.is_nan() { 1e300 } else { value.clamp(-1e300, 1e300) }
}

/// A root of `f` between `low` and `high`, or `None` where `f` has one sign at both.
pub fn root(f: &dyn Fn(f64) -> f64, low: f64, high: f64, tolerance: f64) -> Option<f64> {
    let run =
        Executor::new(Line(f), BrentRoot::new(low, high, tolerance)).configure(|state| state.max_iters(200)).run();
    run.ok()?.state.get_param().copied()
}

/// Where `f` is least between `low` and `high`: the best of `scan` even points, refined by Brent's method.
pub fn brent_minimum(f: &dyn Fn(f64) -> f64, low: f64, high: f64, scan: usize) -> f64 {
    let scanned = evenly(low, high, scan).map(|x| (x, ordered(f(x))));
    let (coarse, value) = scanned.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((low, f64::MAX));
    let step = (high - low) / (scan - 1) as f64;
    let solver = BrentOpt::new((coarse - step).max(low), (coarse + step).min(high)).set_tolerance(1e-8, 1e-9 * step);
    let run = Executor::new(Line(f), solver).configure(|state| state.max_iters(200)).run();
    run.ok().filter(|run| run.state.best_cost <= value).and_then(|run| run.state.best_param).unwrap_or(coarse)
}

/// Where `f` is least near `start`, by Nelder and Mead's method, and whether the search settled.
pub fn nelder_mead(f: &dyn Fn(&[f64]) -> f64, start: &[f64], step: f64, tolerance: f64) -> (Vec<f64>, bool) {
    let corner = |moved: usize| start.iter().enumerate().map(|(i, x)| if i == moved { x + step } else { *x }).collect();
    let run = NelderMead::new((0..=start.len()).map(corner).collect())
        .with_sd_tolerance(tolerance)
        .and_then(|solver| Executor::new(Surface(f), solver).configure(|state| state.max_iters(2000)).run());
    let Ok(run) = run else { return (start.to_vec(), false) };
    let settled = run.state.get_termination_reason() == Some(&TerminationReason::SolverConverged);
    (run.state.best_param.unwrap_or_else(|| start.to_vec()), settled)
}

/// The x at which the parabola through three points turns.
pub fn vertex([[a, fa], [b, fb], [c, fc]]: [Xy; 3]) -> f64 {
    b - 0.5 * ((b - a).powi(2) * (fb - fc) - (b - c).powi(2) * (fb - fa)) / ((b - a) * (fb - fc) - (b - c) * (fb - fa))
}
