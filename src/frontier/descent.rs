//! The least capital for a return, by spectral projected gradients (Birgin, Martínez and Raydan, SIAM Journal on
//! Optimization 10, 2000).
//!
//! A step goes from the factors x to the allowed book nearest to x − λ·∇capital. With s the last step and y the change of
//! the gradient over it, λ = s·s / s·y.

use super::projection::Prices;
use super::region::Region;
use super::{Model, Point};
use crate::numerics::elementary::geometrically;
use crate::numerics::linear::dot;

/// A shorter step would move the capital by less than the scenarios' own noise.
const LAST_STEP: f64 = 0.004;

/// How far and how long a descent on scenarios goes. A rough start needs a long first step, and more of them.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    /// In units of the book's capital.
    pub first_step: f64,
    pub iterations: usize,
}

pub(super) struct Descent<'a> {
    pub model: &'a Model,
    pub region: &'a Region,
    /// The return to reach; infinite for the greatest, or for any.
    pub target: f64,
}

impl Descent<'_> {
    /// The allowed book nearest to a step against the gradient, with the return and the premium taken as linear around `x`.
    fn step(&self, x: &[f64], gradient: &[f64], length: f64, prices: &mut Prices) -> Vec<f64> {
        let region = self.region;
        let moved: Vec<f64> = x
            .iter()
            .zip(gradient)
            .zip(&region.variables)
            .map(|((x, slope), variable)| x - length * slope / variable.size.powi(2))
            .collect();
        region.project(&moved, &self.model.demand_near(region, x, self.target), prices)
    }

    /// The allowed book nearest to one.
    pub fn allowed(&self, factors: &[f64]) -> Vec<f64> {
        let x = self.region.variables_of(factors);
        self.region.factors(&self.step(&x, &x, 0.0, &mut Prices::default()))
    }

    fn capital(&self, x: &[f64], blur: f64) -> (f64, Vec<f64>) {
        let (capital, gradient) = self.model.capital(&self.region.factors(x), blur);
        (capital, self.region.gathered(&gradient))
    }

    fn point(&self, x: &[f64], capital: f64) -> Point {
        let factors = self.region.factors(x);
        Point { gain: self.model.gain(&factors), factors, capital }
    }

    /// For a smooth capital: spectral steps with a line search, until no allowed direction descends. Gives whether it
    /// got there.
    pub fn exact(&self, start: &[f64]) -> (Point, bool) {
        let mut prices = Prices::default();
        let start = self.region.variables_of(start);
        let mut x = self.step(&start, &start, 0.0, &mut prices);
        let (mut capital, mut gradient) = self.capital(&x, 0.0);
        let mut length = capital;
        let mut recent = [capital; 8];
        for turn in 0..5000 {
            let aim = self.step(&x, &gradient, length, &mut prices);
            let direction: Vec<f64> = aim.iter().zip(&x).map(|(aim, x)| aim - x).collect();
            let descent = -dot(&gradient, &direction);
            if descent <= 1e-10 * length.min(capital) {
                return (self.point(&x, capital), true);
            }
            let ceiling = recent.iter().copied().fold(capital, f64::max);
            let attempt = |share: f64| {
                let mut next: Vec<f64> = if share == 1.0 {
                    aim.clone()
                } else {
                    x.iter().zip(&direction).map(|(x, way)| x + share * way).collect()
                };
                next.iter_mut()
                    .zip(&self.region.variables)
                    .for_each(|(x, variable)| *x = x.clamp(variable.low, variable.high));
                let found = self.capital(&next, 0.0);
                (found.0 <= ceiling - 1e-4 * share * descent).then_some((next, found))
            };
            let Some((next, (lower, slopes))) = (0..25).find_map(|halvings| attempt(0.3_f64.powi(halvings))) else {
                return (self.point(&x, capital), descent <= 1e-6 * capital);
            };
            let moves = || next.iter().zip(&x).map(|(next, x)| next - x);
            let travelled: f64 =
                moves().zip(&self.region.variables).map(|(moved, variable)| (moved * variable.size).powi(2)).sum();
            let turned: f64 =
                moves().zip(slopes.iter().zip(&gradient)).map(|(moved, (new, old))| moved * (new - old)).sum();
            length = if turned > 0.0 { (travelled / turned).clamp(1e-4 * lower, 1e2 * lower) } else { 1e2 * lower };
            x = next;
            capital = lower;
            gradient = slopes;
            recent[turn % 8] = lower;
        }
        (self.point(&x, capital), false)
    }

    /// For scenarios: shrinking steps along ever less blurred gradients. Gives the best book on the way.
    pub fn polished(&self, start: &[f64], pass: Pass) -> Point {
        let mut prices = Prices::default();
        let start = self.region.variables_of(start);
        if self.model.is_smooth() {
            return self.exact(&self.region.factors(&start)).0;
        }
        let enough = self.target - 1e-4 * self.model.turnover();
        let merit =
            |point: &Point| (self.model.shortfall(&point.factors) == 0.0, point.gain.min(enough), -point.capital);
        let mut x = self.step(&start, &start, 0.0, &mut prices);
        let (capital, mut gradient) = self.capital(&x, 0.5);
        let mut best = self.point(&x, capital);
        for length in geometrically(pass.first_step, LAST_STEP, pass.iterations) {
            x = self.step(&x, &gradient, length * best.capital.abs(), &mut prices);
            let capital;
            (capital, gradient) = self.capital(&x, 0.9 * length.powf(0.4));
            let point = self.point(&x, capital);
            if merit(&point) > merit(&best) {
                best = point;
            }
        }
        best
    }
}
