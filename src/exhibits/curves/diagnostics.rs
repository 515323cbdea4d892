//! How well the fits describe their claims, and how well their parameters are known.

use super::{RETENTIONS, fit_tables};
use crate::curves::ExposureCurve;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::diagnostics::{Comparison, Surface, comparisons, total_losses};
use crate::fitting::{Fit, Sample};
use crate::notation::{percent, significant, symbol};
use crate::numerics::Xy;
use crate::numerics::elementary::geometrically;
use crate::study::steps::{self, Fits, MappedFit};
use crate::study::{Analysis, Outcome, Shared, Step};

/// Bootstrap estimates beyond this many would only hide the surface.
const MOST_DRAWS: usize = 2000;
/// Half the 95% quantile of χ² with one degree of freedom.
const FALL_AT_95: f64 = 1.92;

#[derive(PartialEq)]
struct Inputs {
    sample: Shared<Sample>,
    fits: Fits,
    examined: Shared<Fit>,
}

pub fn diagnostics(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            sample: steps::sample(analysis)?,
            fits: steps::fits(analysis)?,
            examined: steps::family_fit(analysis, analysis.study.curves.examined)?,
        })
    };
    worded(analysis, Step::quick("Diagnosing"), inputs, goodness_of_fit)
}

fn goodness_of_fit(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { sample, fits, examined } = inputs;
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

    let against = |title: &str, x: Axis, y: Axis, from: f64, point: fn(&Comparison) -> Xy| {
        Chart::new(title, x, y).with("", ColourRole::Faint, Mark::Dashes(vec![[from; 2], [1.0; 2]])).with(
            estimate.family.to_string(),
            ColourRole::Family(estimate.family),
            Mark::Points(compared.iter().map(point).collect()),
        )
    };
    exhibit.charts = vec![
        survival_chart(sample, &fits, least),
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
}

fn survival_chart(sample: &Sample, fits: &[&Fit], least: f64) -> Chart {
    let positions: Vec<f64> = geometrically(least, 1.0 - 1e-9, 300).collect();
    let floor = 0.05 / sample.claims() as f64;
    let mut survival = Chart::new(
        "Survival",
        Axis::log("Destruction rate", Format::Percent),
        Axis::log("Share of claims above", Format::Percent),
    );
    survival.trace("Claims", ColourRole::Data, &positions, |d| sample.empirical.survival(d));
    for fit in fits {
        survival.trace(fit.estimate.family.to_string(), ColourRole::Family(fit.estimate.family), &positions, |d| {
            Some(fit.estimate.curve.survival(d)).filter(|share| *share > floor).unwrap_or(0.0)
        });
    }
    survival
}

pub fn parameters(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the likelihood"),
        || steps::mapped_fit(analysis),
        |mapped| Ok(likelihood(mapped)),
    )
}

fn likelihood(MappedFit { fit, surface }: &MappedFit) -> Exhibit {
    let mut exhibit = Exhibit::default();
    for parameter in &fit.parameters {
        exhibit.figure(
            symbol(parameter.name),
            Format::Number.of(parameter.value),
            parameter.standard_error.map_or("no standard error".into(), |error| format!("± {}", significant(error, 2))),
        );
    }
    if let [first, second] = &fit.parameters[..] {
        let pair = format!("of {} and {}", symbol(first.name), symbol(second.name));
        exhibit.figure("Correlation", Format::Decimals(3).of(fit.correlation), pair);
    }
    exhibit.figure("Log-likelihood", Format::Decimals(2).of(fit.estimate.log_likelihood()), fit.name());
    exhibit.note(&fit.notes);
    if surface.grid[1].len() == 1 {
        exhibit.summary =
            "The claims cannot rule out the values where the likelihood stays above the dashed line.".into();
        exhibit.charts.push(likelihood_line(surface, fit));
    } else {
        exhibit.summary =
            "Along a ridge, quite different parameters give nearly the same curve. Judge a fit by its band, \
                           not by its parameters."
                .into();
        exhibit.charts.push(likelihood_map(surface));
    }
    let rows = fit.parameters.iter().map(|parameter| {
        [symbol(parameter.name).into(), Format::Number.of(parameter.value), Format::Number.of(parameter.standard_error)]
    });
    exhibit.tables.push(Table::new("Parameters", ["Parameter", "Estimate", "Standard error"], rows));
    exhibit
}

fn likelihood_line(surface: &Surface, fit: &Fit) -> Chart {
    let line = surface.grid[0].iter().zip(&surface.fall).map(|(x, fall)| [*x, -fall]);
    let draws = surface.draws.iter().take(MOST_DRAWS).map(|[x, _]| [*x, 0.0]);
    Chart::new(
        "Likelihood",
        Axis::new(surface.axes[0], Format::Number),
        Axis::new("Log-likelihood, less its maximum", Format::Number),
    )
    .with(fit.name(), ColourRole::Family(fit.estimate.family), Mark::Line(line.collect()))
    .with("95% limit", ColourRole::Faint, Mark::Horizontal(-FALL_AT_95))
    .with("Bootstrap estimates", ColourRole::Data, Mark::Points(draws.collect()))
}

fn likelihood_map(surface: &Surface) -> Chart {
    let [xs, ys] = &surface.grid;
    let [x, y] = surface.axes.map(|title| Axis::new(title, Format::Number));
    let half = |side: &[f64]| (side[side.len() - 1] - side[0]) / (2 * side.len() - 2) as f64;
    let mut chart = Chart::new("Likelihood surface", x, y);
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
    let draws = surface.draws.iter().copied().take(MOST_DRAWS);
    chart.with("Bootstrap estimates", ColourRole::Data, Mark::Points(draws.collect())).with(
        "Estimate",
        ColourRole::Up,
        Mark::Points(vec![surface.estimate]),
    )
}
