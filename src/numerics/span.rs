//! Named pairs of numbers.

use serde::{Deserialize, Serialize};

/// A point of a function or a chart: x, then y. It is an array because plotting libraries take arrays.
pub type Xy = [f64; 2];

/// The numbers from `low` to `high`. Files and JSON hold it as a list of the two.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f64, f64)", into = "(f64, f64)")]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn surrounds(self, value: f64) -> bool {
        self.low < value && value < self.high
    }
}

impl From<(f64, f64)> for Span {
    fn from((low, high): (f64, f64)) -> Self {
        Self { low, high }
    }
}

impl From<Span> for (f64, f64) {
    fn from(span: Span) -> Self {
        (span.low, span.high)
    }
}
