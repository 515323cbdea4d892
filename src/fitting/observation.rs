//! One claim, as the fits see it.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    /// Ground-up loss over sum insured, in (0, 1].
    pub rate: f64,
    /// The rate below which this claim would not be in the file.
    pub entry: f64,
    /// 0 where the file gives rates alone.
    pub sum_insured: f64,
    /// The policy limit cut the loss off: its true rate is at least `rate`.
    pub censored: bool,
    /// Its row in the table of claims.
    pub row: u32,
}

impl Observation {
    /// A rate seen in full, whatever its size.
    pub fn complete(rate: f64) -> Self {
        Self { rate, entry: 0.0, sum_insured: 0.0, censored: false, row: 0 }
    }
}
