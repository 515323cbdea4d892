//! Saunier's scaling of a reference band's curve.
//!
//! Above the threshold, H(K, y) = H(K_r, y)·(1 + a·ln(K / K_r)^β), for a sum insured K, the reference band's K_r and the
//! retention y. Least squares over the larger bands gives a and β.

use super::{SizeBand, SizeSettings};
use crate::curves::{Curve, CurveBySize, ExposureCurve, Family, SizeLaw, Spliced};
use crate::error::{Result, ensure, unusable};
use crate::fitting::matching::{above, comparison_points};
use crate::fitting::{Estimate, Method, Sample, Tail, nearest_mbbefd};
use crate::numerics::Span;
use crate::numerics::elementary::evenly;
use crate::numerics::search::brent_minimum;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Scaling {
    pub a: f64,
    pub exponent: f64,
    /// K_r.
    pub reference_size: f64,
    /// Where the reference is a Pareto.
    pub alpha: Option<f64>,
    reference: Curve,
    threshold: f64,
}

impl Scaling {
    /// By least squares over the bands above the reference. Below it the formula is not a curve.
    pub(super) fn of(
        sample: &Sample,
        weights: &[f64],
        bands: &[SizeBand],
        settings: &SizeSettings,
        threshold: f64,
    ) -> Result<Self> {
        let with_tail = |band: &SizeBand| band.curve().filter(|curve| curve.retained_share(threshold) < 1.0).cloned();
        let chosen = bands.get(settings.reference).and_then(|band| Some((band, with_tail(band)?)));
        let (band, empirical) =
            chosen.ok_or_else(|| unusable!("The reference band is left out, or has no claim above the threshold."))?;
        let fit_pareto = || {
            let tail = Tail::new(&sample.observations, &band.weights_inside(sample, weights), threshold)?;
            Estimate::of(&tail, empirical.clone(), Family::Pareto, Method::Likelihood, None)
        };
        let pareto = settings.pareto_reference.then(fit_pareto).transpose()?;
        let alpha = pareto.as_ref().map(|fit| fit.parameters()[0]);
        let reference = pareto.map_or(empirical as Curve, |fit| fit.curve);
        let reference_size = band.mean_sum_insured;
        // For each larger band and point: ln(K / K_r), the reference's H, and the band's own.
        let mut points: Vec<[f64; 3]> = Vec::new();
        for (band, curve) in bands[settings.reference + 1..].iter().filter_map(|band| Some((band, with_tail(band)?))) {
            let size = (band.mean_sum_insured / reference_size).ln();
            points.extend(
                comparison_points().map(|y| [size, above(&*reference, threshold, y), above(&*curve, threshold, y)]),
            );
        }
        let larger = points.len() / comparison_points().count();
        ensure!(
            larger > usize::from(settings.free_exponent),
            "Scaling needs more bands above the reference with claims above the threshold."
        );
        let solved = |exponent: f64| {
            let terms = points.iter().map(|[size, base, own]| [base * size.powf(exponent), own - base]);
            let [xx, xy] = terms.fold([0.0; 2], |[xx, xy], [x, y]| [xx + x * x, xy + x * y]);
            (xy / xx, -xy * xy / xx)
        };
        let exponent =
            if settings.free_exponent { brent_minimum(&|exponent| solved(exponent).1, 0.1, 4.0, 40) } else { 1.0 };
        Ok(Self { a: solved(exponent).0, exponent, reference_size, alpha, reference, threshold })
    }

    /// H(K, y), capped at 1. A risk smaller than the reference takes the reference's curve.
    pub fn tail_share(&self, sum_insured: f64, y: f64) -> f64 {
        let size = (sum_insured / self.reference_size).ln().max(0.0);
        (above(&*self.reference, self.threshold, y) * (1.0 + self.a * size.powf(self.exponent))).clamp(0.0, 1.0)
    }

    /// The MBBEFD that is nearest to the scaled curve above the threshold.
    pub(super) fn tail(&self, sum_insured: f64) -> Result<Curve> {
        nearest_mbbefd(&|y| self.tail_share(sum_insured, y)).0.build()
    }

    /// For each size, its band's own curve up to the threshold and the scaled one above it. It jumps at a band's edge.
    pub(super) fn on_bands(&self, bands: &[SizeBand], range: Span) -> Result<CurveBySize> {
        let steps: Vec<f64> = evenly(range.low.ln(), range.high.ln(), 33).collect();
        let curve_of = |step: &[f64]| {
            let size = step[0].midpoint(step[1]).exp();
            let own = bands.iter().find(|band| size <= band.edges.high).and_then(SizeBand::curve);
            let body = own
                .filter(|curve| curve.retained_share(self.threshold) < 1.0)
                .map_or(self.reference.clone(), |curve| curve.clone());
            let tail = self.tail(size)?;
            Ok((
                step[1],
                if self.threshold > 0.0 { Arc::new(Spliced::new(body, self.threshold, tail)) as Curve } else { tail },
            ))
        };
        Ok(CurveBySize {
            law: SizeLaw::Bands(steps.windows(2).map(curve_of).collect::<Result<_>>()?),
            centre: 1.0,
            range,
        })
    }
}
