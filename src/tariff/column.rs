//! The level, and any number, that each row of a file has for one factor.

/// The code of a level that the policy file does not have.
pub(super) const UNSEEN: u16 = u16::MAX;

/// One factor in each row of a file. `values` is empty unless the factor is a number.
#[derive(Debug, Clone, Default)]
pub(super) struct Column {
    pub codes: Vec<u16>,
    pub values: Vec<f64>,
}
