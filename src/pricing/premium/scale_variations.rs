//! How a sliding scale follows the claim count and the rate of interest.

use super::{LayerModel, ScaleUnit, SlidingScale, SlidingSettings, sliding_scale};
use crate::numerics::elementary::{evenly, geometrically};
use crate::progress::Progress;
use rayon::prelude::*;

const POSITIONS: usize = 21;

/// The scale that is found at one value of what is varied.
#[derive(Debug)]
pub struct VariedScale {
    pub at: f64,
    pub scale: SlidingScale,
}

/// A value at which no scale is found is left out.
#[derive(Debug)]
pub struct ScaleVariations {
    pub by_count: Vec<VariedScale>,
    pub by_interest: Vec<VariedScale>,
}

impl ScaleVariations {
    /// The given ends of `scale` keep their proportion to the fixed premium.
    pub fn of(model: &LayerModel, scale: &SlidingScale, settings: &SlidingSettings, progress: &Progress) -> Self {
        let share = |end: Option<f64>| end.map_or(0.0, |end| end / scale.fixed_premium);
        let relative = SlidingSettings {
            unit: ScaleUnit::FixedPremium,
            minimum: share(scale.minimum),
            maximum: share(scale.maximum),
            ..settings.clone()
        };
        let solve = |at: f64, model: &LayerModel, interest: f64| {
            let scale = sliding_scale(model, &SlidingSettings { interest, ..relative.clone() }, None, progress).ok()?;
            Some(VariedScale { at, scale })
        };
        let counts: Vec<f64> = geometrically(model.count / 4.0, model.count * 8.0, POSITIONS).collect();
        let rates: Vec<f64> = evenly(0.0, 0.1, POSITIONS).collect();
        let at_count = |count: f64| solve(count, &model.scaled(count / model.count), settings.interest);
        Self {
            by_count: counts.into_par_iter().filter_map(at_count).collect(),
            by_interest: rates.into_par_iter().filter_map(|rate| solve(rate, model, rate)).collect(),
        }
    }
}
