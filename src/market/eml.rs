//! A profile whose bands are by estimated maximum loss, after Dinh. EML / sum insured is regressed on the band's midpoint,
//! and each edge is divided by the fit.

use super::band::ProfileBand;
use super::ledger::ProfileRow;
use crate::choice::choice;
use crate::numerics::Span;
use crate::numerics::linear::{Matrix, inverse, times};
use std::array::from_fn;

choice! {
    /// How EML / sum insured follows the EML.
    pub enum EmlFit {
        Logarithmic = "logarithmic", "Logarithmic";
        Linear = "linear", "Linear";
        Quadratic = "quadratic", "Quadratic";
    }
}

/// Whether a column of EML is of whole bands: that of one risk cannot exceed its sum insured.
pub(super) fn has_totals<'a>(mut rows: impl Iterator<Item = &'a ProfileRow>) -> bool {
    rows.any(|row| row.eml.zip(row.band.mean).is_some_and(|(eml, mean)| eml > 1.01 * mean))
}

pub(super) fn stated_share(row: &ProfileRow, is_total: bool) -> Option<f64> {
    let from_amount = || Some(row.eml? / row.band.mean? / if is_total { row.risks? } else { 1.0 });
    row.eml_share.or_else(from_amount).filter(|share| *share > 0.0 && share.is_finite())
}

/// Turns edges of EML into sums insured, and says whether it did. Unless the user's `word` settles it, they are EML if
/// they fit the bands' stated EML better than their means, or else if most means lie outside them.
pub(super) fn convert_edges(bands: &mut [ProfileBand], word: Option<bool>, fit: EmlFit) -> bool {
    let closed: Vec<(Span, &ProfileBand)> =
        bands.iter().filter_map(|band| Some((Span::new(band.lower.unwrap_or(0.0), band.upper?), band))).collect();
    let inside = |value: fn(&ProfileBand) -> Option<f64>| {
        closed.iter().filter(|(edges, band)| value(band).is_some_and(|value| edges.contains(value))).count()
    };
    let means = inside(|band| Some(band.mean));
    let is_eml = inside(|band| Some(band.mean * band.eml_share?)) > means || 2 * means < closed.len();
    if closed.is_empty() || !word.unwrap_or(is_eml) {
        return false;
    }
    let point = |(edges, band): &(Span, &ProfileBand)| {
        let midpoint = edges.low.midpoint(edges.high);
        (midpoint, band.eml_share.unwrap_or(midpoint / band.mean))
    };
    let share = regression(&closed.iter().map(point).collect::<Vec<_>>(), fit);
    let edges = bands.iter_mut().flat_map(|band| [&mut band.lower, &mut band.upper]).flatten();
    edges.filter(|edge| **edge > 0.0).for_each(|edge| *edge /= share(*edge));
    true
}

/// The least-squares fit of y on x, held within the y that were seen so that it stays positive.
fn regression(points: &[(f64, f64)], fit: EmlFit) -> impl Fn(f64) -> f64 + use<> {
    let unit = points.iter().map(|(x, _)| *x).fold(0.0, f64::max);
    let terms = move |x: f64| match fit {
        EmlFit::Logarithmic => [1.0, (x / unit).ln(), 0.0],
        EmlFit::Linear => [1.0, x / unit, 0.0],
        EmlFit::Quadratic => [1.0, x / unit, (x / unit).powi(2)],
    };
    // The tiny ridge keeps an unused term, or too few bands, from making the system singular.
    let normal: Matrix<3> = from_fn(|i| {
        from_fn(|j| {
            points.iter().map(|(x, _)| terms(*x)[i] * terms(*x)[j]).sum::<f64>()
                + if i == j && i > 0 { 1e-9 } else { 0.0 }
        })
    });
    let coefficients = inverse(normal).map_or([1.0, 0.0, 0.0], |inverse| {
        times(&inverse, &from_fn(|i| points.iter().map(|(x, y)| terms(*x)[i] * y).sum()))
    });
    let (least, most) =
        points.iter().fold((f64::INFINITY, 0.0_f64), |(least, most), (_, y)| (least.min(*y), most.max(*y)));
    move |x| crate::numerics::linear::dot(&coefficients, &terms(x)).clamp(least, most)
}
