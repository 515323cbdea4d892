//! The curves by size, and the influence of single claims, on public claims.

use super::real_data::path;
use crate::support::*;
use firstloss::exhibits::curves::{self, CurvesInView};
use firstloss::fitting::Observation;
use firstloss::import::Source;
use firstloss::numerics::random::stream;
use firstloss::numerics::statistics::{quantile, sorted};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use rand::seq::IndexedRandom;

fn study_of(file: &str) -> Study {
    let mut study = Study::default();
    study.put_source(TableKind::Claims.into(), Source::from_path(&path("data").join(file)).unwrap());
    study
}

/// The 95% percentile interval of the claims' share of loss above a retention.
fn bootstrap_interval(claims: &[Observation], retention: f64) -> std::ops::RangeInclusive<f64> {
    let shares = sorted((0..2000).map(|index| {
        let mut random = stream(1, index);
        let rates: Vec<f64> = claims.iter().map(|_| claims.choose(&mut random).unwrap().rate).collect();
        rates.iter().map(|rate| (rate - retention).max(0.0)).sum::<f64>() / rates.iter().sum::<f64>()
    }));
    quantile(&shares, 0.025)..=quantile(&shares, 0.975)
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_curves_by_size_lie_within_the_interval_of_each_third_of_real_claims() {
    for (file, seed) in
        ["beaonre.csv", "fremarine.csv"].into_iter().flat_map(|file| (1..5).map(move |seed| (file, seed)))
    {
        let (mut study, runner) = (study_of(file), Immediate::default());
        study.curves.fit.band.seed = seed;
        let analysis = Analysis::new(&study, &runner);
        let curves = steps::size_analysis(&analysis).unwrap().fit.clone().unwrap().curves;
        let mut claims = steps::sample(&analysis).unwrap().observations.clone();
        claims.sort_by(|a, b| a.sum_insured.total_cmp(&b.sum_insured));
        for third in claims.chunks(claims.len().div_ceil(3)) {
            let middle = (third.iter().map(|claim| claim.sum_insured.ln()).sum::<f64>() / third.len() as f64).exp();
            for retention in [0.05, 0.1, 0.25] {
                let (share, interval) =
                    (curves.at(middle).unwrap().share_above(retention), bootstrap_interval(third, retention));
                assert!(
                    interval.contains(&share),
                    "{file}, seed {seed}, {middle} above {retention}: {share}, {interval:?}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs FIRSTLOSS_DATA"]
fn the_property_funds_curve_hangs_on_one_claim() {
    let study = study_of("lgpif_claims_with_coverage.csv");
    let exhibit = curves::workspace(&Analysis::new(&study, &Immediate::default()), &CurvesInView::default()).unwrap();
    within(figures(&exhibit)[1], 0.28, 0.005);
    within(numbers_in(table(&exhibit, "Influence"), 0)[3], 0.08, 0.005);
    says(exhibit.notes.text(), &["One claim takes the loss above 10%"]);
}
