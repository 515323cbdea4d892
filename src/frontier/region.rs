//! The books that the limits allow.

use super::variables::{Variable, variables_of_lines};
use super::{Book, Limits};
use crate::error::{Result, ensure};
use crate::notation::{counted, percent, typed_percent};
use crate::numerics::Span;
use crate::numerics::linear::dot;

/// A linear constraint: Σ rate·x must reach `least`.
#[derive(Debug, Clone)]
pub(super) struct AtLeast {
    pub rates: Vec<f64>,
    pub least: f64,
}

impl AtLeast {
    pub fn surplus(&self, x: &[f64]) -> f64 {
        dot(&self.rates, x) - self.least
    }

    /// The size against which a surplus counts as small or large.
    pub fn scale(&self) -> f64 {
        self.rates.iter().map(|rate| rate.abs()).sum::<f64>().max(1e-30)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Region {
    pub variables: Vec<Variable>,
    /// The variable that scales each line.
    owners: Vec<usize>,
    /// The floor on the premium, as far as that is linear.
    pub floor: AtLeast,
    most_moved: usize,
}

impl Region {
    /// The premium that the floor is on is `fixed` + Σ premium·factor. `sizes` and `premiums` are by line.
    pub fn new(book: &Book, sizes: &[f64], premiums: &[f64], fixed: f64, limits: Limits) -> Result<Self> {
        let (variables, owners) = variables_of_lines(book, sizes, limits)?;
        let today = fixed + premiums.iter().sum::<f64>();
        ensure!(today > 0.0, "The book has no premium.");
        let floor = AtLeast { rates: Vec::new(), least: limits.premium_floor * today - fixed };
        let mut region = Self { variables, owners, floor, most_moved: limits.most_moved.unwrap_or(usize::MAX) };
        region.floor.rates = region.gathered(premiums);
        let forced: usize =
            region.variables.iter().filter(|variable| variable.must_move()).map(|variable| variable.lines).sum();
        ensure!(
            forced <= region.most_moved,
            "No book keeps the limits: the bounds force {} to move, but at most {} may.",
            counted(forced, "line"),
            region.most_moved
        );
        let most = dot(&region.floor.rates, &region.fullest());
        ensure!(
            region.reaches_floor(),
            "No book keeps the limits: the bounds allow at most {} of today's premium, and the floor is {}.",
            percent((fixed + most) / today),
            typed_percent(limits.premium_floor)
        );
        region.floor.least = (region.floor.least + 1e-11 * today).min(most);
        ensure!(
            !region.sides().is_empty(),
            "No book keeps the limits while the lines of each group move the same way."
        );
        Ok(region)
    }

    /// The book with the most premium.
    pub fn fullest(&self) -> Vec<f64> {
        let end = |variable: &Variable, rate: f64| if rate < 0.0 { variable.low } else { variable.high };
        let rates = &self.floor.rates;
        let confined = self
            .confined(|position| rates[position] * (end(&self.variables[position], rates[position]) - 1.0) + 1e-300);
        confined.variables.iter().zip(rates).map(|(variable, rate)| end(variable, *rate)).collect()
    }

    fn reaches_floor(&self) -> bool {
        self.floor.surplus(&self.fullest()) >= -1e-12 * self.floor.scale()
    }

    pub fn has_ways(&self) -> bool {
        self.variables.iter().any(|variable| variable.way.is_some())
    }

    /// The region with each group that moves one way confined to growing, or to shrinking. Bounds may then be empty.
    fn facing(&self, grows: impl Fn(usize) -> bool) -> Self {
        let mut region = self.clone();
        for variable in &mut region.variables {
            match variable.way.map(&grows) {
                Some(true) => variable.low = variable.low.max(1.0),
                Some(false) => variable.high = variable.high.min(1.0),
                None => {}
            }
        }
        region
    }

    /// The convex regions that together make this one: one for each choice of ways that keeps the limits.
    pub fn sides(&self) -> Vec<Self> {
        let ways = self.variables.iter().filter_map(|variable| variable.way).max().map_or(0, |last| last + 1);
        let is_open =
            |side: &Self| side.variables.iter().all(|variable| variable.low <= variable.high) && side.reaches_floor();
        (0..1_u32 << ways).map(|choice| self.facing(|way| choice >> way & 1 == 1)).filter(is_open).collect()
    }

    /// Whether a group moves up on the whole.
    fn grows(&self, way: usize, x: &[f64]) -> bool {
        let members = self.variables.iter().zip(x).filter(|(variable, _)| variable.way == Some(way));
        members.map(|(variable, x)| (x - 1.0) * variable.size).sum::<f64>() > 0.0
    }

    /// Undoes the moves against their group's way.
    fn align(&self, x: &mut [f64]) {
        let before = x.to_vec();
        for (x, way) in x.iter_mut().zip(&self.variables).filter_map(|(x, variable)| Some((x, variable.way?))) {
            *x = if self.grows(way, &before) { x.max(1.0) } else { x.min(1.0) };
        }
    }

    pub fn limits_moves(&self) -> bool {
        self.most_moved < self.owners.len()
    }

    /// The region with only as many variables free as may move: those that must, then those of most positive `merit`.
    pub fn confined(&self, merit: impl Fn(usize) -> f64) -> Self {
        let mut region = self.clone();
        let mut room = self.most_moved;
        let mut order: Vec<(usize, f64)> = (0..self.variables.len())
            .filter(|_| self.limits_moves())
            .map(|position| {
                (position, if self.variables[position].must_move() { f64::INFINITY } else { merit(position) })
            })
            .collect();
        order.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (position, merit) in order {
            let variable = &mut region.variables[position];
            match room.checked_sub(variable.lines).filter(|_| merit > 0.0) {
                Some(left) => room = left,
                None => (variable.low, variable.high) = (1.0, 1.0),
            }
        }
        region
    }

    /// Confined to the variables that `x` moves most.
    pub fn around(&self, x: &[f64]) -> Self {
        self.confined(|position| (x[position] - 1.0).abs() * self.variables[position].size)
    }

    /// Brings a book within the bounds, with each group moving one way. The smallest moves are undone if there are too
    /// many.
    pub fn repair(&self, x: &mut [f64]) {
        self.align(x);
        let confined = self.limits_moves().then(|| self.around(x));
        x.iter_mut()
            .zip(&confined.as_ref().unwrap_or(self).variables)
            .for_each(|(x, variable)| *x = x.clamp(variable.low, variable.high));
    }

    pub fn factors(&self, x: &[f64]) -> Vec<f64> {
        self.owners.iter().map(|owner| x[*owner]).collect()
    }

    pub fn variables_of(&self, factors: &[f64]) -> Vec<f64> {
        let mut x = vec![1.0; self.variables.len()];
        self.owners.iter().zip(factors).for_each(|(owner, factor)| x[*owner] = *factor);
        x
    }

    /// A gradient by line as one by variable.
    pub fn gathered(&self, by_line: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.variables.len()];
        self.owners.iter().zip(by_line).for_each(|(owner, slope)| sums[*owner] += slope);
        sums
    }

    pub fn bounds_of(&self, line: usize) -> Span {
        self.variables[self.owners[line]].bounds()
    }

    /// Whether a book keeps every limit but the floor.
    pub fn contains(&self, factors: &[f64]) -> bool {
        let mut x = self.variables_of(factors);
        let is_bounded = self.variables.iter().zip(&x).all(|(variable, x)| variable.bounds().contains(*x));
        self.align(&mut x);
        is_bounded
            && self.factors(&x) == factors
            && factors.iter().filter(|factor| **factor != 1.0).count() <= self.most_moved
    }

    /// The cost of the changes that lead to `x`.
    pub fn cost(&self, x: &[f64]) -> f64 {
        self.variables.iter().zip(x).map(|(variable, x)| variable.cost.at(*x)).sum()
    }
}
