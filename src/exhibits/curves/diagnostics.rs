//! How well the fits describe their claims, and how well their parameters are known.

use super::{RETENTIONS, fit_tables};
use crate::curves::ExposureCurve;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::fitting::Fit;
use crate::fitting::diagnostics::{Comparison, comparisons, surface, total_losses};
use crate::notation::{percent, significant, symbol};
use crate::numerics::elementary::geometrically;
use crate::study::{Analysis, Outcome, Step};

pub fn diagnostics(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || Ok((analysis.sample()?, analysis.fits()?, analysis.fit(analysis.study.curves.examined)?));
    analysis.step(Step::ShowDiagnostics, inputs, |(sample, fits, examined), _| {
        let mut fits: Vec<&Fit> = fits.iter().filter_map(|(_, fit)| fit.as_deref().ok()).collect();
        let estimate = &examined.estimate;
        let mut exhibit = Exhibit::default();
        if fits.iter().all(|fit| fit.estimate.family != estimate.family) {
            fits.push(examined);
        }
        let compared = comparisons(estimate);
        let (seen, expected) = total_losses(sample, estimate);
        let gap = compared.iter().map(|claim| (claim.probability - claim.fitted_probability).abs()).fold(0.0, f64::max);
        exhibit.figure("Claims fitted", estimate.claims_fitted, examined.name());
        exhibit.figure("Largest gap", Format::Percent.of(gap), "in probability");
        exhibit.figure("Total losses seen", seen, "");
        exhibit.figure("Total losses fitted", Format::Decimals(1).of(expected), "among the same claims");
        exhibit.summary = format!(
            "A good fit keeps its points on the diagonals; {} strays from the claims by up to {} in probability. The \
             largest rates matter most for the price.",
            examined.name(),
            percent(gap)
        );
        exhibit.note(&examined.notes);
        let least = compared.first().map_or(1e-3, |claim| claim.rate.clamp(1e-5, 0.5));
        let positions: Vec<f64> = geometrically(least, 1.0 - 1e-9, 300).collect();
        let floor = 0.05 / sample.claims() as f64;
        let mut survival = Chart::new(
            "Survival",
            Axis::log("Destruction rate", Format::Percent),
            Axis::log("Share of claims above", Format::Percent),
        );
        survival.trace("Claims", ColourRole::Data, &positions, |d| sample.empirical.survival(d));
        for fit in &fits {
            survival.trace(fit.estimate.family.to_string(), ColourRole::Family(fit.estimate.family), &positions, |d| {
                Some(fit.estimate.curve.survival(d)).filter(|share| *share > floor).unwrap_or(0.0)
            });
        }
        let against = |title: &str, x: Axis, y: Axis, from: f64, point: fn(&Comparison) -> [f64; 2]| {
            Chart::new(title, x, y).with("", ColourRole::Faint, Mark::Dashes(vec![[from; 2], [1.0; 2]])).with(
                estimate.family.to_string(),
                ColourRole::Family(estimate.family),
                Mark::Points(compared.iter().map(point).collect()),
            )
        };
        exhibit.charts = vec![
            survival,
            against(
                "Quantiles",
                Axis::log("Fitted rate", Format::Percent),
                Axis::log("Observed rate", Format::Percent),
                least,
                |claim| [claim.fitted_rate, claim.rate],
            ),
            against(
                "Probabilities",
                Axis::new("Fitted probability", Format::Percent),
                Axis::new("Observed probability", Format::Percent),
                0.0,
                |claim| [claim.fitted_probability, claim.probability],
            ),
        ];
        exhibit.tables = fit_tables(sample, &fits, &RETENTIONS);
        Ok(exhibit)
    })
}

pub fn parameters(analysis: &Analysis) -> Outcome<Exhibit> {
    analysis.step(
        Step::ShowParameters,
        || Ok((analysis.sample()?, analysis.fit(analysis.study.curves.examined)?)),
        |(sample, fit), progress| {
            let surface = surface(sample, fit, progress)?;
            let colour = ColourRole::Family(fit.estimate.family);
            let mut exhibit = Exhibit::default();
            for parameter in &fit.parameters {
                exhibit.figure(
                    symbol(parameter.name),
                    Format::Number.of(parameter.value),
                    parameter
                        .standard_error
                        .map_or("no standard error".into(), |error| format!("± {}", significant(error, 2))),
                );
            }
            exhibit.figure("Log-likelihood", Format::Decimals(2).of(fit.estimate.log_likelihood()), fit.name());
            exhibit.note(&fit.notes);
            let [xs, ys] = &surface.grid;
            let draws = surface.draws.iter().copied().take(2000);
            let x = Axis::new(surface.axes[0], Format::Number);
            exhibit.charts.push(if ys.len() == 1 {
                exhibit.summary =
                    "The claims cannot rule out the values where the likelihood stays above the dashed line.".into();
                Chart::new("Likelihood", x, Axis::new("Log-likelihood, less its maximum", Format::Number))
                    .with(
                        fit.name(),
                        colour,
                        Mark::Line(xs.iter().zip(&surface.fall).map(|(x, fall)| [*x, -fall]).collect()),
                    )
                    .with("95% limit", ColourRole::Faint, Mark::Horizontal(-1.92))
                    .with("Bootstrap estimates", ColourRole::Data, Mark::Points(draws.map(|[x, _]| [x, 0.0]).collect()))
            } else {
                exhibit.summary = "Along a ridge, quite different parameters give nearly the same curve. Judge a fit \
                                   by its band, not by its parameters."
                    .into();
                let half = |side: &[f64]| (side[side.len() - 1] - side[0]) / (2 * side.len() - 2) as f64;
                let mut chart = Chart::new("Likelihood surface", x, Axis::new(surface.axes[1], Format::Number));
                // With two parameters, a fall of −ln(1 − level) bounds the region of that level.
                let regions = [(0.5, 255), (0.8, 190), (0.95, 125), (0.99, 60)];
                let region_of = |fall: f64| regions.iter().position(|(level, _)| fall <= -f64::ln_1p(-level));
                for (index, (level, shade)) in regions.into_iter().enumerate() {
                    let cells = ys
                        .iter()
                        .flat_map(|y| xs.iter().map(move |x| (x, y)))
                        .zip(&surface.fall)
                        .filter(|(_, fall)| region_of(**fall) == Some(index));
                    let blocks = cells.map(|((x, y), fall)| {
                        Block::new(
                            [x - half(xs), x + half(xs)],
                            [y - half(ys), y + half(ys)],
                            format!("Log-likelihood {fall:.2} below the estimate's"),
                        )
                    });
                    chart.add(
                        format!("{} region", Format::Percent.short(level)),
                        ColourRole::Shade(shade),
                        Mark::Blocks(blocks.collect()),
                    );
                }
                chart.with("Bootstrap estimates", ColourRole::Data, Mark::Points(draws.collect())).with(
                    "Estimate",
                    ColourRole::Up,
                    Mark::Points(vec![surface.estimate]),
                )
            });
            let rows = fit.parameters.iter().map(|parameter| {
                [
                    symbol(parameter.name).into(),
                    Format::Number.of(parameter.value),
                    Format::Number.of(parameter.standard_error),
                ]
            });
            exhibit.tables.push(Table::new("Parameters", ["Parameter", "Estimate", "Standard error"], rows));
            Ok(exhibit)
        },
    )
}
