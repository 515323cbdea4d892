//! A small grid of numbers by year, such as a triangle.

/// The rows whose first cell is a year, each with the numbers to its right.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    pub rows: Vec<(i16, Vec<Option<f64>>)>,
}
