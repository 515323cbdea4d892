//! The market curve as the prior of one more cedant's c, in updated exposure.
//!
//! Its variance is s² + τ². s is the bootstrap's standard error of the market's c, and τ the spread between cedants. The
//! jackknife's variance J over K cedants holds both, so τ² = K·(J − s²).

use super::{Calibration, Influence, MarketBand};
use crate::numerics::Span;
use crate::numerics::statistics::standard_deviation;

/// From a user who is very sure to one who is not: a few cedants cannot show that the spread is less, or more.
const SPREADS: Span = Span { low: 0.4, high: 1.5 };

#[derive(Debug, Clone, Copy)]
pub struct MarketPrior {
    pub c: f64,
    pub deviation: f64,
}

impl MarketPrior {
    pub fn of(calibration: &Calibration, band: &MarketBand, influences: &[Influence]) -> Self {
        let without: Vec<f64> = influences.iter().filter_map(|each| Some(each.without.as_ref()?.0)).collect();
        Self { c: calibration.best.c, deviation: Self::deviation(band.error_of_c(), &without) }
    }

    /// From the standard error, and the c without each cedant. With fewer than three, the spread is taken as wide.
    pub fn deviation(error: f64, without: &[f64]) -> f64 {
        let cedants = without.len() as f64;
        let jackknife = ((cedants - 1.0) * standard_deviation(without)).powi(2) / cedants;
        let spread =
            if without.len() < 3 { SPREADS.high } else { (cedants * (jackknife - error * error)).max(0.0).sqrt() };
        error.hypot(spread.clamp(SPREADS.low, SPREADS.high))
    }
}
