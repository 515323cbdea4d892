//! The interval of a layer's expected loss that comes from the scatter of the claims which its curve was fitted to.

use super::{CurveModel, Exposure, Rated};
use crate::curves::{Nudged, SetCurves};
use crate::fitting::{Interval, Sensitivity};
use crate::pricing::Layer;

impl Exposure {
    /// `loss` is that of the thinned risks. Those with a curve of their own add no error.
    pub(super) fn interval(&self, layer: Layer, loss: f64) -> Option<Interval> {
        let risks: Vec<&Rated> = self.reaching(layer).iter().filter(|rated| rated.risk.own_curve.is_none()).collect();
        risks.first()?;
        let (error, level) = match &self.model {
            CurveModel::Single { uncertainty, .. } => {
                return Some(uncertainty.as_ref()?.of_amount(loss, &sensitivity(&risks, layer)));
            }
            CurveModel::Set { curves, level } => (self.error_on_set(curves, &risks, layer)?, level),
            CurveModel::BySize { level, .. } | CurveModel::InMoney { level, .. } => {
                (error_by_nudges(&self.model.nudged(), &risks, layer)?, level)
            }
        };
        Some(Interval::around_amount(loss, error, *level))
    }

    /// A set keeps no correlations, so the errors of its curves are taken to move together.
    fn error_on_set(&self, curves: &SetCurves, risks: &[&Rated], layer: Layer) -> Option<f64> {
        let error = |rated: &&Rated| {
            let from = rated.risk.rate_at(layer.stretch().low);
            let error = curves.for_class(self.portfolio.class_of(&rated.risk)).error(rated.risk.value, from)?;
            Some(rated.layer_loss(layer) * error / rated.curve.share_above(from).max(f64::MIN_POSITIVE))
        };
        risks.iter().map(error).sum()
    }
}

/// How the layer's loss responds to the one curve of these risks.
fn sensitivity(risks: &[&Rated], layer: Layer) -> Sensitivity {
    let mut sensitivity = Sensitivity::default();
    for rated in risks.iter().filter(|rated| rated.ground_up > 0.0) {
        // The policy's own share of the curve divides the layer's, so it moves the price too.
        let divided = rated.ground_up * rated.layer_loss(layer) / rated.risk.expected_loss;
        for (amount, weight) in [
            (layer.stretch().high, rated.ground_up),
            (layer.stretch().low, -rated.ground_up),
            (f64::INFINITY, -divided),
            (0.0, divided),
        ] {
            sensitivity.add(rated.risk.rate_at(amount), weight);
        }
    }
    sensitivity
}

fn error_by_nudges(nudged: &[Nudged<CurveModel>], risks: &[&Rated], layer: Layer) -> Option<f64> {
    nudged.first()?;
    let square = |Nudged { curves, by }: &Nudged<CurveModel>| {
        let shift = |rated: &&Rated| {
            let moved = Rated::new(rated.risk.clone(), curves.at(None, rated.risk.value).ok()?).ok()?;
            Some(moved.layer_loss(layer) - rated.layer_loss(layer))
        };
        Some((risks.iter().map(shift).sum::<Option<f64>>()? / by).powi(2))
    };
    Some(nudged.iter().map(square).sum::<Option<f64>>()?.sqrt())
}
