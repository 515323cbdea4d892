//! The burning-cost curve, which is the cost of thin layers against their retention, beside the same from each curve.

use super::colour_of;
use crate::curves::Curve;
use crate::exhibits::{Axis, Chart, ColourRole, Format, Mark};
use crate::notation::compact;
use crate::numerics::elementary::geometrically;
use crate::pricing::{Approach, ClaimModel, Experience, Layer};
use crate::records::Business;
use crate::study::steps::{CountRange, Fits, Methods};
use crate::study::{Analysis, PricingCurve, SavedCurve, Shared, Unavailable, optional, steps};
use std::ops::Range;

pub(super) const UPDATED: ColourRole = ColourRole::Approach(Approach::Updated);

/// The curves that can be carried through the profile to amounts, and so be held against the burning cost.
#[derive(Default, PartialEq)]
pub struct AccountCurves {
    methods: Option<Shared<Methods>>,
    fits: Fits,
    overlays: Vec<(ColourRole, SavedCurve)>,
    updated_counts: Option<Shared<Vec<CountRange>>>,
}

impl AccountCurves {
    pub fn of(analysis: &Analysis) -> Result<Self, Unavailable> {
        let study = analysis.study;
        let methods = optional(steps::methods(analysis, None))?.ok();
        let has_exposure = methods.as_ref().is_some_and(|methods| methods.basis.exposure.is_some());
        Ok(Self {
            fits: if has_exposure && steps::business(analysis)? == Business::Property {
                steps::fits(analysis)?
            } else {
                Vec::new()
            },
            overlays: super::overlays(&study.curves_for(Business::Property), &study.curves),
            updated_counts: optional(steps::updated_counts(analysis))?.ok(),
            methods,
        })
    }

    pub(super) fn methods(&self) -> Option<&Methods> {
        self.methods.as_deref()
    }

    /// Each curve beside the pricing curve, with its name and colour.
    fn rivals(&self, methods: &Methods) -> Vec<(String, ColourRole, Curve)> {
        let chosen = methods.curve.as_deref();
        let is_chosen = |family| chosen.is_some_and(|chosen| chosen.choice == PricingCurve::Fit(family));
        let fits = self.fits.iter().filter(|(family, _)| !is_chosen(*family)).filter_map(|(family, fit)| {
            fit.as_ref().ok().map(|fit| (fit.name(), ColourRole::Family(*family), fit.estimate.curve.clone()))
        });
        let overlays = self.overlays.iter().filter(|(_, saved)| chosen.is_none_or(|chosen| chosen.name != saved.name));
        fits.chain(
            overlays.filter_map(|(colour, saved)| Some((saved.name.clone(), *colour, saved.curve.build().ok()?))),
        )
        .collect()
    }

    /// Over some retentions, from no lower than the claims are complete. `premium` is that of the year priced.
    pub fn chart(&self, experience: &Experience, premium: Option<f64>, retentions: Range<f64>) -> Chart {
        let top = retentions.end;
        let bottom = retentions.start.max(experience.complete_above).clamp(top / 1e4, top / 4.0);
        let width = 10f64.powf((top / 50.0).min(bottom).log10().floor());
        let positions: Vec<f64> = geometrically(bottom, top, 90).collect();
        let y = match premium {
            Some(_) => Axis::log(format!("Rate for a layer of {}", compact(width)), Format::Percent),
            None => Axis::log(format!("Cost of a layer of {}", compact(width)), Format::Amount),
        };
        let mut chart = Chart::new("The curves against the burning cost", Axis::log("Retention", Format::Amount), y);
        let cost = |model: &dyn ClaimModel, volume: f64, retention: f64| {
            volume * model.layer_loss(Layer { limit: width, retention }) / premium.unwrap_or(1.0)
        };
        // Where only the last few risks are left, a cost plunges and would squash the rest.
        let least = |model: &dyn ClaimModel, volume: f64| 1e-3 * cost(model, volume, bottom);
        let trace = |chart: &mut Chart, name: &str, colour: ColourRole, model: &dyn ClaimModel, volume: f64| {
            let least = least(model, volume);
            chart.trace(name, colour, &positions, |retention| {
                Some(cost(model, volume, retention)).filter(|cost| *cost > least).unwrap_or(0.0)
            });
        };
        if let Some(methods) = self.methods() {
            let basis = &methods.basis;
            if let Some(exposure) = &basis.exposure {
                for (name, colour, curve) in self.rivals(methods) {
                    exposure
                        .on_curve(&curve)
                        .iter()
                        .for_each(|model| trace(&mut chart, &name, colour, model, basis.exposure_volume()));
                }
                let (name, colour) = methods
                    .curve
                    .as_ref()
                    .map_or(("The profile's curves", ColourRole::Own), |curve| (&curve.name, colour_of(&curve.choice)));
                trace(&mut chart, name, colour, &**exposure, basis.exposure_volume());
            } else if let Some(model) = &basis.frequency {
                trace(
                    &mut chart,
                    "Frequency-severity",
                    ColourRole::Approach(Approach::FrequencySeverity),
                    &**model,
                    1.0,
                );
            }
            if let Some((updated, counts)) = basis.updated.as_deref().zip(self.updated_counts.as_deref()) {
                let volume = basis.updated_volume();
                let name = "Updated";
                let edges =
                    counts.iter().filter(|count| (0.999 * bottom..=top).contains(&count.amount)).filter_map(|count| {
                        let middle =
                            Some(cost(updated, volume, count.amount)).filter(|cost| *cost > least(updated, volume))?;
                        let range = count.range.times(middle / count.mean);
                        Some([count.amount, range.lower, range.upper])
                    });
                chart.add(name, UPDATED, Mark::Band(edges.collect()));
                trace(&mut chart, name, UPDATED, updated, volume);
            }
        }
        trace(&mut chart, "Burning cost", ColourRole::Data, experience, experience.volume(premium));
        chart
    }
}
