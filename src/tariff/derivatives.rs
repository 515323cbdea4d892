//! The value, gradient and Hessian of what a fit minimises: for one row, and for all of them.

use nalgebra::{DMatrix, DVector};

/// A function of `K` linear predictors with its derivatives.
#[derive(Clone, Copy)]
pub(super) struct Local<const K: usize> {
    pub value: f64,
    pub gradient: [f64; K],
    pub hessian: [[f64; K]; K],
}

/// The sum of such functions over many rows, with its derivatives in the coefficients.
pub(super) struct Sums {
    pub value: f64,
    pub gradient: DVector<f64>,
    pub hessian: DMatrix<f64>,
}
