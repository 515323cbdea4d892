//! Draws curves beside the empirical one.

use super::curve_chart;
use crate::curves::ExposureCurve;
use crate::exhibits::{Chart, ColourRole, Mark};
use crate::fitting::{Sample, Uncertainty};
use crate::study::CurveSettings;

/// A chart of exposure curves, each drawn as it is or less the empirical one.
pub(super) struct CurveChart<'a> {
    pub chart: Chart,
    retentions: Vec<f64>,
    baseline: Option<&'a dyn ExposureCurve>,
    show_bands: bool,
}

impl<'a> CurveChart<'a> {
    pub fn new(sample: &'a Sample, settings: &CurveSettings) -> Self {
        let (mut chart, retentions) = curve_chart("Exposure curves", settings.logarithmic);
        if settings.difference {
            chart.title = "Difference from the empirical curve".into();
            chart.y.title = "Share retained, less the empirical".into();
            chart.is_labelled = false;
        }
        Self {
            chart,
            retentions,
            baseline: settings.difference.then_some(&*sample.empirical),
            show_bands: settings.show_bands,
        }
    }

    pub fn base(&self) -> impl Fn(f64) -> f64 + use<'a> {
        let baseline = self.baseline;
        move |d| baseline.map_or(0.0, |curve| curve.retained_share(d))
    }

    pub fn solid(
        &mut self,
        name: &str,
        colour: ColourRole,
        curve: &dyn ExposureCurve,
        uncertainty: Option<&Uncertainty>,
    ) {
        let base = self.base();
        if let Some(uncertainty) = uncertainty.filter(|_| self.show_bands) {
            let edges = |&d: &f64| {
                let band = uncertainty.band(d, curve.retained_share(d));
                [d, band.lower - base(d), band.upper - base(d)]
            };
            self.chart.add(name, colour, Mark::Band(self.retentions.iter().step_by(2).map(edges).collect()));
        }
        self.chart.trace(name, colour, &self.retentions, |d| curve.retained_share(d) - base(d));
    }

    pub fn dashed(&mut self, name: &str, colour: ColourRole, curve: &dyn ExposureCurve) {
        let base = self.base();
        let points = self.retentions.iter().map(|&d| [d, curve.retained_share(d) - base(d)]);
        self.chart.add(name, colour, Mark::Dashes(points.collect()));
    }
}
