//! The least capital for a return as a conic programme, for the convex problems whose capital has kinks.
//!
//! The expected shortfall of the j worst losses Lₛ is the least over t of t + Σ max(Lₛ − t, 0) / j (Rockafellar and Uryasev,
//! Journal of Risk 2, 2000). Only the scenarios near the edge of the tail get a term of their own: those well inside are
//! summed, and the others left out. That gives a lower bound, which is reached unless a scenario has changed sides. Any
//! that has joins the edge, and the programme is solved again.

use super::losses::ScenarioLosses;
use super::matrix::Aggregation;
use super::region::Region;
use super::{Model, Point};
use crate::numerics::conic::{Affine, Programme};
use crate::progress::Progress;

/// At most as many scenarios tie at the edge as there are variables. It starts this much wider.
const SPARE_EDGE: usize = 10;
/// A variable this near to a bound, or to 1, is on it.
const SNAP: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inside,
    Edge,
    Outside,
}

pub(super) struct Problem<'a> {
    pub model: &'a Model,
    pub region: &'a Region,
    /// The return to reach, or −∞ for any.
    pub target: f64,
    pub progress: &'a Progress,
}

impl Problem<'_> {
    /// The factors, within the solver's tolerance of the limits. `start` is a book near them.
    pub fn solve(&self, start: &Point) -> Option<Vec<f64>> {
        let Some((losses, tail)) = &self.model.scenarios else { return self.solve_with(&[]) };
        let reach = self.region.variables.len() / 2 + SPARE_EDGE;
        let mut sides = vec![Side::Outside; losses.scenarios()];
        for (rank, row) in losses.worst(&start.factors, tail.rank + reach).into_iter().enumerate() {
            sides[row] = if rank + reach < tail.rank { Side::Inside } else { Side::Edge };
        }
        // Each turn moves at least one scenario to the edge for good.
        for _ in 0..=sides.len() {
            let factors = self.solve_with(&sides)?;
            let mut found = vec![Side::Outside; sides.len()];
            losses.worst(&factors, tail.rank).into_iter().for_each(|row| found[row] = Side::Inside);
            let strays = sides.iter_mut().zip(found).filter(|(side, found)| **side != Side::Edge && **side != *found);
            if strays.map(|(side, _)| *side = Side::Edge).count() == 0 {
                return Some(factors);
            }
        }
        None
    }

    fn solve_with(&self, sides: &[Side]) -> Option<Vec<f64>> {
        let mut programme = Programme::default();
        let x = self.limited(&mut programme);
        let capital = self.capital(&mut programme, &x, sides);
        let solution = programme.minimise(&capital, self.progress)?;
        let snapped = x.iter().zip(&self.region.variables).map(|(x, variable)| {
            let x = x.at(&solution).clamp(variable.low, variable.high);
            [variable.low, variable.high, 1.0].into_iter().find(|mark| (x - mark).abs() < SNAP).unwrap_or(x)
        });
        Some(self.region.factors(&snapped.collect::<Vec<_>>()))
    }

    /// The variables, held to their bounds, the floor and the return.
    fn limited(&self, programme: &mut Programme) -> Vec<Affine> {
        let region = self.region;
        let mut x = Vec::new();
        for variable in &region.variables {
            let own = if variable.low < variable.high { programme.variable() } else { variable.low.into() };
            if variable.low < variable.high {
                programme.keep_positive(own.clone() - variable.low);
                programme.keep_positive(Affine::from(variable.high) - own.clone());
            }
            x.push(own);
        }
        let premium = Affine::weighted(&x, region.floor.rates.iter().copied()) - region.floor.least;
        programme.keep_positive(premium * region.floor.scale().recip());
        if self.target.is_finite() {
            let demand = self.model.demand_near(region, &vec![1.0; x.len()], self.target).result;
            let unit = demand.scale().recip();
            let costs = self.costs_of_change(programme, &x, unit);
            programme.keep_positive((Affine::weighted(&x, demand.rates) - demand.least) * unit - costs);
        }
        x
    }

    fn costs_of_change(&self, programme: &mut Programme, x: &[Affine], unit: f64) -> Affine {
        let mut costs = Affine::default();
        let mut growths = Vec::new();
        for (x, cost) in x.iter().zip(&self.region.variables).map(|(x, variable)| (x, variable.cost)) {
            if cost.change + cost.decay > 0.0 {
                let growth = programme.excess(x.clone() - 1.0);
                // |x − 1| = 2·max(x − 1, 0) − (x − 1).
                costs = costs + (growth.clone() * 2.0 - x.clone() + 1.0) * (cost.change * unit);
                growths.extend((cost.decay > 0.0).then(|| growth * (0.5 * cost.decay * unit).sqrt()));
            }
        }
        if growths.is_empty() { costs } else { costs + programme.square(growths) }
    }

    /// In units of the capital's rough size.
    fn capital(&self, programme: &mut Programme, x: &[Affine], sides: &[Side]) -> Affine {
        let unit = self.region.variables.iter().map(|variable| variable.size.powi(2)).sum::<f64>().sqrt().recip();
        let shortfall = self
            .model
            .scenarios
            .as_ref()
            .map(|(losses, tail)| self.shortfall(programme, x, losses, tail.rank, sides, unit));
        let Some(matrix) = &self.model.matrix else { return shortfall.unwrap_or_default() };
        let own: Vec<f64> = (0..matrix.own.len()).map(|line| matrix.own_at(line, 1.0).0).collect();
        let mut capital = self.combined(programme, x, matrix, &own, unit);
        if let Some(shortfall) = shortfall {
            // N² + C² + 2·ρ·N·C = (N + ρ·C)² + (1 − ρ²)·C².
            let rho = self.model.settings.cat_correlation;
            let cat = programme.excess(shortfall);
            capital = programme.length(vec![capital + cat.clone() * rho, cat * (1.0 - rho * rho).sqrt()]);
        }
        matrix.later.iter().fold(capital, |sum, own| sum + self.combined(programme, x, matrix, own, unit))
    }

    /// √(kᵀΩk), for the lines' own capitals at the factor 1.
    fn combined(
        &self,
        programme: &mut Programme,
        x: &[Affine],
        matrix: &Aggregation,
        own: &[f64],
        unit: f64,
    ) -> Affine {
        let part = |root: &Vec<f64>| {
            let by_line: Vec<f64> = root.iter().zip(own).map(|(root, own)| root * own * unit).collect();
            Affine::weighted(x, self.region.gathered(&by_line))
        };
        programme.length(matrix.roots.iter().map(part).collect())
    }

    fn shortfall(
        &self,
        programme: &mut Programme,
        x: &[Affine],
        losses: &ScenarioLosses,
        rank: usize,
        sides: &[Side],
        unit: f64,
    ) -> Affine {
        let rows = |wanted: Side| (0..sides.len()).filter(move |row| sides[*row] == wanted);
        let today = self.model.today();
        let loss_of = |rows: &[usize]| {
            let mut by_line = vec![0.0; today.len()];
            losses.add_gradient(&today, &rows.iter().map(|row| (*row, unit)).collect::<Vec<_>>(), &mut by_line);
            Affine::weighted(x, self.region.gathered(&by_line))
                + unit * rows.iter().map(|row| losses.fixed(*row)).sum::<f64>()
        };
        let quantile = programme.variable();
        let inside: Vec<usize> = rows(Side::Inside).collect();
        let summed = loss_of(&inside) + quantile.clone() * (rank - inside.len()) as f64;
        rows(Side::Edge).fold(summed, |sum, row| sum + programme.excess(loss_of(&[row]) - quantile.clone()))
            * (rank as f64).recip()
    }
}
