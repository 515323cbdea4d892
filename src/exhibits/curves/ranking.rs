//! The recommendation, and the candidates that it was chosen from.

use crate::curves::{ExposureCurve, nearest_swiss_re};
use crate::exhibits::{Cell, Exhibit, Format, Table, worded};
use crate::fitting::{Recommendation, Sample};
use crate::study::{Analysis, Outcome, Step, steps};

/// The retentions above which the table compares the candidates.
const COVERS: [f64; 3] = [0.05, 0.1, 0.25];

/// For a memo, which leaves the other diagnostics out.
pub fn ranking(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::sample(analysis)?, steps::recommendation(analysis, None)?));
    worded(analysis, Step::quick("Listing the ranking"), inputs, |(sample, recommendation)| {
        let tables = vec![ranking_table(sample, recommendation)];
        Ok(Exhibit { summary: recommendation.reason.clone(), tables, ..Exhibit::default() })
    })
}

pub(super) fn ranking_table(sample: &Sample, recommendation: &Recommendation) -> Table {
    let ranking = &recommendation.ranking;
    let row = |lead: [Cell; 4], curve: &dyn ExposureCurve| {
        [
            &lead[..],
            &COVERS.map(|d| Format::Percent.of(curve.share_above(d))),
            &[Format::Decimals(2).of(nearest_swiss_re(curve))],
        ]
        .concat()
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
        [
            "Curve",
            "Claims",
            "Held-out error",
            "Gap to the claims",
            "Loss above 5%",
            "Loss above 10%",
            "Loss above 25%",
            "Nearest c",
        ],
        std::iter::once(observed).chain(rows),
    )
}
