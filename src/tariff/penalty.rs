//! Penalties that hold a factor's levels together. A fit minimises deviance / 2 + λ·βᵀSβ / 2.
//!
//! A ridge has βᵀSβ = Σ (βⱼ − β̄)², and is credibility with the variance φ / λ between the levels. A smooth curve has
//! Σ (βⱼ₋₁ − 2·βⱼ + βⱼ₊₁)² over fine bands, as in Whittaker and Henderson's graduation.
//!
//! λ maximises the restricted likelihood, by the Fellner-Schall update (Wood and Fasiolo, Biometrics 73, 2017):
//! λ ← φ·(rank S − λ·tr(V·S)) / βᵀSβ, with V the inverse of the penalised information and φ the dispersion.

use super::derivatives::Sums;
use super::predictor::Term;
use super::{Factor, PenaltyKind};
use nalgebra::{DMatrix, DVector};

/// The matrix S of a factor's penalty.
pub(super) struct Penalty {
    pub factor: usize,
    /// The positions of the coefficients that `matrix` is for.
    positions: Vec<usize>,
    matrix: DMatrix<f64>,
    rank: usize,
    /// The weight λ, if the user has given it.
    pub given: Option<f64>,
}

/// What a penalty came to in a fit.
#[derive(Debug, Clone, Copy)]
pub struct Shrinkage {
    pub factor: usize,
    /// The weight λ of the penalty.
    pub weight: f64,
    /// The penalty takes λ·tr(V·S) degrees of freedom from the factor's coefficients.
    pub saved: f64,
    /// What is left of them.
    pub freedom: f64,
    /// λ over the information of one claim.
    pub(super) in_claims: f64,
}

impl Penalty {
    pub fn of(factor: &Factor, term: &Term) -> Option<Self> {
        let levels: Vec<usize> = (0..factor.levels.len()).filter(|level| factor.is_penalised(*level)).collect();
        let count = levels.len();
        let (by_level, rank) = match factor.penalty? {
            PenaltyKind::Ridge => {
                (DMatrix::identity(count, count).add_scalar(-1.0 / count as f64), count.checked_sub(1)?)
            }
            PenaltyKind::Smooth => {
                let rank = count.checked_sub(2)?;
                let weight = |row: usize, column: usize| [1.0, -2.0, 1.0].get(column.checked_sub(row)?).copied();
                let differences = DMatrix::from_fn(rank, count, |row, column| weight(row, column).unwrap_or(0.0));
                (differences.tr_mul(&differences), rank)
            }
        };
        // The base's β is 0, and S does not change with a shift of them all.
        let (kept, positions): (Vec<usize>, Vec<usize>) =
            levels.iter().enumerate().filter_map(|(place, level)| Some((place, term.levels[*level]?))).unzip();
        let matrix = by_level.select_rows(&kept).select_columns(&kept);
        (rank > 0).then_some(Self { factor: term.factor, positions, matrix, rank, given: factor.given_penalty })
    }

    fn own(&self, coefficients: &[f64]) -> DVector<f64> {
        DVector::from_iterator(self.positions.len(), self.positions.iter().map(|position| coefficients[*position]))
    }

    pub fn add_to_hessian(&self, weight: f64, hessian: &mut DMatrix<f64>) {
        for (j, column) in self.positions.iter().enumerate() {
            for (i, row) in self.positions.iter().enumerate() {
                hessian[(*row, *column)] += weight * self.matrix[(i, j)];
            }
        }
    }

    pub fn add_to(&self, weight: f64, coefficients: &[f64], sums: &mut Sums) {
        let own = self.own(coefficients);
        let pull = &self.matrix * &own;
        sums.value += 0.5 * weight * own.dot(&pull);
        self.positions.iter().zip(pull.iter()).for_each(|(position, pull)| sums.gradient[*position] += weight * pull);
        self.add_to_hessian(weight, &mut sums.hessian);
    }

    /// `inverse` is V, and `claim` the information of one claim.
    pub fn shrinkage(&self, weight: f64, inverse: Option<&DMatrix<f64>>, claim: f64) -> Shrinkage {
        let trace = |inverse: &DMatrix<f64>| {
            inverse.select_rows(&self.positions).select_columns(&self.positions).dot(&self.matrix)
        };
        let saved = weight * inverse.map_or(0.0, trace);
        Shrinkage {
            factor: self.factor,
            weight,
            saved,
            freedom: self.positions.len() as f64 - saved,
            in_claims: weight / claim,
        }
    }

    pub fn next_weight(&self, last: &Shrinkage, coefficients: &[f64], dispersion: f64) -> f64 {
        let own = self.own(coefficients);
        dispersion * (self.rank as f64 - last.saved).max(1e-9) / own.dot(&(&self.matrix * &own)).max(1e-300)
    }
}
