//! How the factors go together, and with the claims, on the training rows.
//!
//! Cramér's V (1946) is √(χ² / (n·(k − 1))), for n rows and the smaller number of levels k. The correlation ratio is the
//! root of the share of the claims' variance that lies between a factor's levels.

use super::{Factor, Factors, Policies};
use crate::numerics::linear::{principal_axes, quick_dot};
use nalgebra::DMatrix;
use rayon::prelude::*;

#[derive(Debug, Clone)]
pub struct Association {
    /// The factors in use, without interactions.
    pub factors: Vec<usize>,
    /// Cramér's V between each two of the factors.
    pub cramers_v: Vec<Vec<f64>>,
    /// The correlation ratio of each with the pure premium, or with the frequency where there is no cost.
    pub correlation_ratios: Vec<f64>,
    /// The positions of those that are numbers, and their correlations.
    pub numeric: Vec<usize>,
    pub correlations: Vec<Vec<f64>>,
    /// The largest first.
    pub components: Vec<Component>,
}

/// A principal component of the numbers.
#[derive(Debug, Clone)]
pub struct Component {
    /// The component's share of the numbers' variance.
    pub share: f64,
    pub loadings: Vec<f64>,
}

impl Component {
    /// The component's correlation with one of the numbers.
    pub fn correlation(&self, number: usize) -> f64 {
        self.loadings[number] * (self.share * self.loadings.len() as f64).max(0.0).sqrt()
    }
}

fn cramers_v(a: &Factor, b: &Factor, rows: &[u32]) -> f64 {
    let mut cells = foldhash::HashMap::<[u16; 2], f64>::default();
    let mut margins = [a, b].map(|factor| vec![0.0; factor.levels.len()]);
    rows.iter()
        .for_each(|row| *cells.entry([a, b].map(|factor| factor.column.codes[*row as usize])).or_default() += 1.0);
    let mut cells: Vec<([usize; 2], f64)> =
        cells.into_iter().map(|(codes, count)| (codes.map(usize::from), count)).collect();
    cells.sort_by_key(|(codes, _)| *codes);
    cells.iter().for_each(|(codes, count)| (0..2).for_each(|side| margins[side][codes[side]] += count));
    let phi_squared =
        cells.iter().map(|([i, j], count)| count * count / (margins[0][*i] * margins[1][*j])).sum::<f64>() - 1.0;
    let levels = margins.iter().map(|margin| margin.iter().filter(|count| **count > 0.0).count()).min().unwrap_or(0);
    (phi_squared.max(0.0) / (levels.max(2) - 1) as f64).sqrt()
}

pub fn association(policies: &Policies, factors: &Factors) -> Association {
    let rows = &policies.rows[0];
    let used = factors.main_effects(&factors.used());
    let pair = |a: &usize| {
        used.iter().map(|b| if a == b { 1.0 } else { cramers_v(&factors.all[*a], &factors.all[*b], rows) }).collect()
    };
    let amounts = if policies.cost.is_empty() { &policies.count } else { &policies.cost };
    let [exposure, amount, squares] = rows.iter().map(|row| *row as usize).fold([0.0; 3], |sums, row| {
        [
            sums[0] + policies.exposure[row],
            sums[1] + amounts[row],
            sums[2] + amounts[row].powi(2) / policies.exposure[row],
        ]
    });
    let ratio = |factor: &usize| {
        let levels = factors.all[*factor].levels.iter().filter(|level| level.exposure > 0.0);
        let between: f64 = levels
            .map(|level| if policies.cost.is_empty() { level.count } else { level.cost }.powi(2) / level.exposure)
            .sum();
        ((between - amount * amount / exposure) / (squares - amount * amount / exposure)).max(0.0).sqrt()
    };
    let numeric: Vec<usize> =
        used.iter().copied().filter(|factor| !factors.all[*factor].column.values.is_empty()).collect();
    // A missing value counts as the mean.
    let standardised: Vec<Vec<f64>> = numeric
        .iter()
        .map(|factor| {
            let values = || rows.iter().map(|row| factors.all[*factor].column.values[*row as usize]);
            let mean = crate::numerics::statistics::mean(&values().filter(|value| !value.is_nan()).collect::<Vec<_>>());
            let centred: Vec<f64> = values().map(|value| if value.is_nan() { 0.0 } else { value - mean }).collect();
            let length = crate::numerics::linear::dot(&centred, &centred).sqrt().max(f64::MIN_POSITIVE);
            centred.iter().map(|value| value / length).collect()
        })
        .collect();
    let correlations: Vec<Vec<f64>> =
        standardised.iter().map(|a| standardised.iter().map(|b| quick_dot(a, b)).collect()).collect();
    let eigen = principal_axes(DMatrix::from_fn(numeric.len(), numeric.len(), |i, j| correlations[i][j]));
    let mut components: Vec<Component> = eigen
        .iter()
        .flat_map(|eigen| eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()))
        .map(|(value, vector)| Component {
            share: value / numeric.len() as f64,
            loadings: vector.iter().map(|loading| loading * vector[vector.iamax()].signum()).collect(),
        })
        .collect();
    components.sort_by(|a, b| b.share.total_cmp(&a.share));
    Association {
        cramers_v: used.par_iter().map(pair).collect(),
        correlation_ratios: used.iter().map(ratio).collect(),
        numeric,
        correlations,
        components,
        factors: used,
    }
}
