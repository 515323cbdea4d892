//! Drift in the mix of risks, from the profiles of past years (Mata and Verheyen, CAS Forum, 2005).
//!
//! Each profile, in today's money, puts a share of its expected loss into a layer. A year's factor is its share over
//! today's. Between two profiles it runs in a straight line, and before the first it stays at that one's.

use super::Exposure;
use crate::numerics::Xy;
use crate::numerics::elementary::interpolated;
use crate::pricing::{ClaimModel, Layer, Year};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A profile that hardly reaches a layer would multiply the claims that did without bound.
const MOST_FACTOR: f64 = 5.0;

#[derive(Debug)]
pub struct PastProfiles {
    pub today: Arc<Exposure>,
    pub pricing_year: i16,
    /// All before the pricing year.
    pub by_year: BTreeMap<i16, Exposure>,
}

impl PastProfiles {
    pub fn mix_of_layer(&self, layer: Layer, years: &[Year]) -> Vec<f64> {
        let factors = self.factors(|exposure| exposure.layer_loss(layer));
        years.iter().map(|year| interpolate(&factors, year.year)).collect()
    }

    /// A year's mix factor for the number of claims above an amount.
    pub fn mix_of_count(&self, amount: f64, year: i16) -> f64 {
        interpolate(&self.factors(|exposure| exposure.count_above(amount)), year)
    }

    fn factors(&self, measure: impl Fn(&Exposure) -> f64) -> BTreeMap<i16, f64> {
        let share = |exposure: &Exposure| measure(exposure) / exposure.portfolio.expected_loss();
        let today = share(&self.today);
        let factor = |(year, exposure): (&i16, &Exposure)| {
            (*year, (share(exposure) / today).clamp(MOST_FACTOR.recip(), MOST_FACTOR))
        };
        self.by_year.iter().filter(|_| today > 0.0).map(factor).chain([(self.pricing_year, 1.0)]).collect()
    }
}

fn interpolate(factors: &BTreeMap<i16, f64>, year: i16) -> f64 {
    let points: Vec<Xy> = factors.iter().map(|(year, factor)| [f64::from(*year), *factor]).collect();
    interpolated(&points, year.into()).unwrap_or(1.0)
}
