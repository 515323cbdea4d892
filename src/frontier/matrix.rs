//! Capital added up by a correlation matrix Ω, as in Solvency II's standard formula: √(kᵀΩk), for the lines' own
//! capitals k.

use crate::numerics::linear::{dot, quick_dot};

/// The distance between the factors at which a line's net capital is tabulated.
pub(super) const STEP: f64 = 0.1;

#[derive(Debug, Clone)]
pub(super) struct Aggregation {
    pub correlations: Vec<Vec<f64>>,
    /// Vectors v with Σ v·vᵀ = Ω. A singular matrix has fewer than lines.
    pub roots: Vec<Vec<f64>>,
    /// Each line's own capital at factors 0, `STEP`, 2·`STEP`… It goes on straight after the last.
    pub own: Vec<Vec<f64>>,
    /// For each later year, each line's discounted capital at factor 1.
    pub later: Vec<Vec<f64>>,
}

impl Aggregation {
    pub fn is_singular(&self) -> bool {
        self.roots.len() < self.correlations.len()
    }

    /// √(k'Ωk), and its derivative in each k.
    fn combine(&self, capitals: &[f64]) -> (f64, Vec<f64>) {
        let mut pulls: Vec<f64> = self.correlations.iter().map(|row| quick_dot(row, capitals)).collect();
        let total = dot(&pulls, capitals).max(0.0).sqrt();
        pulls.iter_mut().for_each(|pull| *pull = if total > 0.0 { *pull / total } else { 0.0 });
        (total, pulls)
    }

    /// A line's own capital at a factor, and its slope.
    pub fn own_at(&self, line: usize, factor: f64) -> (f64, f64) {
        let table = &self.own[line];
        let below = ((factor / STEP) as usize).min(table.len() - 2);
        let slope = (table[below + 1] - table[below]) / STEP;
        (table[below] + slope * (factor - below as f64 * STEP), slope)
    }

    /// With its gradient.
    pub fn first_year(&self, factors: &[f64]) -> (f64, Vec<f64>) {
        let (capitals, slopes): (Vec<f64>, Vec<f64>) =
            factors.iter().enumerate().map(|(line, factor)| self.own_at(line, *factor)).unzip();
        let (total, mut gradient) = self.combine(&capitals);
        gradient.iter_mut().zip(slopes).for_each(|(pull, slope)| *pull *= slope);
        (total, gradient)
    }

    /// The gradient is added to `gradient`.
    pub fn later_years(&self, factors: &[f64], gradient: &mut [f64]) -> f64 {
        let year = |own: &Vec<f64>| {
            let (total, pulls) =
                self.combine(&own.iter().zip(factors).map(|(own, factor)| own * factor).collect::<Vec<_>>());
            gradient.iter_mut().zip(pulls).zip(own).for_each(|((slope, pull), own)| *slope += pull * own);
            total
        };
        self.later.iter().map(year).sum()
    }

    /// Each line's share of the variance.
    pub fn variance_shares(&self, factors: &[f64]) -> Vec<f64> {
        let capitals: Vec<f64> =
            factors.iter().enumerate().map(|(line, factor)| self.own_at(line, *factor).0).collect();
        let (total, pulls) = self.combine(&capitals);
        capitals.iter().zip(pulls).map(|(capital, pull)| capital * pull / total).collect()
    }
}
