//! How well a fit describes its claims, how well its parameters are known, and how it ranks among the others.

use super::add_test;
use super::likelihood::likelihood_chart;
use super::ranking::ranking_table;
use crate::curves::ExposureCurve;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::diagnostics::{Comparison, comparisons, total_losses};
use crate::fitting::{Fit, FitTest, Recommendation, Sample};
use crate::notation::symbol;
use crate::note::{Setting, cured};
use crate::numerics::elementary::geometrically;
use crate::study::steps::{self, Fits, MappedFit};
use crate::study::{Analysis, Outcome, Shared, Step};

#[derive(PartialEq)]
struct Inputs {
    sample: Shared<Sample>,
    fits: Fits,
    mapped: Shared<MappedFit>,
    test: Option<Shared<FitTest>>,
    recommendation: Option<Shared<Recommendation>>,
}

pub fn diagnostics(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            test: steps::test_of_fit(analysis).ok(),
            recommendation: steps::recommendation(analysis, None).ok(),
            sample: steps::sample(analysis)?,
            fits: steps::fits_of(analysis, &analysis.study.curves.families_drawn())?,
            mapped: steps::mapped_fit(analysis)?,
        })
    };
    worded(analysis, Step::quick("Diagnosing"), inputs, |inputs| Ok(goodness_of_fit(inputs)))
}

fn goodness_of_fit(Inputs { sample, fits, mapped, test, recommendation }: &Inputs) -> Exhibit {
    let fits: Vec<&Fit> = fits.iter().filter_map(|(_, fit)| fit.as_deref().ok()).collect();
    let examined = &mapped.fit;
    let estimate = &examined.estimate;
    let mut exhibit = Exhibit::default();
    let (seen, expected) = total_losses(sample, estimate);
    exhibit.figure("Claims fitted", estimate.claims_fitted, examined.name());
    add_test(&mut exhibit, &estimate.family.to_string(), test.as_deref());
    exhibit.figure("Total losses seen", seen, format!("{expected:.1} fitted"));
    exhibit.note(cured(&examined.notes, Setting::FIT));
    let compared = comparisons(sample, estimate).claims;
    let least = compared.first().map_or(1e-3, |claim| claim.rate.clamp(1e-5, 0.5));
    exhibit.charts =
        vec![survival_chart(sample, &fits, least), probabilities_chart(examined, &compared), likelihood_chart(mapped)];
    if let Some(recommendation) = recommendation {
        exhibit.summary.clone_from(&recommendation.reason);
        exhibit.tables.push(ranking_table(sample, recommendation));
    }
    exhibit.tables.push(parameters_table(examined));
    exhibit
}

fn probabilities_chart(fit: &Fit, compared: &[Comparison]) -> Chart {
    let [x, y] = ["Fitted probability", "Observed probability"].map(|title| Axis::new(title, Format::Percent));
    let points = compared.iter().map(|claim| [claim.fitted_probability, claim.probability]).collect();
    let family = fit.estimate.family;
    Chart::new("Probabilities", x, y).with_diagonal([0.0, 1.0]).with(
        family.to_string(),
        ColourRole::Family(family),
        Mark::Points(points),
    )
}

fn parameters_table(fit: &Fit) -> Table {
    let rows = fit.parameters.iter().map(|parameter| {
        [
            symbol(parameter.name).into(),
            Format::Number.of(parameter.value),
            Format::Number.of(parameter.standard_error),
            Format::Decimals(3).of(fit.correlation),
        ]
    });
    Table::new("Parameters", ["Parameter", "Estimate", "Standard error", "Correlation"], rows).trimmed()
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
