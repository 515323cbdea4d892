//! The burning-cost curve, which is the cost of thin layers against their retention, beside the same from each curve.

use super::colour_of;
use crate::exhibits::{Axis, Chart, ColourRole, Format, Mark};
use crate::notation::compact;
use crate::numerics::elementary::geometrically;
use crate::pricing::{Approach, ClaimModel, Experience, Layer};
use crate::records::Business;
use crate::study::steps::{self, CountRange, Methods, Rival, RivalRating};
use crate::study::{Analysis, SavedCurve, Shared, Unavailable, optional};
use std::ops::Range;

pub(super) const UPDATED: ColourRole = ColourRole::Approach(Approach::Updated);

/// The curves that can be carried through the profile to amounts, and so be held against the burning cost.
#[derive(Default, PartialEq)]
pub struct AccountCurves {
    methods: Option<Shared<Methods>>,
    rivals: Option<Shared<Vec<RivalRating>>>,
    overlays: Vec<(ColourRole, SavedCurve)>,
    updated_counts: Option<Shared<Vec<CountRange>>>,
}

impl AccountCurves {
    pub fn of(analysis: &Analysis) -> Result<Self, Unavailable> {
        let study = analysis.study;
        let overlays = super::overlays(&study.curves_for(Business::Property), &study.curves);
        let saved = overlays.iter().map(|(_, saved)| saved.clone()).collect();
        Ok(Self {
            methods: optional(steps::methods(analysis, None))?.ok(),
            rivals: optional(steps::rival_ratings(analysis, saved))?.ok(),
            overlays,
            updated_counts: optional(steps::updated_counts(analysis))?.ok(),
        })
    }

    pub(super) fn methods(&self) -> Option<&Methods> {
        self.methods.as_deref()
    }

    /// A rival's name and colour. An overlay that has just been switched off has neither.
    fn legend(&self, rival: &Rival) -> Option<(String, ColourRole)> {
        match rival {
            Rival::Fit(fit) => Some((fit.name(), ColourRole::Family(fit.estimate.family))),
            Rival::Saved(saved) => self
                .overlays
                .iter()
                .find(|(_, overlay)| overlay == saved)
                .map(|(colour, _)| (saved.name.clone(), *colour)),
        }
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
                for rated in self.rivals.iter().flat_map(|rivals| rivals.iter()) {
                    if let Some((name, colour)) = self.legend(&rated.rival) {
                        trace(&mut chart, &name, colour, &rated.exposure, basis.exposure_volume());
                    }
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
