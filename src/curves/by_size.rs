//! Curves that change with the sum insured.

use super::{Curve, Mbbefd};
use crate::error::Result;
use crate::numerics::Span;
use std::sync::Arc;

/// How the curve follows s = ln(sum insured / centre).
#[derive(Debug, Clone)]
pub enum SizeLaw {
    /// Swiss Re's c = level + slope·s.
    SwissRe { level: f64, slope: f64 },
    /// ln b fixed, and ln(g − 1) = level + slope·s.
    Mbbefd { beta: f64, level: f64, slope: f64 },
    /// One curve for each band of s: the band's upper edge, and its curve.
    Bands(Vec<(f64, Curve)>),
}

/// A curve for each sum insured. Outside `range`, where there were no claims, the curve of the nearer end serves.
#[derive(Debug, Clone)]
pub struct CurveBySize {
    pub law: SizeLaw,
    pub centre: f64,
    pub range: Span,
}

impl CurveBySize {
    pub fn at(&self, sum_insured: f64) -> Result<Curve> {
        let s = (sum_insured.clamp(self.range.low, self.range.high) / self.centre).ln();
        Ok(match &self.law {
            SizeLaw::SwissRe { level, slope } => Arc::new(Mbbefd::swiss_re((level + slope * s).max(0.0))?),
            SizeLaw::Mbbefd { beta, level, slope } => Arc::new(Mbbefd::from_logarithms(*beta, level + slope * s)?),
            SizeLaw::Bands(bands) => {
                let band = bands.iter().find(|(edge, _)| s <= *edge).or(bands.last());
                band.ok_or_else(|| crate::error::unusable!("No band of sums insured has a curve."))?.1.clone()
            }
        })
    }
}
