//! Saunier's regressions of the bands' share retained G, at one retention, on their mean sum insured K.

use super::SizeBand;
use crate::curves::ExposureCurve;
use crate::numerics::statistics::Regression;
use std::convert::identity;

type Transform = fn(f64) -> f64;

#[derive(Debug, Clone, Copy)]
pub struct SizeRegression {
    pub name: &'static str,
    pub line: Regression,
    of_size: Transform,
    /// It takes a value of the line back to a share.
    to_share: Transform,
}

impl SizeRegression {
    /// G on K, G on ln K and ln G on K. They need three bands.
    pub(super) fn all_of(bands: &[SizeBand], retention: f64) -> Option<[Self; 3]> {
        let regress = |name: &'static str, of_size: Transform, of_share: Transform, to_share: Transform| {
            let point = |band: &SizeBand| {
                Some([of_size(band.mean_sum_insured), of_share(band.curve()?.retained_share(retention))])
            };
            let points: Vec<_> = bands.iter().filter_map(point).collect();
            Some(Self { name, line: Regression::of(&points).filter(|_| points.len() > 2)?, of_size, to_share })
        };
        Some([
            regress("G on K", identity, identity, identity)?,
            regress("G on ln K", f64::ln, identity, identity)?,
            regress("ln G on K", identity, f64::ln, f64::exp)?,
        ])
    }

    pub fn retained_at(&self, sum_insured: f64) -> f64 {
        (self.to_share)(self.line.at((self.of_size)(sum_insured)))
    }
}
