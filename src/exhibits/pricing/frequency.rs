//! Frequency and severity: the fit, its rivals, and the plots for choosing a threshold.

use super::{Focus, price_table};
use crate::choice::Choice;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{compact, counted, listed, significant};
use crate::numerics::elementary::geometrically;
use crate::pricing::{Approach, ClaimModel, SeverityFamily, SeverityFit, hill_and_mean_excess};
use crate::study::{Analysis, Outcome, Step};

pub fn frequency(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || {
        Ok((Focus::of(analysis, layer, Some(Approach::FrequencySeverity))?, analysis.frequency()?, rivals(analysis)?))
    };
    analysis.step(Step::ShowFrequency, inputs, |(focus, model, rivals), _| {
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
        let top = focus.tower.layers.iter().map(|layer| layer.cover.layer.exhaustion()).fold(2.0 * threshold, f64::max);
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
        survival.trace("Claims", ColourRole::Data, &positions, |amount| {
            fitted.volume * fitted.experience.count_above(amount)
        });
        let points = hill_and_mean_excess(&fitted.experience);
        let plot = |title: &str, y: Axis, column: usize| {
            Chart::new(title, Axis::log("Threshold", Format::Amount), y)
                .with("", ColourRole::Data, Mark::Line(points.iter().map(|point| [point[0], point[column]]).collect()))
                .with(format!("Threshold, {}", compact(threshold)), ColourRole::Faint, Mark::Vertical(threshold))
        };
        let band = points.iter().map(|[at, alpha, error, _]| [*at, alpha - error, alpha + error]).collect();
        exhibit.charts = vec![
            survival,
            plot("Hill plot", Axis::new("Pareto α ± standard error", Format::Number), 1).with(
                "",
                ColourRole::Data,
                Mark::Band(band),
            ),
            plot("Mean excess", Axis::log("Mean excess", Format::Amount), 3),
        ];
        let rows = rivals.iter().map(|fit| {
            [
                fit.severity.family.label().into(),
                fit.severity.parameter_text().into(),
                Format::Decimals(2).of(fit.log_likelihood),
                Format::Decimals(1).of(fit.aic()),
                Format::Amount.of((layer.retention >= threshold)
                    .then(|| model.count() * model.between(&fit.severity, layer.retention, layer.exhaustion()))),
                Cell::from((!fit.converged).then_some("No clear maximum")),
            ]
        });
        exhibit.tables.insert(
            0,
            Table::new(
                "Severities",
                ["Severity", "Parameters", "Log-likelihood", "AIC", &format!("Loss to {layer}"), "Warning"],
                rows,
            )
            .trimmed(),
        );
        Ok(exhibit)
    })
}

/// Every family, fitted to the same claims.
fn rivals(analysis: &Analysis) -> Outcome<Vec<SeverityFit>> {
    analysis.step(
        Step::FitRivalSeverities,
        || analysis.frequency(),
        |model, progress| {
            let families = SeverityFamily::ALL.iter().take_while(|_| progress.check().is_ok());
            let fits = families.filter_map(|family| model.rival(*family)).collect();
            progress.check().map(|()| fits)
        },
    )
}
