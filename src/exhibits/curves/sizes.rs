//! Curves by the size of the risk.

use super::{curve_chart, shares, with_retentions};
use crate::curves::ExposureCurve;
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::{SizeAnalysis, SizeModel, SizeSettings};
use crate::notation::{compact, percent, significant, typed_percent};
use crate::numerics::elementary::geometrically;
use crate::study::steps::{self, SizeInView};
use crate::study::{Analysis, Outcome, Shared, Step};

/// A model's name, its estimate and how well it fits.
type ModelRow = [Cell; 3];

#[derive(PartialEq)]
struct Inputs {
    in_view: Shared<SizeInView>,
    settings: SizeSettings,
    logarithmic: bool,
}

pub fn sizes(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.curves;
    let inputs = || {
        Ok(Inputs {
            in_view: steps::size_in_view(analysis)?,
            settings: settings.size.clone(),
            logarithmic: settings.logarithmic,
        })
    };
    worded(analysis, Step::quick("Drawing curves by size"), inputs, by_size)
}

fn by_size(Inputs { in_view, settings, logarithmic }: &Inputs) -> Result<Exhibit> {
    let size = &*in_view.size;
    let d = settings.retention;
    let mut exhibit = Exhibit::default();
    let used: Vec<_> =
        size.bands.iter().enumerate().filter_map(|(position, band)| Some((position, band, band.curve()?))).collect();
    let shown = in_view.sum_insured;
    let (mut curves, positions) = curve_chart("Curves by sum insured", *logarithmic);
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
    let mut models = draw_regressions(&mut trend, size, &sizes);
    match size.fit.as_ref().map(|fit| &fit.curves) {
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
    add_joint_fit(&mut exhibit, &mut models, size, settings);
    add_scaling(&mut exhibit, &mut models, in_view);
    exhibit.note(&size.notes);

    exhibit.charts = vec![curves, trend];
    exhibit.tables = vec![bands_table(size), Table::new("Models", ["Model", "Estimate", "Fit"], models)];
    Ok(exhibit)
}

fn draw_regressions(trend: &mut Chart, size: &SizeAnalysis, sizes: &[f64]) -> Vec<ModelRow> {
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
    models
}

fn add_joint_fit(exhibit: &mut Exhibit, models: &mut Vec<ModelRow>, size: &SizeAnalysis, settings: &SizeSettings) {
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
}

fn add_scaling(exhibit: &mut Exhibit, models: &mut Vec<ModelRow>, in_view: &SizeInView) {
    if let (Ok(scaling), Some(nearest)) = (&in_view.size.scaling, &in_view.nearest_to_tail) {
        exhibit.figure(
            "Scaling a",
            Format::Decimals(4).of(scaling.a),
            format!("β = {}, from {}", significant(scaling.exponent, 3), compact(scaling.reference_size)),
        );
        models.push([
            Cell::from(
                scaling
                    .alpha
                    .map_or("Scaled reference".into(), |alpha| format!("Scaled Pareto, α = {}", significant(alpha, 3))),
            ),
            format!("a = {}, β = {}", significant(scaling.a, 4), significant(scaling.exponent, 3)).into(),
            format!("tail at {} is nearest to {nearest}", compact(in_view.sum_insured)).into(),
        ]);
    }
}

fn bands_table(size: &SizeAnalysis) -> Table {
    let bands = size.bands.iter().map(|band| {
        [
            vec![band.name().into(), band.claims.into(), Format::Amount.of(band.mean_sum_insured)],
            band.curve().map_or(Vec::new(), |curve| shares(&**curve).into()),
        ]
        .concat()
    });
    Table::new("Bands", with_retentions(&["Sums insured", "Claims", "Mean"]), bands)
}
