//! What the pricing curve does to the tower's price, or why it does nothing.

use super::exposure::{exposure_rating, portfolio};
use super::towers::priced_tower;
use super::updating::{starting_curve, starts_from_the_house};
use super::{Analysis, Outcome, Unavailable, optional};
use crate::pricing::{Approach, BandCurve};
use crate::study::document::PricingCurve;
use crate::study::engine::Step;

#[derive(Debug, Clone, PartialEq)]
pub enum CurveEffect {
    /// There is no risk profile to carry it to a price.
    NoProfile,
    /// The profile or its classes give every risk a curve of its own.
    Overruled,
    /// It bears on the tower's expected loss, which is this.
    Prices(f64),
    /// It moves exposure rating, but no layer is priced by a method that uses it.
    Beside {
        /// The method of the first layer.
        selected: Approach,
        /// The name of the curve that updated exposure starts from in its place.
        starting: Option<String>,
        /// Whether a house curve takes the place of that.
        is_from_house: bool,
        expected_loss: f64,
        by_exposure: f64,
    },
}

pub fn curve_effect(analysis: &Analysis) -> Result<CurveEffect, Unavailable> {
    match portfolio(analysis) {
        Err(Unavailable::Needs(..)) => return Ok(CurveEffect::NoProfile),
        portfolio => {
            if !portfolio?.needs_curve() {
                return Ok(CurveEffect::Overruled);
            }
        }
    }
    exposure_rating(analysis)?;
    let tower = priced_tower(analysis)?;
    let starting = optional(starting_curve(analysis))?.ok();
    let is_own = matches!(analysis.study.curves.pricing_curve, PricingCurve::Own | PricingCurve::Automatic);
    let is_from_house = starts_from_the_house(analysis)?;
    let uses_it = |approach: Approach| match approach {
        Approach::Exposure | Approach::Blend | Approach::Weighted => true,
        Approach::Updated if is_from_house => analysis.study.pricing_set().is_some(),
        Approach::Updated => starting.as_ref().is_some_and(|curve| curve.is_own == is_own),
        Approach::BurningCost | Approach::FrequencySeverity | Approach::Own => false,
    };
    let expected_loss = tower.total(|price| price.expected_loss);
    let Some(first) = tower.layers.first().filter(|_| !tower.layers.iter().any(|layer| uses_it(layer.selected))) else {
        return Ok(CurveEffect::Prices(expected_loss));
    };
    Ok(CurveEffect::Beside {
        selected: first.selected,
        starting: starting.filter(|_| first.selected == Approach::Updated).map(|curve| curve.name.clone()),
        is_from_house,
        expected_loss,
        by_exposure: tower.layers.iter().filter_map(|layer| layer.expected_loss(Approach::Exposure)).sum(),
    })
}

/// Which curve of the pricing set each band of the profile got. It is empty on any other pricing curve.
pub fn curves_of_bands(analysis: &Analysis) -> Outcome<Vec<BandCurve>> {
    let step = Step::quick("Listing the curves of the bands");
    analysis.step(step, || exposure_rating(analysis), |exposure, _| Ok(exposure.curves_of_bands()))
}
