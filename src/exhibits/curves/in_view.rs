//! What the user has picked out on the Curves page. None of it bears on a price.

use crate::curves::{Curve, CurveSet, ExposureCurve, STANDARD_CURVES, nearest_swiss_re};
use crate::exhibits::Brush;
use crate::fitting::{Fit, Grouping, Interval, Sample, Uncertainty};
use crate::notation::{counted, percent, typed_percent};
use crate::numerics::Span;
use crate::study::steps::{self, ClaimAxis};
use crate::study::{Analysis, CurveSettings, Shared, Unavailable};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq)]
pub struct CurvesInView {
    /// The layer whose share of the loss is shown, in shares of the sum insured.
    pub layer: Span,
    pub claim_axis: ClaimAxis,
    /// The row of the claim under the pointer.
    pub pointed: Option<u32>,
    pub pinned: Option<Shared<Pinned>>,
    pub grouping: Grouping,
    /// Whether Saunier's three regressions on the sum insured are drawn.
    pub shows_regressions: bool,
    /// Whether the tail is that of the amounts, though the claims have rates.
    pub is_tail_of_amounts: bool,
    /// The set that the library shows in place of its single curves, and the position of its member in view.
    pub set: Option<Arc<CurveSet>>,
    pub member: usize,
}

impl Default for CurvesInView {
    fn default() -> Self {
        Self {
            layer: Span::new(0.1, 1.0),
            claim_axis: ClaimAxis::default(),
            pointed: None,
            pinned: None,
            grouping: Grouping::default(),
            shows_regressions: false,
            is_tail_of_amounts: false,
            set: None,
            member: 0,
        }
    }
}

/// A fit that is kept on the chart, with the settings that gave it.
#[derive(Debug)]
pub struct Pinned {
    pub name: String,
    pub curve: Curve,
    settings: CurveSettings,
}

impl Pinned {
    /// The fit in view, as it is now.
    pub fn of(analysis: &Analysis) -> Result<Self, Unavailable> {
        let settings = analysis.study.curves.clone();
        let (sample, fit) = (steps::sample(analysis)?, steps::family_fit(analysis, settings.examined)?);
        let name = format!("{}, {}", fit.name(), counted(sample.claims(), "claim"));
        Ok(Self { name, curve: fit.estimate.curve.clone(), settings })
    }

    /// Brings back the settings that gave the fit. The pricing curve and the look of the charts stay as they are.
    pub fn restore(&self, settings: &mut CurveSettings) {
        let CurveSettings { sample, selection, fit, examined, .. } = self.settings.clone();
        *settings = CurveSettings { sample, selection, fit, examined, ..settings.clone() };
    }
}

/// "above 10%", or "from 10% to 25%".
pub(super) fn layer_in_words(layer: Span) -> String {
    if layer.high >= 1.0 {
        format!("above {}", typed_percent(layer.low))
    } else {
        format!("from {}", Brush::Layer.caption(layer))
    }
}

/// A layer's share of the loss on some curve.
#[derive(Clone, Copy)]
pub(super) struct LayerShare {
    pub share: f64,
    pub interval: Option<Interval>,
}

impl LayerShare {
    fn of(curve: &dyn ExposureCurve, uncertainty: Option<&Uncertainty>, layer: Span) -> Self {
        let share = curve.share_in(layer);
        Self { share, interval: uncertainty.map(|uncertainty| uncertainty.of_layer(layer, share)) }
    }

    /// On the empirical curve. The scatter of a few claims in the layer would give it far too narrow a range.
    pub fn observed(sample: &Sample, band: Option<&Uncertainty>, layer: Span) -> Self {
        const LEAST_IN_THE_LAYER: usize = 3;
        Self::of(&*sample.empirical, band.filter(|_| sample.claims_above(layer.low) >= LEAST_IN_THE_LAYER), layer)
    }

    pub fn of_fit(fit: &Fit, layer: Span) -> Self {
        Self::of(&*fit.estimate.curve, fit.uncertainty.as_deref(), layer)
    }

    /// "42.1% to 57.3%".
    pub fn range(self) -> String {
        let ends = |interval: Interval| format!("{} to {}", percent(interval.lower), percent(interval.upper));
        self.interval.map_or("no range can be given".into(), ends)
    }
}

/// Where a whole curve lies among the standard ones: "between Y3 and Y4".
pub(super) fn among_the_standard(curve: &dyn ExposureCurve) -> String {
    /// Two values of c that are as near as this give the same curve to the eye.
    const SAME_C: f64 = 0.05;
    let c = nearest_swiss_re(curve);
    let next = STANDARD_CURVES.partition_point(|(_, standard)| *standard < c - SAME_C);
    match (next.checked_sub(1).map(|before| STANDARD_CURVES[before].0), STANDARD_CURVES.get(next)) {
        (_, Some((name, standard))) if *standard <= c + SAME_C => format!("close to {name}"),
        (Some(before), Some((after, _))) => format!("between {before} and {after}"),
        (None, Some((first, _))) => format!("heavier than {first}"),
        (last, None) => format!("lighter than {}", last.unwrap_or_default()),
    }
}
