//! Newton's method within bounds, as an argmin solver.
//!
//! argmin's own Newton solver has neither bounds nor a safeguard, and likelihoods on a ridge need both.

use super::jet::Jet;
use super::linear::{Matrix, dot, inverse, times};
use argmin::core::{Executor, IterState, KV, Problem, Solver, TerminationReason};
use std::array::from_fn;

/// How a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Converged,
    /// The best value lies on a bound, or is only approached as a parameter grows without end.
    Boundary,
    Stalled,
}

#[derive(Debug, Clone, Copy)]
pub struct Maximum<const N: usize> {
    pub point: [f64; N],
    pub jet: Jet<N>,
    pub ending: Ending,
}

/// The lowest and highest value of each parameter. Equal ends hold a parameter fixed.
pub type Bounds<const N: usize> = [Bound; N];
/// The least and the greatest value of one parameter.
pub type Bound = [f64; 2];

pub fn clamped<const N: usize>(point: [f64; N], bounds: &Bounds<N>) -> [f64; N] {
    from_fn(|i| point[i].clamp(bounds[i][0], bounds[i][1]))
}

/// Climbs from `start` to the nearest maximum of `objective`.
pub fn maximise<const N: usize>(
    objective: &dyn Fn([f64; N]) -> Jet<N>,
    start: [f64; N],
    bounds: Bounds<N>,
) -> Maximum<N> {
    let point = clamped(start, &bounds);
    let best = Maximum { point, jet: objective(point), ending: Ending::Stalled };
    if !best.jet.is_finite() {
        return Maximum { jet: Jet::constant(f64::NEG_INFINITY), ..best };
    }
    let run = Executor::new(objective, BoundedNewton { bounds, best }).configure(|state| state.max_iters(300)).run();
    run.map_or(best, |result| result.solver.best)
}

/// The inverse of minus the Hessian over the `free` parameters, with `damping` added to its diagonal.
pub fn inverse_curvature<const N: usize>(jet: &Jet<N>, free: [bool; N], damping: f64) -> Option<Matrix<N>> {
    let curvature = from_fn(|i| {
        from_fn(|j| match (free[i] && free[j], i == j) {
            (true, true) => damping - jet.hessian[i][j],
            (true, false) => -jet.hessian[i][j],
            (false, diagonal) => f64::from(u8::from(diagonal)),
        })
    });
    let full: Matrix<N> = inverse(curvature)?;
    Some(from_fn(|i| if free[i] { full[i] } else { [0.0; N] }))
}

struct BoundedNewton<const N: usize> {
    bounds: Bounds<N>,
    best: Maximum<N>,
}

impl<const N: usize> BoundedNewton<N> {
    /// Takes one step uphill, or says why there is none.
    fn step(&mut self, objective: &dyn Fn([f64; N]) -> Jet<N>) -> Option<Ending> {
        let Maximum { point, jet, .. } = self.best;
        let pressed: [bool; N] = from_fn(|i| {
            let [low, high] = self.bounds[i];
            low < high && ((point[i] <= low && jet.gradient[i] < 0.0) || (point[i] >= high && jet.gradient[i] > 0.0))
        });
        let free = from_fn(|i| self.bounds[i][0] < self.bounds[i][1] && !pressed[i]);
        let scale = jet.hessian.as_flattened().iter().fold(1e-12, |most: f64, h| most.max(h.abs()));
        let noise = 1e-11 + 1e-14 * jet.value.abs();
        let mut damping = 0.0;
        for _ in 0..60 {
            if let Some(inverse) = inverse_curvature(&jet, free, damping) {
                let step = times(&inverse, &jet.gradient);
                let gain = dot(&step, &jet.gradient);
                if gain < noise {
                    // A long step that gains nothing is a slope that only flattens out at infinity.
                    let flat = damping > 0.0 || step.iter().any(|s| s.abs() > 0.01);
                    return Some(if flat || pressed.contains(&true) { Ending::Boundary } else { Ending::Converged });
                }
                let reach = (0..N).map(|i| step[i].abs() / (2.0 + point[i].abs())).fold(1.0, f64::max);
                for length in [1.0, 0.25, 0.06] {
                    let next = clamped(from_fn(|i| point[i] + length * step[i] / reach), &self.bounds);
                    let there = objective(next);
                    if there.is_finite() && there.value > jet.value {
                        self.best = Maximum { point: next, jet: there, ..self.best };
                        return None;
                    }
                    if damping == 0.0 && gain < 1e4 * noise && step.iter().all(|s| s.abs() < 0.01) {
                        return Some(if pressed.contains(&true) { Ending::Boundary } else { Ending::Converged });
                    }
                }
            }
            damping = (4.0 * damping).max(1e-9 * scale);
        }
        Some(Ending::Stalled)
    }
}

type State = IterState<(), (), (), (), (), f64>;

impl<const N: usize> Solver<&dyn Fn([f64; N]) -> Jet<N>, State> for BoundedNewton<N> {
    fn name(&self) -> &str {
        "Bounded Newton"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<&dyn Fn([f64; N]) -> Jet<N>>,
        state: State,
    ) -> Result<(State, Option<KV>), argmin::core::Error> {
        use argmin::core::State as _;
        let Some(ending) = problem.problem("steps", |objective| Ok(self.step(objective)))? else {
            return Ok((state.cost(-self.best.jet.value), None));
        };
        self.best.ending = ending;
        Ok((state.terminate_with(TerminationReason::SolverConverged), None))
    }
}
