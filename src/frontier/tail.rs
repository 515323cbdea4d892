//! The capital of n equally likely scenarios, and which of them decide it.
//!
//! With j = ⌈(1 − level)·n⌉, the quantile is the j-th worst loss, and the expected shortfall the mean of the j worst.

use super::Measure;
use crate::error::{Result, ensure};
use crate::notation::{counted, typed_percent};

#[derive(Debug, Clone, Copy)]
pub(super) struct Tail {
    measure: Measure,
    /// The quantile is the `rank`-th worst scenario.
    pub rank: usize,
}

impl Tail {
    pub fn new(measure: Measure, level: f64, scenarios: usize) -> Result<Self> {
        let beyond = (1.0 - level) * scenarios as f64;
        ensure!(
            beyond > 1.0 - 1e-9,
            "{} are too few for a {} quantile: it takes at least {:.0}, and {:.0} to be steady.",
            counted(scenarios, "scenario"),
            typed_percent(level),
            (1.0 / (1.0 - level) - 1e-6).ceil(),
            20.0 / (1.0 - level)
        );
        Ok(Self { measure, rank: (beyond - 1e-9).ceil() as usize })
    }

    /// This measure as it applies to half of the scenarios.
    pub fn halved(self) -> Self {
        Self { rank: self.rank.div_ceil(2), ..self }
    }

    /// Reorders `losses`.
    pub fn of(self, losses: &mut [f64]) -> f64 {
        // A glance at every 16th value gives a bar that most of the others miss.
        let mut glance: Vec<f64> = losses.iter().step_by(16).copied().collect();
        let depth = self.rank / 12 + 8;
        let mut kept = 0;
        if depth < glance.len() / 2 {
            let bar = *glance.select_nth_unstable_by(depth, |a, b| b.total_cmp(a)).1;
            for row in 0..losses.len() {
                if losses[row] >= bar {
                    losses.swap(kept, row);
                    kept += 1;
                }
            }
        }
        let end = if kept >= self.rank { kept } else { losses.len() };
        let (worse, at, _) = losses[..end].select_nth_unstable_by(self.rank - 1, |a, b| b.total_cmp(a));
        match self.measure {
            Measure::Quantile => *at,
            Measure::Shortfall => (worse.iter().sum::<f64>() + *at) / self.rank as f64,
        }
    }

    /// The risk measure, and the weights of the scenarios in its gradient. One scenario's would be noise, so a quantile
    /// takes those within `blur` times its rank of it.
    pub fn weighted(self, losses: &[f64], blur: f64) -> (f64, Vec<(usize, f64)>) {
        let width = if self.measure == Measure::Quantile { (blur * self.rank as f64) as usize } else { 0 };
        let mut values = losses.to_vec();
        let reach = (self.rank + width).min(losses.len());
        let bar = Self { measure: Measure::Quantile, rank: reach }.of(&mut values);
        let value = self.of(&mut values[..reach]);
        let top = match self.rank.checked_sub(width).filter(|rank| self.measure == Measure::Quantile && *rank > 0) {
            Some(rank) => Self { measure: Measure::Quantile, rank }.of(&mut values[..self.rank]),
            None => f64::INFINITY,
        };
        let rows: Vec<usize> = (0..losses.len()).filter(|row| (losses[*row] >= bar) & (losses[*row] <= top)).collect();
        (value, rows.iter().map(|row| (*row, 1.0 / rows.len() as f64)).collect())
    }
}
