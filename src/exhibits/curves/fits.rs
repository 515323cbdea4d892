//! The empirical curve with the fits, their bands and the overlays, as a report shows them.

use super::fit_chart::CurveChart;
use super::in_view::{LayerShare, among_the_standard, layer_in_words};
use super::listing::draw_updated;
use super::{CurvesInView, RETENTIONS, colour_of, fit_tables, overlays};
use crate::curves::{ExposureCurve, nearest_swiss_re};
use crate::error::Error;
use crate::exhibits::{Chart, ColourRole, Control, Dial, Exhibit, Format, Mark, worded};
use crate::fitting::{Coverage, Fit, Sample, Uncertainty, Weighting};
use crate::notation::{percent, typed_percent};
use crate::note::{Setting, cured};
use crate::numerics::Span;
use crate::pricing::{CurveModel, UpdatedCurve};
use crate::records::Business;
use crate::study::steps::{ChosenCurve, Fits};
use crate::study::{
    Analysis, CurveSettings, Outcome, PricingCurve, SavedCurve, Shared, Step, Unavailable, optional, steps,
};
use std::sync::Arc;

/// Every curve that is drawn with the claims.
#[derive(PartialEq)]
pub(super) struct Drawn {
    pub sample: Shared<Sample>,
    fits: Fits,
    band: Option<Shared<Option<Arc<Uncertainty>>>>,
    chosen: Option<Outcome<ChosenCurve>>,
    updated: Option<Shared<UpdatedCurve>>,
    named: Vec<SavedCurve>,
    settings: CurveSettings,
}

pub fn fits(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing curves"),
        || Drawn::of(analysis),
        |drawn| {
            let mut exhibit = drawn.headed(CurvesInView::default().layer);
            let curves = drawn.curves(&mut exhibit);
            exhibit.charts.push(drawn.finished(curves));
            Ok(exhibit)
        },
    )
}

impl Drawn {
    /// The fits are shown as soon as they are there; the recommendation, the empirical band and the update join them later.
    pub fn of(analysis: &Analysis) -> Result<Self, Unavailable> {
        let study = analysis.study;
        Ok(Self {
            sample: steps::sample(analysis)?,
            fits: steps::fits_of(analysis, &study.curves.families_drawn())?,
            band: steps::empirical_band(analysis).ok(),
            chosen: optional(steps::pricing_curve(analysis)).ok(),
            updated: steps::updated_curve(analysis).ok(),
            named: study.curves_for(Business::Property),
            settings: study.curves.clone(),
        })
    }

    fn fits(&self) -> impl Iterator<Item = &Fit> {
        self.fits.iter().filter_map(|(_, fit)| fit.as_deref().ok())
    }

    /// The fit of the family in view.
    pub fn examined(&self) -> Option<&Fit> {
        self.fits().find(|fit| fit.estimate.family == self.settings.examined)
    }

    fn chosen(&self) -> Option<&ChosenCurve> {
        self.chosen.as_ref()?.as_deref().ok()
    }

    fn empirical_band(&self) -> Option<&Uncertainty> {
        self.band.as_deref()?.as_deref()
    }

    /// An exhibit with all but its charts, whose figures are of one layer.
    pub fn headed(&self, layer: Span) -> Exhibit {
        let sample = &self.sample;
        let mut exhibit = Exhibit { summary: self.summary(layer), ..Exhibit::default() };
        self.add_figures(&mut exhibit, layer);
        let failures = self.fits.iter().map(|(_, fit)| fit.as_ref().err());
        let failures = failures.chain([self.chosen.as_ref().and_then(|chosen| chosen.as_ref().err())]).flatten();
        exhibit.note(&sample.notes_on_selection);
        exhibit.note(cured(failures.map(|unavailable| Error::from(unavailable.clone())), Setting::FIT));
        exhibit.note(cured(self.chosen().into_iter().flat_map(|chosen| &chosen.notes), Setting::CURVE));
        // A fault of a fit that is only drawn for comparison changes no decision.
        exhibit.note(cured(self.examined().into_iter().flat_map(|fit| &fit.notes), Setting::FIT));
        exhibit.note(self.fits().flat_map(|fit| &fit.notes).chain(&sample.notes));
        exhibit.tables = fit_tables(sample, &self.fits().collect::<Vec<_>>(), &RETENTIONS);
        exhibit
    }

    fn add_figures(&self, exhibit: &mut Exhibit, layer: Span) {
        let (sample, threshold) = (&self.sample, self.settings.fit.threshold);
        let above = Format::Count.text(sample.claims_above(threshold) as f64);
        exhibit.figure("Claims", sample.claims(), format!("{above} above {}", typed_percent(threshold)));
        let mut add = |whose: &str, found: LayerShare| {
            let label = format!("{whose}, {}", layer_in_words(layer).trim_start_matches("from "));
            exhibit.figure(label, Format::Percent.of(found.share), found.range());
        };
        add("Observed", LayerShare::observed(sample, self.empirical_band(), layer));
        if let Some(fit) = self.examined() {
            add(&fit.estimate.family.to_string(), LayerShare::of_fit(fit, layer));
            let curve = &*fit.estimate.curve;
            exhibit.figure("Nearest c", Format::Decimals(2).of(nearest_swiss_re(curve)), among_the_standard(curve));
        }
    }

    fn summary(&self, layer: Span) -> String {
        let observed = percent(self.sample.empirical.share_in(layer));
        let mut summary =
            format!("In the claims, {observed} of the loss lies {} of the sum insured.", layer_in_words(layer));
        if self.sample.coverage == Coverage::LargeLosses {
            summary += " That may be too high: it allows for the reporting threshold only at rates that some risk could report.";
        }
        summary.extend(self.chosen().map(|chosen| match chosen.curve() {
            Some(curve) => {
                format!(" The pricing curve, {}, puts {} there.", chosen.name, percent(curve.share_in(layer)))
            }
            None => " Pricing gives each size of risk its own curve.".into(),
        }));
        summary
    }

    /// An overlay that cannot be drawn becomes a note of the exhibit.
    pub fn curves(&self, exhibit: &mut Exhibit) -> CurveChart<'_> {
        let (Self { sample, settings, .. }, chosen) = (self, self.chosen());
        let mut curves = CurveChart::new(sample, settings);
        curves.solid("Empirical", ColourRole::Data, &*sample.empirical, self.empirical_band());
        if let Some(other) = &sample.other_empirical {
            let name =
                if sample.weighting == Weighting::PerClaim { "Empirical, by amount" } else { "Empirical, per claim" };
            curves.dashed(name, ColourRole::Faint, &**other);
        }
        for fit in self.fits() {
            curves.solid(
                &fit.estimate.family.to_string(),
                ColourRole::Family(fit.estimate.family),
                &*fit.estimate.curve,
                fit.uncertainty.as_deref(),
            );
        }
        if let Some(ChosenCurve { name, choice, model: CurveModel::Single { curve, uncertainty }, .. }) = chosen
            && !matches!(choice, PricingCurve::Fit(family) if self.fits().any(|fit| fit.estimate.family == *family))
        {
            curves.solid(name, colour_of(choice), &**curve, uncertainty.as_deref());
        }
        if let Some(updated) = &self.updated {
            let base = curves.base();
            draw_updated(&mut curves.chart, updated, settings.show_bands, &base);
        }
        for (colour, saved) in overlays(&self.named, settings)
            .iter()
            .filter(|(_, saved)| chosen.is_none_or(|chosen| chosen.name != saved.name))
        {
            match saved.curve.build() {
                Ok(curve) => curves.dashed(&saved.name, *colour, &*curve),
                Err(error) => exhibit.note([error]),
            }
        }
        curves
    }

    /// The chart with its threshold. The fit in view carries its band, or else the claims do.
    pub fn finished(&self, curves: CurveChart) -> Chart {
        let chart = curves.chart;
        let has_band = |name: &String| {
            chart.series.iter().any(|series| series.name == *name && matches!(series.mark, Mark::Band(_)))
        };
        let banded = Some(self.settings.examined.to_string()).filter(has_band).or(Some("Empirical".into()));
        Chart { banded, ..chart }.with_control(Control::Upright(Dial::Threshold, self.settings.fit.threshold))
    }
}
