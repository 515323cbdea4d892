//! Curves by class, and by the size of the risk.

use super::{RETENTIONS, curve_chart, with_retentions};
use crate::curves::{CurveSpec, ExposureCurve};
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::fitting::{SizeAnalysis, SizeModel, SizeSettings, fit, nearest_mbbefd};
use crate::notation::{compact, counted, percent, significant, typed_percent};
use crate::numerics::elementary::geometrically;
use crate::study::{Analysis, Outcome, Step};

/// More classes than this cannot be told apart in a chart; the table has them all.
const MOST_DRAWN: usize = 8;

fn shares(curve: &dyn ExposureCurve) -> [Cell; 7] {
    RETENTIONS.map(|d| Format::Percent.of(curve.retained_share(d)))
}

pub fn classes(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.curves;
    let inputs =
        || Ok((analysis.sample()?, settings.examined, settings.fit, settings.logarithmic, settings.show_bands));
    analysis.step(Step::ShowClasses, inputs, |(sample, family, settings, logarithmic, show_bands), progress| {
        let classes = sample.by_class()?;
        let mut exhibit = Exhibit::default();
        let mut rows = Vec::new();
        let (mut observed, positions) = curve_chart("Empirical curves", *logarithmic);
        let (mut fitted, _) = curve_chart(&format!("{family} fits"), *logarithmic);
        for (position, (name, class)) in classes.iter().enumerate() {
            let fit = fit(class, *family, settings, progress);
            progress.check()?;
            exhibit.note(
                match &fit {
                    Ok(fit) => fit.notes.clone(),
                    Err(error) => vec![error.to_string()],
                }
                .iter()
                .map(|note| format!("{name}: {note}")),
            );
            let fit = fit.ok();
            let spec = fit.as_ref().map(|fit| {
                CurveSpec::Parametric { family: *family, parameters: fit.estimate.parameters() }.to_string()
            });
            rows.push(
                [
                    &[(*name).into(), class.claims().into(), spec.into()][..],
                    &shares(fit.as_ref().map_or(&*class.empirical, |fit| &*fit.estimate.curve)),
                ]
                .concat(),
            );
            if position < 4 {
                exhibit.figure(
                    *name,
                    Format::Percent.of(1.0 - class.empirical.retained_share(0.1)),
                    format!("above 10%; {}", counted(class.claims(), "claim")),
                );
            }
            if position >= MOST_DRAWN {
                continue;
            }
            observed.trace(*name, ColourRole::Nth(position), &positions, |d| class.empirical.retained_share(d));
            if let Some(fit) = fit {
                fitted.add(
                    *name,
                    ColourRole::Nth(position),
                    Mark::Band(
                        positions
                            .iter()
                            .step_by(2)
                            .filter(|_| *show_bands)
                            .filter_map(|d| fit.band(*d).map(|band| [*d, band.lower, band.upper]))
                            .collect(),
                    ),
                );
                fitted.trace(*name, ColourRole::Nth(position), &positions, |d| fit.estimate.curve.retained_share(d));
            }
        }
        exhibit.summary = "A class with a lower curve puts more of its loss into high layers. Where the bands \
                               overlap, the claims do not show a difference."
            .into();
        exhibit.charts = vec![observed, fitted];
        exhibit.tables.push(Table::new(
            "Classes",
            with_retentions(&["Class", "Claims", "Fit above the threshold"]),
            rows,
        ));
        Ok(exhibit)
    })
}

pub fn sizes(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.curves;
    let inputs = || Ok((analysis.size()?, settings.size.clone(), settings.sum_insured, settings.logarithmic));
    analysis.step(Step::ShowSizes, inputs, |(size, settings, sum_insured, logarithmic), _| {
        by_size(size, settings, *sum_insured, *logarithmic)
    })
}

fn by_size(
    size: &SizeAnalysis,
    settings: &SizeSettings,
    sum_insured: Option<f64>,
    logarithmic: bool,
) -> Result<Exhibit> {
    let d = settings.retention;
    let mut exhibit = Exhibit::default();
    let used: Vec<_> =
        size.bands.iter().enumerate().filter_map(|(position, band)| Some((position, band, band.curve()?))).collect();
    let shown = sum_insured.unwrap_or_else(|| size.middle());
    let (mut curves, positions) = curve_chart("Curves by sum insured", logarithmic);
    for (position, band, curve) in &used {
        curves.trace(
            band.name(),
            ColourRole::Shade((70 + 185 * position / (size.bands.len() - 1).max(1)) as u8),
            &positions,
            |d| curve.retained_share(d),
        );
    }
    let mut trend = Chart::new(
        format!("Share retained at {}", typed_percent(d)),
        Axis::log("Sum insured K", Format::Amount),
        Axis::new("Share of loss retained", Format::Percent),
    );
    let sizes: Vec<f64> =
        geometrically(used[0].1.mean_sum_insured / 1.3, used[used.len() - 1].1.mean_sum_insured * 1.3, 80).collect();
    let mut models = Vec::new();
    type Transform = fn(f64) -> f64;
    let forms: [(&str, Transform, Transform); 3] =
        [("G on K", |k| k, |g| g), ("G on ln K", f64::ln, |g| g), ("ln G on K", |k| k, f64::exp)];
    for (position, (line, (name, x, y))) in size.regressions.iter().flatten().zip(forms).enumerate() {
        trend.add(
            name,
            ColourRole::Nth(position + 1),
            Mark::Dashes(sizes.iter().map(|k| [*k, y(line.at(x(*k)))]).collect()),
        );
        models.push([
            name.into(),
            format!("intercept {}, slope {}", significant(line.intercept, 4), significant(line.slope, 4)).into(),
            format!("R² = {:.3}", line.r_squared).into(),
        ]);
    }
    match &size.curves {
        Ok(model) => {
            let curve = model.at(shown)?;
            exhibit.figure(
                format!("Loss above {}", typed_percent(d)),
                Format::Percent.of(1.0 - curve.retained_share(d)),
                format!("for a risk of {}", compact(shown)),
            );
            curves.trace(format!("Model at {}", compact(shown)), ColourRole::Recommended, &positions, |d| {
                curve.retained_share(d)
            });
            trend.trace("Model", ColourRole::Recommended, &sizes, |k| {
                model.at(k).map_or(f64::NAN, |curve| curve.retained_share(d))
            });
        }
        Err(error) => exhibit.note([error]),
    }
    trend.add(
        "Bands",
        ColourRole::Data,
        Mark::Points(used.iter().map(|(_, band, curve)| [band.mean_sum_insured, curve.retained_share(d)]).collect()),
    );
    let moving = if settings.model == SizeModel::JointG { "ln(g − 1)" } else { "c" };
    match &size.joint {
        Ok(joint) => {
            let error =
                joint.slope_error.map_or("no standard error".into(), |error| format!("± {}", significant(error, 2)));
            exhibit.figure(format!("Slope of {moving} in ln K"), Format::Decimals(3).of(joint.slope), &error);
            exhibit.figure(
                "Likelihood ratio",
                Format::Decimals(1).of(joint.likelihood_ratio),
                format!("p = {}", percent(joint.p_value.max(1e-9))),
            );
            exhibit.summary = match (joint.p_value < 0.05, joint.slope > 0.0) {
                (true, true) => {
                    "Larger risks have clearly more concave curves, so one curve for all would overprice their high \
                     layers."
                }
                (true, false) => {
                    "Larger risks have clearly flatter curves here, which is unusual: check the sums insured."
                }
                _ => "The claims do not show that the curve depends on the size of the risk.",
            }
            .into();
            exhibit.note(
                (joint.ending != crate::numerics::newton::Ending::Converged)
                    .then_some("The joint fit lies at the edge of its family, so its slope has no standard error."),
            );
            models.push([
                "Joint likelihood".into(),
                format!("{moving} moves by {} {error} for each unit of ln K", significant(joint.slope, 4)).into(),
                format!("log-likelihood {:.2}", joint.log_likelihood).into(),
            ]);
        }
        Err(error) => exhibit.note([error]),
    }
    if let Ok(scaling) = &size.scaling {
        exhibit.figure(
            "Scaling a",
            Format::Decimals(4).of(scaling.a),
            format!("β = {}, from {}", significant(scaling.exponent, 3), compact(scaling.reference_size)),
        );
        let (nearest, _) = nearest_mbbefd(&|y| scaling.tail_share(shown, y));
        models.push([
            Cell::from("Scaled reference"),
            format!("a = {}, β = {}", significant(scaling.a, 4), significant(scaling.exponent, 3)).into(),
            format!("tail at {} is nearest to {nearest}", compact(shown)).into(),
        ]);
    }
    exhibit.note(&size.notes);
    let bands = size.bands.iter().map(|band| {
        [
            vec![band.name().into(), band.claims.into(), Format::Amount.of(band.mean_sum_insured)],
            band.curve().map_or(Vec::new(), |curve| shares(&**curve).into()),
        ]
        .concat()
    });
    exhibit.charts = vec![curves, trend];
    exhibit.tables = vec![
        Table::new("Bands", with_retentions(&["Sums insured", "Claims", "Mean"]), bands),
        Table::new("Models", ["Model", "Estimate", "Fit"], models),
    ];
    Ok(exhibit)
}
