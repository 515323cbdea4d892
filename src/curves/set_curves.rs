//! A set's curves, made ready to rate risks in a study's currency.

use super::mbbefd::swiss_re_retaining;
use super::{Curve, CurveBySize, CurveSet, ExposureCurve, Node, Polyline, SizedCurve, nearest_swiss_re};
use crate::error::{Result, ensure, unusable};
use crate::numerics::elementary::interpolated;
use crate::numerics::{Span, Xy};
use std::sync::Arc;

#[derive(Debug)]
pub struct SetCurves {
    pub set: Arc<CurveSet>,
    /// The study's currency for one unit of the set's.
    exchange_rate: f64,
    pub members: Vec<MemberCurves>,
}

/// The curves of one member. Each list of points is against the logarithm of the sum insured.
#[derive(Debug)]
pub struct MemberCurves {
    curves: CurveBySize,
    nearest_c: Vec<Xy>,
    c_error: Vec<Xy>,
    errors: Vec<ErrorsAtSize>,
}

#[derive(Debug)]
struct ErrorsAtSize {
    ln_size: f64,
    /// The standard error of the share above each retention, against the retention. It is empty if it is not known.
    by_retention: Vec<Xy>,
}

impl PartialEq for SetCurves {
    fn eq(&self, other: &Self) -> bool {
        self.exchange_rate == other.exchange_rate && self.set == other.set
    }
}

impl SetCurves {
    pub fn of(set: Arc<CurveSet>, exchange_rate: f64) -> Result<Self> {
        ensure!(!set.members.is_empty(), "The set {} has no curves.", set.name);
        let built = set.members.iter().map(|member| {
            MemberCurves::of(&member.curves, &set.retentions, exchange_rate)
                .map_err(|error| unusable!("{}, in the set {}: {error}", member.name, set.name))
        });
        Ok(Self { members: built.collect::<Result<_>>()?, exchange_rate, set })
    }

    pub fn for_class(&self, class: Option<&str>) -> &MemberCurves {
        &self.members[self.set.member_for(class)]
    }
}

impl MemberCurves {
    fn of(stored: &[SizedCurve], retentions: &[f64], exchange_rate: f64) -> Result<Self> {
        ensure!(
            stored.first().is_some_and(|first| first.sum_insured > 0.0)
                && stored.is_sorted_by(|a, b| a.sum_insured < b.sum_insured),
            "It needs curves at positive sums insured that rise."
        );
        let mut nodes = Vec::new();
        let (mut nearest_c, mut c_error, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for sized in stored {
            let curve = table_of(sized, retentions)?;
            let sum_insured = sized.sum_insured * exchange_rate;
            let by_retention: Vec<Xy> = retentions.iter().zip(&sized.errors).map(|(d, error)| [*d, *error]).collect();
            let c = nearest_swiss_re(&curve);
            let heavier =
                swiss_re_retaining(|d| curve.retained_share(d) - interpolated(&by_retention, d).unwrap_or(0.0));
            let ln_size = sum_insured.ln();
            nearest_c.push([ln_size, c]);
            c_error.push([ln_size, (c - heavier).abs()]);
            errors.push(ErrorsAtSize { ln_size, by_retention });
            nodes.push(Node { sum_insured, curve: Arc::new(curve) });
        }
        Ok(Self { curves: CurveBySize::through(nodes), nearest_c, c_error, errors })
    }

    pub fn at(&self, sum_insured: f64) -> Result<Curve> {
        self.curves.at(sum_insured)
    }

    /// The sums insured that it was fitted to, unless it has one curve for all.
    pub fn sizes(&self) -> Option<Span> {
        Some(self.curves.range).filter(|range| range.low < range.high)
    }

    /// The c of the nearest Swiss Re curve.
    pub fn nearest_c(&self, sum_insured: f64) -> f64 {
        interpolated(&self.nearest_c, sum_insured.ln()).unwrap_or_default()
    }

    /// How far the nearest c moves with a standard error of the curve.
    pub fn c_error(&self, sum_insured: f64) -> f64 {
        interpolated(&self.c_error, sum_insured.ln()).unwrap_or_default()
    }

    /// The standard error of the share of the loss above a retention, if it is known.
    pub fn error(&self, sum_insured: f64, retention: f64) -> Option<f64> {
        let at_size = |errors: &ErrorsAtSize| Some([errors.ln_size, interpolated(&errors.by_retention, retention)?]);
        interpolated(&self.errors.iter().map(at_size).collect::<Option<Vec<Xy>>>()?, sum_insured.ln())
    }
}

fn table_of(sized: &SizedCurve, retentions: &[f64]) -> Result<Polyline> {
    ensure!(
        sized.shares_above.len() == retentions.len() && [0, retentions.len()].contains(&sized.errors.len()),
        "Each curve needs one share and one error for each retention."
    );
    ensure!(sized.errors.iter().all(|error| (0.0..=1.0).contains(error)), "An error must lie between 0 and 1.");
    let points = retentions.iter().zip(&sized.shares_above).map(|(d, above)| [*d, 1.0 - above]);
    Polyline::from_table(&points.chain([[1.0; 2]]).collect::<Vec<_>>())
}
