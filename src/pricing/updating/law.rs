//! A normal law for the four unknowns of an account, as a segment of the market has them.
//!
//! With the covariance L·Lᵀ, the unknowns are mean + L·z for four independent standard normal scores z. L is lower
//! triangular, so the first two unknowns give their scores by themselves, and the level is normal given the other three.
//! That lognormal level is replaced by a gamma law with its mean and about its variance, which Bayes's rule can integrate.

use super::priors::{CurveKind, Priors, RISE_DEVIATION};
use crate::error::{Result, ensure, unusable};
use crate::numerics::linear::Matrix;
use nalgebra::Matrix4;
use serde::{Deserialize, Serialize};

/// In this order: c₀ less the usual c, the rise less the usual one, ln γ, and ln q.
pub type Point = [f64; 4];

/// The standard deviation of a normal law that is about as wide as the usual prior of the tilt, over that prior's scale.
const TILT_DEVIATION: f64 = 1.32;
/// The mean and the standard deviation of ln q under the usual prior, without its wide part.
const LN_LEVEL: f64 = -0.05;
const LN_LEVEL_DEVIATION: f64 = 0.35;
/// No law is learnt that has a mean or a variance beyond this, so a file that has one is damaged.
const LARGEST_ENTRY: f64 = 400.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Law {
    pub mean: Point,
    pub covariance: Matrix<4>,
}

/// A law with its covariance taken apart.
#[derive(Debug, Clone, Copy)]
pub(super) struct Factored {
    mean: Point,
    lower: Matrix4<f64>,
}

/// A curve of the grid, as the first two scores of a law.
#[derive(Debug, Clone, Copy)]
pub(super) struct CurveScores {
    pub of_c: f64,
    pub of_rise: f64,
}

/// What a law says of one curve with one tilt.
#[derive(Debug, Clone, Copy)]
pub(super) struct AtTilt {
    /// The logarithm of the density, up to a constant.
    pub ln_density: f64,
    /// The mean of q.
    pub level: f64,
}

impl Law {
    /// The normal law that is nearest to the usual prior.
    pub fn usual(kind: CurveKind) -> Self {
        let priors = Priors::default();
        let of_tilt = TILT_DEVIATION * priors.tilt_scale(kind.business());
        let deviations = [priors.c_deviation(), RISE_DEVIATION, of_tilt, LN_LEVEL_DEVIATION];
        let cell = |row: usize, column: usize| if row == column { deviations[row].powi(2) } else { 0.0 };
        Self {
            mean: [0.0, 0.0, priors.usual_ln_tilt(kind), LN_LEVEL],
            covariance: std::array::from_fn(|row| std::array::from_fn(|column| cell(row, column))),
        }
    }

    pub fn deviations(&self) -> Point {
        std::array::from_fn(|unknown| self.covariance[unknown][unknown].sqrt())
    }

    pub(super) fn factored(&self) -> Result<Factored> {
        let mut entries = self.mean.iter().chain(self.covariance.as_flattened());
        ensure!(entries.all(|entry| entry.abs() <= LARGEST_ENTRY), "A figure of the house curve is out of range.");
        let factors = Matrix4::from(self.covariance).cholesky();
        let lower = factors.ok_or_else(|| unusable!("The covariance of the house curve is not valid."))?.l();
        Ok(Factored { mean: self.mean, lower })
    }
}

impl CurveScores {
    pub fn ln_density(self) -> f64 {
        -0.5 * (self.of_c.powi(2) + self.of_rise.powi(2))
    }
}

impl Factored {
    pub fn point(&self, scores: Point) -> Point {
        std::array::from_fn(|row| {
            self.mean[row] + (0..=row).map(|column| self.lower[(row, column)] * scores[column]).sum::<f64>()
        })
    }

    pub fn scores(&self, c: f64, rise: f64) -> CurveScores {
        let of_c = (c - self.mean[0]) / self.lower[(0, 0)];
        CurveScores { of_c, of_rise: (rise - self.mean[1] - self.lower[(1, 0)] * of_c) / self.lower[(1, 1)] }
    }

    pub fn at_tilt(&self, curve: CurveScores, ln_tilt: f64) -> AtTilt {
        let [.., usual_tilt, ln_level] = self.point([curve.of_c, curve.of_rise, 0.0, 0.0]);
        let of_tilt = (ln_tilt - usual_tilt) / self.lower[(2, 2)];
        AtTilt {
            ln_density: curve.ln_density() - 0.5 * of_tilt * of_tilt,
            level: (ln_level + self.lower[(3, 2)] * of_tilt + 0.5 * self.level_variance()).exp(),
        }
    }

    /// The shape of the gamma law of q, given the other unknowns. The variance of its logarithm is about 1 / (shape − ½).
    pub fn level_shape(&self) -> f64 {
        self.level_variance().recip() + 0.5
    }

    fn level_variance(&self) -> f64 {
        self.lower[(3, 3)].powi(2)
    }

    /// The constant that `ln_density` lacks, apart from what all laws share.
    pub fn ln_scale(&self) -> f64 {
        -(0..3).map(|unknown| self.lower[(unknown, unknown)].ln()).sum::<f64>()
    }
}
