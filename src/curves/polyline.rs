//! A curve of straight pieces: the empirical curve, and the tables that users bring.

use super::ExposureCurve;
use crate::error::{Result, ensure};
use crate::notation::typed_percent;
use crate::numerics::Xy;

#[derive(Debug, Clone, PartialEq)]
pub struct Polyline {
    /// Where each piece starts, from 0.
    starts: Vec<f64>,
    /// P(x > d) along each piece.
    survival: Vec<f64>,
    /// E[min(x, d)] where each piece starts.
    limited_mean: Vec<f64>,
    mean: f64,
    reach: f64,
}

impl Polyline {
    /// From a survival function that steps to `survival[i]` at `starts[i]`, the first step being 1 at 0.
    pub fn from_steps(starts: Vec<f64>, survival: Vec<f64>, reach: f64) -> Self {
        let mut mean = 0.0;
        let ends = starts.iter().skip(1).chain([&reach]);
        let pieces = starts.iter().zip(ends).zip(&survival);
        let limited_mean = pieces
            .map(|((start, end), survival)| {
                let before = mean;
                mean += (end - start) * survival;
                before
            })
            .collect();
        Self { starts, survival, limited_mean, mean, reach }
    }

    /// From points (retention, share), which must rise concavely to a share of 1.
    ///
    /// Printed tables are rounded, so a dent of up to 0.1 points is bridged; a deeper one is refused.
    pub fn from_table(points: &[Xy]) -> Result<Self> {
        /// A table that is printed to a tenth of a per cent may miss concavity by this much.
        const ROUNDING: f64 = 1.000_001e-3;
        let mut table = vec![[0.0, 0.0]];
        for &[d, share] in points.iter().skip_while(|point| **point == [0.0, 0.0]) {
            let [last_d, last_share] = table[table.len() - 1];
            let position = || typed_percent(d);
            ensure!(d > last_d && d.is_finite(), "The retentions must rise from 0, and {} does not.", position());
            ensure!(share >= last_share, "The curve falls at a retention of {}.", position());
            ensure!(share <= 1.0 + ROUNDING, "The curve passes 100% at a retention of {}.", position());
            table.push([d, share]);
        }
        let [reach, top] = table[table.len() - 1];
        ensure!(top >= 1.0 - ROUNDING, "The curve ends at {} of the loss; it must reach 100%.", typed_percent(top));
        let hull = concave_hull(&table);
        let slopes: Vec<f64> =
            hull.windows(2).map(|pair| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0])).collect();
        let starts = hull[..slopes.len()].iter().map(|point| point[0]).collect();
        let curve = Self::from_steps(starts, slopes.iter().map(|slope| slope / slopes[0]).collect(), reach);
        for [d, share] in table {
            ensure!(
                curve.retained_share(d) - share / top <= ROUNDING,
                "The curve is not concave at a retention of {}, which would mean a negative probability.",
                typed_percent(d)
            );
        }
        Ok(curve)
    }

    /// The curve through fewer of its corners, which takes less room. It is exact at those, and they lie within a
    /// hundredth of any retention where a corner was dropped.
    pub fn coarsened(&self) -> Self {
        const SPAN: f64 = 1.01;
        let mut starts = vec![0.0];
        for (start, next) in self.starts.iter().skip(1).zip(self.starts.iter().skip(2).chain([&f64::INFINITY])) {
            if *next > SPAN * starts[starts.len() - 1] {
                starts.push(*start);
            }
        }
        let ends = starts.iter().skip(1).chain([&self.reach]);
        let mean_survival =
            |(start, end): (&f64, &f64)| (self.limited_mean(*end) - self.limited_mean(*start)) / (end - start);
        let survival = starts.iter().zip(ends).map(mean_survival).collect();
        Self::from_steps(starts, survival, self.reach)
    }

    fn piece(&self, d: f64) -> usize {
        self.starts.partition_point(|start| *start <= d).saturating_sub(1)
    }

    /// E[min(x, d)].
    pub fn limited_mean(&self, d: f64) -> f64 {
        let i = self.piece(d);
        self.limited_mean[i] + (d.min(self.reach) - self.starts[i]) * self.survival[i]
    }

    /// Each step of the survival function: where it is, and P(x > d) after it.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Xy> {
        self.starts.iter().zip(&self.survival).map(|(start, survival)| [*start, *survival])
    }
}

/// The corners of the least concave function above points that are sorted by x.
pub fn concave_hull(points: &[Xy]) -> Vec<Xy> {
    let mut hull: Vec<Xy> = Vec::new();
    for &c in points {
        while let [.., a, b] = hull[..]
            && (b[1] - a[1]) * (c[0] - b[0]) < (c[1] - b[1]) * (b[0] - a[0])
        {
            hull.pop();
        }
        hull.push(c);
    }
    hull
}

impl ExposureCurve for Polyline {
    fn share_inside(&self, d: f64) -> f64 {
        self.limited_mean(d) / self.mean
    }

    fn survival_inside(&self, d: f64) -> f64 {
        self.survival[self.piece(d)]
    }

    fn mean(&self) -> f64 {
        self.mean
    }

    fn reach(&self) -> f64 {
        self.reach
    }
}
