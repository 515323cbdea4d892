//! A claim as experience rating takes it.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RestatedClaim {
    pub amount: f64,
    /// How often it counts: once, unless it or its event has a return period.
    pub times: f64,
    /// The claim's own expenses over its amount, where the listing has them.
    pub expense_ratio: Option<f64>,
    pub(super) row: u32,
    pub line: u32,
    /// The position of the claim's year in the list of years.
    pub year: u32,
    /// Whether it reaches its year's reporting threshold.
    pub is_listed: bool,
    /// The amount by which it is held against its year's restated threshold, whatever was made of it afterwards.
    pub listed_as: f64,
    /// The position of its event among the experience's.
    pub event: Option<u32>,
}

impl RestatedClaim {
    /// Its position in the listing.
    pub fn row(self) -> usize {
        self.row as usize
    }

    pub(super) fn inflated(self, factor: f64) -> Self {
        Self { amount: self.amount * factor, ..self }
    }
}
