//! Frequency and severity: the fit, its rivals, and the plots for choosing a threshold.

use super::{Focus, price_table};
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::TailPoint;
use crate::notation::{compact, counted, listed, significant};
use crate::numerics::elementary::geometrically;
use crate::pricing::{Approach, ClaimModel, FrequencyModel, Layer, SeverityFit};
use crate::study::steps::{self, SeverityChecks};
use crate::study::{Analysis, Outcome, Shared, Step};

#[derive(PartialEq)]
struct Inputs {
    focus: Focus,
    model: Shared<FrequencyModel>,
    checks: Shared<SeverityChecks>,
}

pub fn frequency(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            focus: Focus::of(analysis, layer, Some(Approach::FrequencySeverity))?,
            model: steps::frequency_model(analysis)?,
            checks: steps::severity_checks(analysis)?,
        })
    };
    worded(analysis, Step::quick("Drawing severities"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { focus, model, checks } = inputs;
    let mut exhibit = focus.headed();
    let layer = focus.layer().cover.layer;
    let threshold = model.threshold();
    let counts = if model.variance_ratio() > 1.0 {
        format!("negative binomial, with {:.2} times the variance of Poisson", model.variance_ratio())
    } else {
        "Poisson".into()
    };
    exhibit.summary = format!(
        "{} claims a year ({counts}) follow {}.",
        significant(model.count(), 3),
        listed(model.classes.iter().map(|class| class.severity))
    );
    if let Some(ceiling) = &model.ceiling {
        exhibit.summary +=
            &format!(" Each stops at the risk that it hits, and the largest is {}.", compact(ceiling.largest()));
    }
    let top =
        focus.tower.layers.iter().map(|layer| layer.cover.layer.finite().exhaustion()).fold(2.0 * threshold, f64::max);
    let positions: Vec<f64> = geometrically(threshold.max(top / 1e4), top, 200).collect();
    let mut survival = Chart::new(
        "Claims above an amount",
        Axis::log("Amount", Format::Amount),
        Axis::log("Claims a year", Format::Number),
    );
    survival.trace("Model", ColourRole::Approach(Approach::FrequencySeverity), &positions, |amount| {
        Some(model.count_above(amount)).filter(|count| *count > 1e-6 * model.count()).unwrap_or(0.0)
    });
    exhibit.tables.push(price_table(&focus.tower));
    let Some(fitted) = &model.fitted else {
        exhibit.charts.push(survival);
        return Ok(exhibit);
    };
    exhibit.summary += &format!(" The fit rests on {}.", counted(fitted.claims, "claim"));
    survival
        .trace("Claims", ColourRole::Data, &positions, |amount| fitted.volume * fitted.experience.count_above(amount));
    exhibit.charts.push(survival);
    exhibit.charts.extend(threshold_plots(&checks.tail, threshold));
    exhibit.tables.insert(0, rivals_table(model, &checks.rivals, layer));
    Ok(exhibit)
}

fn rivals_table(model: &FrequencyModel, rivals: &[SeverityFit], layer: Layer) -> Table {
    let rows = rivals.iter().map(|fit| {
        [
            fit.severity.family.label().into(),
            fit.severity.parameter_text().into(),
            Format::Decimals(2).of(fit.log_likelihood),
            Format::Decimals(1).of(fit.aic()),
            Format::Amount.of((layer.least_claim() >= model.threshold())
                .then(|| model.count() * model.claim_cost(&fit.severity, layer))),
            Cell::from((!fit.converged).then_some("No clear maximum")),
        ]
    });
    Table::new(
        "Severities",
        ["Severity", "Parameters", "Log-likelihood", "AIC", &format!("Loss to {layer}"), "Warning"],
        rows,
    )
    .trimmed()
}

/// The Hill plot and the mean excess plot. Above a good threshold the first is flat, and the second a straight line.
fn threshold_plots(points: &[TailPoint], threshold: f64) -> [Chart; 2] {
    let plot = |title: &str, y: Axis, value: fn(&TailPoint) -> f64| {
        let line = points.iter().map(|point| [point.threshold, value(point)]);
        Chart::new(title, Axis::log("Threshold", Format::Amount), y)
            .with("", ColourRole::Data, Mark::Line(line.collect()))
            .with(format!("Threshold, {}", compact(threshold)), ColourRole::Faint, Mark::Vertical(threshold))
    };
    let band =
        points.iter().map(|point| [point.threshold, point.alpha - point.alpha_error, point.alpha + point.alpha_error]);
    let hill = plot("Hill plot", Axis::new("Pareto α ± standard error", Format::Number), |point| point.alpha);
    [
        hill.with("", ColourRole::Data, Mark::Band(band.collect())),
        plot("Mean excess", Axis::log("Mean excess", Format::Amount), |point| point.mean_excess),
    ]
}
