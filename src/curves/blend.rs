//! A weighted mean of exposure curves: the curve of a book whose expected loss comes from each in those shares.
//!
//! G = Σ wᵢ·Gᵢ. As G′(0) = 1 / E[x] and S = G′·E[x], its mean and its survival function follow from the parts' slopes.

use super::{Curve, ExposureCurve};

/// A curve, with its share of the expected loss.
#[derive(Debug, Clone)]
pub struct Part {
    pub weight: f64,
    pub curve: Curve,
}

/// The weights of its parts add up to 1.
#[derive(Debug, Clone)]
pub struct Blend(pub Vec<Part>);

impl Blend {
    fn mean_of(&self, value: impl Fn(&dyn ExposureCurve) -> f64) -> f64 {
        self.0.iter().map(|part| part.weight * value(&*part.curve)).sum()
    }
}

impl ExposureCurve for Blend {
    fn share_inside(&self, d: f64) -> f64 {
        self.mean_of(|curve| curve.retained_share(d))
    }

    fn survival_inside(&self, d: f64) -> f64 {
        self.mean() * self.mean_of(|curve| curve.survival_inside(d) / curve.mean())
    }

    fn mean(&self) -> f64 {
        self.mean_of(|curve| curve.mean().recip()).recip()
    }
}
