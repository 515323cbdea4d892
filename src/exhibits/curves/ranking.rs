//! The recommendation, and how the price follows the threshold.

use crate::curves::ExposureCurve;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::{Recommendation, Sample};
use crate::notation::typed_percent;
use crate::study::steps::{self, TELLING_RETENTION, ThresholdPath};
use crate::study::{Analysis, Outcome, Shared, Step};

/// The retentions above which the table compares the candidates.
const COVERS: [f64; 3] = [0.05, 0.1, 0.25];

#[derive(PartialEq)]
struct Inputs {
    sample: Shared<Sample>,
    recommendation: Shared<Recommendation>,
    paths: Shared<Vec<ThresholdPath>>,
}

pub fn ranking(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            sample: steps::sample(analysis)?,
            recommendation: steps::recommendation(analysis, None)?,
            paths: steps::threshold_paths(analysis)?,
        })
    };
    worded(analysis, Step::quick("Drawing the ranking"), inputs, |inputs| Ok(build(inputs)))
}

fn build(Inputs { sample, recommendation, paths }: &Inputs) -> Exhibit {
    let ranking = &recommendation.ranking;
    let mut exhibit = Exhibit::default();
    exhibit.figure("Recommended", ranking[0].name(), format!("of {} candidates", ranking.len()));
    exhibit.figure(
        "Held-out error",
        Format::Percent.of(ranking[0].scores.error()),
        "in layer prices, with the claims' own scatter",
    );
    exhibit.figure("Gap to the claims", Format::Percent.of(ranking[0].gap), "in layer prices");
    exhibit.summary.clone_from(&recommendation.reason);
    let shown = &ranking[..ranking.len().min(8)];
    let bars = shown.iter().rev().zip(0..).map(|(candidate, position)| Block {
        colour: Some(ColourRole::Family(candidate.estimate.family)),
        caption: Format::Percent.text(candidate.scores.error()),
        ..Block::row(f64::from(position), 0.0, candidate.scores.error(), candidate.name())
    });
    exhibit.charts.push(
        Chart::new(
            "The best candidates",
            Axis::new("Error on held-out claims", Format::Percent),
            Axis::named("", shown.iter().rev().map(|candidate| candidate.name())),
        )
        .with("", ColourRole::Data, Mark::Blocks(bars.collect())),
    );

    exhibit.charts.push(threshold_chart(sample, paths));
    exhibit.tables.push(ranking_table(sample, recommendation));
    exhibit
}

fn threshold_chart(sample: &Sample, paths: &[ThresholdPath]) -> Chart {
    let y =
        Axis::new(format!("Share of loss above {} of the value", typed_percent(TELLING_RETENTION)), Format::Percent);
    let mut chart = Chart::new("Price against threshold", Axis::new("Threshold", Format::Percent), y);
    for ThresholdPath { family, points } in paths {
        chart.add(family.to_string(), ColourRole::Family(*family), Mark::Line(points.clone()));
    }
    chart.with("Observed", ColourRole::Data, Mark::Horizontal(above(&*sample.empirical, TELLING_RETENTION)))
}

fn ranking_table(sample: &Sample, recommendation: &Recommendation) -> Table {
    let ranking = &recommendation.ranking;
    let row = |lead: [Cell; 4], curve: &dyn ExposureCurve| {
        [&lead[..], &COVERS.map(|d| Format::Percent.of(above(curve, d)))].concat()
    };
    let rows = ranking.iter().map(|candidate| {
        row(
            [
                candidate.name().into(),
                candidate.estimate.claims_fitted.into(),
                Format::Percent.of(candidate.scores.error()),
                Format::Percent.of(candidate.gap),
            ],
            &*candidate.estimate.curve,
        )
    });
    let observed = row(["Observed".into(), sample.claims().into(), Cell::Blank, Cell::Blank], &*sample.empirical);
    Table::new(
        "Ranking",
        ["Curve", "Claims", "Held-out error", "Gap to the claims", "Loss above 5%", "Loss above 10%", "Loss above 25%"],
        std::iter::once(observed).chain(rows),
    )
}

fn above(curve: &dyn ExposureCurve, d: f64) -> f64 {
    1.0 - curve.retained_share(d)
}
