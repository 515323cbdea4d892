//! How claims emerge over the years after underwriting: the chain ladder on counts, by segment. After Calderon.
//!
//! A segment's ratio from one age to the next is (Cⱼ + k·r) / (Cⱼ₊₁ + k), for its cumulative counts C, the ratio r of all
//! segments, and k claims of prior weight.

use crate::numerics::chain_ladder::{Link, links, shares_known};
use std::collections::BTreeMap;

/// A segment's factor is drawn towards that of all segments, as if by this many claims.
const PRIOR_CLAIMS: f64 = 5.0;

#[derive(Debug, Clone)]
pub struct Emergence {
    /// The last year in which claims were reported.
    pub valuation: i16,
    /// For each underwriting year, the claims reported within 1, 2… years.
    pub by_year: BTreeMap<i16, Vec<f64>>,
    /// The share of the ultimate count that is reported within 1, 2… years.
    pub overall: Vec<f64>,
    pub segments: Vec<(String, Vec<f64>)>,
}

pub(super) struct Reported {
    pub year: i16,
    /// Years from underwriting to report.
    pub lag: usize,
    pub segment: usize,
}

fn triangle<'a>(years: [i16; 2], claims: impl Iterator<Item = &'a Reported>) -> BTreeMap<i16, Vec<f64>> {
    let mut rows: BTreeMap<i16, Vec<f64>> =
        (years[0]..=years[1]).map(|year| (year, vec![0.0; (years[1] - year + 1) as usize])).collect();
    for Reported { year, lag, .. } in claims {
        rows.get_mut(year).into_iter().flatten().skip(*lag).for_each(|count| *count += 1.0);
    }
    rows
}

/// `prior` has the shares of all segments together.
fn shares(rows: &BTreeMap<i16, Vec<f64>>, prior: Option<&[f64]>) -> Vec<f64> {
    shares_known(&links(&Vec::from_iter(rows.values())), |Link { age, before, after }| {
        let usual = prior.filter(|prior| prior[age + 1] > 0.0).map(|prior| prior[age] / prior[age + 1]);
        match usual {
            Some(usual) => (before + PRIOR_CLAIMS * usual) / (after + PRIOR_CLAIMS),
            None if after > 0.0 => before / after,
            None => 1.0,
        }
    })
}

impl Emergence {
    /// `years` run from the first underwriting year to the valuation.
    pub(super) fn of(claims: &[Reported], years: [i16; 2], segments: Vec<String>) -> Self {
        let by_year = triangle(years, claims.iter());
        let overall = shares(&by_year, None);
        let own = |(segment, name): (usize, String)| {
            (name, shares(&triangle(years, claims.iter().filter(|claim| claim.segment == segment)), Some(&overall)))
        };
        Self { valuation: years[1], segments: segments.into_iter().enumerate().map(own).collect(), by_year, overall }
    }

    /// The share of a segment's claims that is reported within some years.
    pub(super) fn within(&self, segment: usize, years: usize) -> f64 {
        let shares = self.segments.get(segment).map_or(&self.overall, |(_, shares)| shares);
        years.checked_sub(1).map_or(0.0, |age| shares.get(age).copied().unwrap_or(1.0))
    }
}
