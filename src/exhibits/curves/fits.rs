//! The empirical curve with the fits, their bands and the overlays.

use super::listing::draw_updated;
use super::{RETENTIONS, colour_of, curve_chart, overlays};
use crate::curves::ExposureCurve;
use crate::error::{Error, Result};
use crate::exhibits::{Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::{Coverage, Fit, Interval, Sample, Uncertainty, Weighting, diagnostics};
use crate::notation::{counted, percent, significant, symbol, typed_percent};
use crate::numerics::newton::Ending;
use crate::pricing::{CurveModel, UpdatedCurve};
use crate::records::Business;
use crate::study::steps::{ChosenCurve, Fits};
use crate::study::{Analysis, CurveSettings, Outcome, PricingCurve, SavedCurve, Shared, Step, optional, steps};
use std::sync::Arc;

/// The retention that the figures on top speak of.
const HEADLINE: f64 = 0.1;

#[derive(PartialEq)]
struct Inputs {
    sample: Shared<Sample>,
    fits: Fits,
    band: Option<Shared<Option<Arc<Uncertainty>>>>,
    chosen: Option<Outcome<ChosenCurve>>,
    updated: Option<Shared<UpdatedCurve>>,
    named: Vec<SavedCurve>,
    settings: CurveSettings,
}

pub fn fits(analysis: &Analysis) -> Outcome<Exhibit> {
    let study = analysis.study;
    // The fits are shown as soon as they are there; the recommendation, the empirical band and the update join them later.
    let inputs = || {
        Ok(Inputs {
            sample: steps::sample(analysis)?,
            fits: steps::fits(analysis)?,
            band: steps::empirical_band(analysis).ok(),
            chosen: optional(steps::pricing_curve(analysis)).ok(),
            updated: steps::updated_curve(analysis).ok(),
            named: study.curves_for(Business::Property),
            settings: study.curves.clone(),
        })
    };
    worded(analysis, Step::quick("Drawing curves"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let sample = &inputs.sample;
    let settings = &inputs.settings;
    let mut exhibit = Exhibit::default();
    let fits: Vec<&Fit> = inputs.fits.iter().filter_map(|(_, fit)| fit.as_deref().ok()).collect();
    let chosen = inputs.chosen.iter().flatten().next().map(|chosen| &**chosen);
    exhibit.note(
        inputs
            .fits
            .iter()
            .map(|(_, fit)| fit.as_ref().err())
            .chain([inputs.chosen.as_ref().and_then(|chosen| chosen.as_ref().err())])
            .flatten()
            .map(|unavailable| Error::from(unavailable.clone())),
    );

    exhibit.figure(
        "Claims",
        sample.claims(),
        format!(
            "{} above {}",
            Format::Count.text(sample.claims_above(settings.fit.threshold) as f64),
            typed_percent(settings.fit.threshold)
        ),
    );
    for fit in fits.iter().take(3) {
        let first = &fit.parameters[0];
        let error = first.standard_error.map(|error| format!("± {}", significant(error, 2)));
        let others =
            fit.parameters[1..].iter().map(|other| format!("{} = {}", symbol(other.name), significant(other.value, 3)));
        exhibit.figure(
            fit.estimate.family.to_string(),
            format!("{} = {}", symbol(first.name), significant(first.value, 3)),
            error.into_iter().chain(others).collect::<Vec<_>>().join("; "),
        );
    }
    add_summary(&mut exhibit, sample, chosen);
    exhibit.note(fits.iter().flat_map(|fit| &fit.notes).chain(&sample.notes));
    let chart = chart(inputs, &fits, chosen, &mut exhibit);
    exhibit.charts.push(chart);
    exhibit.tables = fit_tables(sample, &fits, &RETENTIONS);
    Ok(exhibit)
}

fn add_summary(exhibit: &mut Exhibit, sample: &Sample, chosen: Option<&ChosenCurve>) {
    let above = |curve: &dyn ExposureCurve| 1.0 - curve.retained_share(HEADLINE);
    exhibit.summary = format!(
        "In the claims, {} of the loss lies above {} of the sum insured.",
        percent(above(&*sample.empirical)),
        typed_percent(HEADLINE)
    );
    if sample.coverage == Coverage::LargeLosses {
        exhibit.summary += " That overstates it, as the claims below the reporting threshold are missing.";
    }
    if let Some(chosen) = chosen {
        exhibit.summary += &match chosen.curve() {
            Some(curve) => format!(" The pricing curve, {}, puts {} there.", chosen.name, percent(above(&**curve))),
            None => " Pricing gives each size of risk its own curve.".into(),
        };
        exhibit.note(&chosen.notes);
    }
}

/// A chart of exposure curves, each drawn as it is or less the empirical one.
struct CurveChart<'a> {
    chart: Chart,
    retentions: Vec<f64>,
    baseline: Option<&'a dyn ExposureCurve>,
    show_bands: bool,
}

impl<'a> CurveChart<'a> {
    fn new(sample: &'a Sample, settings: &CurveSettings) -> Self {
        let (mut chart, retentions) = curve_chart("Exposure curves", settings.logarithmic);
        if settings.difference {
            chart.title = "Difference from the empirical curve".into();
            chart.y.title = "Share retained, less the empirical".into();
        }
        Self {
            chart,
            retentions,
            baseline: settings.difference.then_some(&*sample.empirical),
            show_bands: settings.show_bands,
        }
    }

    fn base(&self) -> impl Fn(f64) -> f64 + use<'a> {
        let baseline = self.baseline;
        move |d| baseline.map_or(0.0, |curve| curve.retained_share(d))
    }

    fn solid(&mut self, name: &str, colour: ColourRole, curve: &dyn ExposureCurve, uncertainty: Option<&Uncertainty>) {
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

    fn dashed(&mut self, name: &str, colour: ColourRole, curve: &dyn ExposureCurve) {
        let base = self.base();
        let points = self.retentions.iter().map(|&d| [d, curve.retained_share(d) - base(d)]);
        self.chart.add(name, colour, Mark::Dashes(points.collect()));
    }
}

/// An overlay that cannot be drawn becomes a note of the exhibit.
fn chart(inputs: &Inputs, fits: &[&Fit], chosen: Option<&ChosenCurve>, exhibit: &mut Exhibit) -> Chart {
    let Inputs { sample, settings, .. } = inputs;
    let mut curves = CurveChart::new(sample, settings);
    curves.solid("Empirical", ColourRole::Data, &*sample.empirical, inputs.band.as_deref().and_then(Option::as_deref));
    if let Some(other) = &sample.other_empirical {
        let name =
            if sample.weighting == Weighting::PerClaim { "Empirical, by amount" } else { "Empirical, per claim" };
        curves.dashed(name, ColourRole::Faint, &**other);
    }
    for fit in fits {
        curves.solid(
            &fit.name(),
            ColourRole::Family(fit.estimate.family),
            &*fit.estimate.curve,
            fit.uncertainty.as_deref(),
        );
    }
    if let Some(ChosenCurve { name, choice, model: CurveModel::Single { curve, uncertainty }, .. }) = chosen
        && !matches!(choice, PricingCurve::Fit(family) if settings.families.contains(family))
    {
        curves.solid(name, colour_of(choice), &**curve, uncertainty.as_deref());
    }
    if let Some(updated) = &inputs.updated {
        let base = curves.base();
        draw_updated(&mut curves.chart, updated, settings.show_bands, &base);
    }
    for (colour, saved) in overlays(&inputs.named, settings)
        .iter()
        .filter(|(_, saved)| chosen.is_none_or(|chosen| chosen.name != saved.name))
    {
        match saved.curve.build() {
            Ok(curve) => curves.dashed(&saved.name, *colour, &*curve),
            Err(error) => exhibit.note([error]),
        }
    }
    let mut chart = curves.chart;
    let has_band =
        |name: &&str| chart.series.iter().any(|series| series.name == *name && matches!(series.mark, Mark::Band(_)));
    chart.banded = Some(chosen.map(|chosen| chosen.name.as_str()).filter(has_band).unwrap_or("Empirical").into());
    if settings.fit.threshold > 0.0 {
        chart.add("", ColourRole::Faint, Mark::Vertical(settings.fit.threshold));
    }
    chart
}

/// The fits with their parameters, and their curves at some retentions.
pub fn fit_tables(sample: &Sample, fits: &[&Fit], at: &[f64]) -> Vec<Table> {
    let summary = fits.iter().map(|fit| {
        let described = fit.parameters.iter().map(|parameter| {
            let error = parameter.standard_error.map_or(String::new(), |error| format!(" ± {}", significant(error, 2)));
            format!("{} = {}{error}", symbol(parameter.name), significant(parameter.value, 4))
        });
        let (seen, expected) = diagnostics::total_losses(sample, &fit.estimate);
        let ending = match fit.estimate.ending {
            Ending::Converged => None,
            Ending::Boundary => Some("At the family's edge"),
            Ending::Stalled => Some("Did not converge"),
        };
        [
            fit.name().into(),
            described.collect::<Vec<_>>().join(",  ").into(),
            Cell::from(fit.estimate.claims_fitted),
            Format::Decimals(2).of(fit.estimate.log_likelihood()),
            Format::Decimals(1).of(diagnostics::aic(sample, &fit.estimate)),
            format!("{seen} seen, {expected:.1} fitted").into(),
            ending.into(),
        ]
    });
    let level = fits
        .iter()
        .find_map(|fit| fit.uncertainty.as_ref())
        .map_or("Band".into(), |uncertainty| format!("{} band", typed_percent(uncertainty.level)));
    let headers = ["Retention".into(), "Empirical".into()]
        .into_iter()
        .chain(fits.iter().flat_map(|fit| [fit.estimate.family.to_string(), level.clone()]));
    let range = |band: Interval| format!("{} to {}", percent(band.lower), percent(band.upper));
    let values = at.iter().map(|&d| {
        let fitted = fits
            .iter()
            .flat_map(|fit| [Format::Percent.of(fit.estimate.curve.retained_share(d)), fit.band(d).map(range).into()]);
        [Format::Percent.of(d), Format::Percent.of(sample.empirical.retained_share(d))]
            .into_iter()
            .chain(fitted)
            .collect::<Vec<_>>()
    });
    let tables = [
        Table::new(
            counted(fits.len(), "fit"),
            ["Curve", "Parameters ± standard error", "Claims", "Log-likelihood", "AIC", "Total losses", "Warning"],
            summary,
        ),
        Table::new("Share of loss retained", headers, values),
    ];
    tables.into_iter().filter(|table| table.rows > 0).map(Table::trimmed).collect()
}
