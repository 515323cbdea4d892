//! The book of least capital for one return, by whichever solver suits the model.

use super::descent::{Descent, Pass};
use super::programme::Problem;
use super::region::Region;
use super::{Model, Point};
use crate::progress::Progress;

pub(super) struct Found {
    pub point: Point,
    /// False if a solver that should have reached the optimum did not.
    pub converged: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Optimiser<'a> {
    pub model: &'a Model,
    /// Its quick likeness near the books that are sought.
    pub near: &'a Model,
    /// Only a convex model can be solved exactly.
    pub is_exact: bool,
    pub progress: &'a Progress,
}

impl Optimiser<'_> {
    /// `target` is infinite for the greatest return, or for any.
    pub fn least_capital(self, target: f64, start: &[f64], pass: Pass) -> Found {
        let region = self.model.region.around(&self.model.region.variables_of(start));
        let enough = target - self.model.turnover() * if self.is_exact { 1e-8 } else { 1e-4 };
        let merit = |found: &Found| (found.point.gain.min(enough), -found.point.capital);
        let mut best = None::<Found>;
        for side in region.sides() {
            let found = self.within(&side, target, start, pass);
            best = best.filter(|best| merit(best) >= merit(&found)).or(Some(found));
        }
        best.unwrap_or_else(|| self.within(&region, target, start, pass))
    }

    fn within(self, region: &Region, target: f64, start: &[f64], pass: Pass) -> Found {
        let descent = Descent { model: self.near, region, target };
        if !self.is_exact {
            return Found { point: descent.polished(start, pass), converged: true };
        }
        let (rough, converged) =
            if self.model.is_smooth() { descent.exact(start) } else { (descent.polished(start, pass), false) };
        // With a singular matrix the capital has kinks, at which a descent can stop short.
        if converged && self.model.matrix.as_ref().is_some_and(|matrix| !matrix.is_singular()) {
            return Found { point: rough, converged };
        }
        // A return beyond reach gives way to the greatest, which the descent has found.
        let reachable = target.min(rough.gain - 1e-9 * self.model.turnover());
        match (Problem { model: self.model, region, target: reachable, progress: self.progress }).solve(&rough) {
            Some(factors) => Found { point: self.model.point(&descent.allowed(&factors)), converged: true },
            None => Found { point: self.model.point(&rough.factors), converged: false },
        }
    }
}
