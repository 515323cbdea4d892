//! The little linear algebra that a few parameters need.

use nalgebra::{DMatrix, Dyn, SMatrix, SymmetricEigen};
use std::array::from_fn;

pub type Matrix<const N: usize> = [[f64; N]; N];

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A dot product in eight lanes, which vectorises.
#[inline]
pub fn quick_dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_groups, a_rest) = a.as_chunks::<8>();
    let (b_groups, b_rest) = b.as_chunks::<8>();
    let lanes =
        a_groups.iter().zip(b_groups).fold([0.0; 8], |sums: [f64; 8], (a, b)| from_fn(|i| sums[i] + a[i] * b[i]));
    lanes.iter().sum::<f64>() + dot(a_rest, b_rest)
}

pub fn times<const N: usize>(matrix: &Matrix<N>, vector: &[f64; N]) -> [f64; N] {
    from_fn(|i| dot(&matrix[i], vector))
}

/// The inverse of a symmetric matrix, or `None` unless it is positive definite.
pub fn inverse<const N: usize>(matrix: Matrix<N>) -> Option<Matrix<N>> {
    let matrix =
        Some(SMatrix::<f64, N, N>::from(matrix)).filter(|matrix| matrix.iter().all(|cell| cell.is_finite()))?;
    Some(matrix.cholesky()?.inverse().into())
}

/// The eigenvalues and eigenvectors of a symmetric matrix, or `None` where they do not settle, as with a NaN.
pub fn principal_axes(matrix: DMatrix<f64>) -> Option<SymmetricEigen<f64, Dyn>> {
    /// The QR algorithm takes two or three sweeps for each eigenvalue.
    const MOST_SWEEPS_EACH: usize = 100;
    let most_sweeps = MOST_SWEEPS_EACH * matrix.nrows();
    let is_usable = !matrix.is_empty() && matrix.iter().all(|cell| cell.is_finite());
    is_usable.then(|| matrix.try_symmetric_eigen(f64::EPSILON, most_sweeps))?
}

/// Vectors whose outer products add up to a covariance matrix (row-major, `size` a side).
///
/// This is Cholesky's method with pivoting, which nalgebra lacks, so a singular matrix just gives fewer vectors.
pub fn square_root(covariance: &[f64], size: usize) -> Vec<Vec<f64>> {
    let variance: Vec<f64> = (0..size).map(|i| covariance[i * size + i]).collect();
    let mut unexplained = variance.clone();
    let mut vectors: Vec<Vec<f64>> = Vec::new();
    while vectors.len() < size {
        let open = (0..size).filter(|&i| variance[i] > 0.0 && unexplained[i] > 1e-7 * variance[i]);
        let Some(pivot) = open.max_by(|&i, &j| unexplained[i].total_cmp(&unexplained[j])) else { break };
        let mut vector = covariance[pivot * size..][..size].to_vec();
        for earlier in &vectors {
            vector.iter_mut().zip(earlier).for_each(|(v, e)| *v -= e * earlier[pivot]);
        }
        let scale = unexplained[pivot].sqrt();
        for (v, rest) in vector.iter_mut().zip(&mut unexplained) {
            *v /= scale;
            *rest -= *v * *v;
        }
        unexplained[pivot] = 0.0;
        vectors.push(vector);
    }
    vectors
}
