//! Where the true value of an estimate may lie.

use crate::numerics::elementary::{ln_normal_cdf, two_sided_z};
use crate::numerics::gamma::gamma_quantile;

/// Three quantiles. The ends leave out equal chances.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub lower: f64,
    pub median: f64,
    pub upper: f64,
}

impl Range {
    pub fn exactly(value: f64) -> Self {
        Self { lower: value, median: value, upper: value }
    }

    /// Lognormal, with this standard deviation of the logarithm.
    pub fn lognormal(median: f64, deviation: f64, level: f64) -> Self {
        let spread = (two_sided_z(level) * deviation).min(10.0).exp();
        Self { lower: median / spread, median, upper: median * spread }
    }

    /// The range of the mean of a weighted sum of Poisson counts, by Fay and Feuer's gamma interval (Statistics in
    /// Medicine 16, 1997). Its upper end allows for one more claim of the `largest` weight, so it is positive where
    /// none was seen.
    pub fn of_poisson_sum(sum: f64, variance: f64, largest: f64, level: f64) -> Self {
        let quantile = |mean: f64, variance: f64, probability: f64| {
            let shape = mean * mean / variance;
            if shape > 0.0 && shape.is_finite() { mean / shape * gamma_quantile(shape, probability) } else { 0.0 }
        };
        Self {
            lower: quantile(sum, variance, 0.5 - level / 2.0),
            median: sum,
            upper: quantile(sum + largest, variance + largest * largest, 0.5 + level / 2.0),
        }
    }

    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self { lower: function(self.lower), median: function(self.median), upper: function(self.upper) }
    }

    pub fn times(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }

    /// Times an independent factor, whose range is given. The logarithmic distances to each end add as errors do.
    pub fn compounded(self, factor: Self) -> Self {
        if self.median == 0.0 {
            return self;
        }
        let distance = |own: f64, other: f64| (own / self.median).ln().hypot((other / factor.median).ln());
        let median = self.median * factor.median;
        Self {
            lower: median * (-distance(self.lower, factor.lower)).exp(),
            median,
            upper: median * distance(self.upper, factor.upper).exp(),
        }
    }

    /// Plus an independent amount, whose range is given.
    pub fn plus(self, other: Self) -> Self {
        let median = self.median + other.median;
        Self {
            lower: median - (self.median - self.lower).hypot(other.median - other.lower),
            median,
            upper: median + (self.upper - self.median).hypot(other.upper - other.median),
        }
    }

    pub fn including(self, value: f64) -> Self {
        Self { lower: self.lower.min(value), upper: self.upper.max(value), ..self }
    }

    pub fn contains(self, value: f64) -> bool {
        (self.lower..=self.upper).contains(&value)
    }

    /// The chance that the truth is at most `value`, with each side taken as lognormal. A range that starts at a median
    /// of 0 is exponential.
    pub fn chance_below(self, value: f64, level: f64) -> f64 {
        if self.median == 0.0 {
            return 1.0 - (0.5 - level / 2.0).powf(value / self.upper);
        }
        let end = if value < self.median { self.lower.max(1e-4 * self.median) } else { self.upper };
        let deviation = ((end / self.median).ln().abs() / two_sided_z(level)).max(f64::EPSILON);
        ln_normal_cdf((value / self.median).ln() / deviation).exp()
    }
}

/// Adds up the ranges of amounts that share their doubts, such as the layers of a tower.
impl std::iter::Sum for Range {
    fn sum<I: Iterator<Item = Self>>(ranges: I) -> Self {
        ranges.fold(Self::exactly(0.0), |sum, range| Self {
            lower: sum.lower + range.lower,
            median: sum.median + range.median,
            upper: sum.upper + range.upper,
        })
    }
}

impl std::fmt::Display for Range {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        use crate::notation::compact;
        write!(f, "{} to {}", compact(self.lower), compact(self.upper))
    }
}
