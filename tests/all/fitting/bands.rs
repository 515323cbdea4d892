//! Bands and intervals cover the truth as often as they claim.

use crate::support::*;
use firstloss::curves::{ExposureCurve, Family, Mbbefd};
use firstloss::fitting::*;
use firstloss::pricing::{Bases, CurveModel, Curves, Exposure, Inuring, Portfolio, PortfolioSettings};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use rayon::prelude::*;
use std::sync::Arc;

fn truth() -> Mbbefd {
    Mbbefd::swiss_re(3.5).unwrap()
}

fn fitted(claims: &Sample, family: Family, threshold: f64, band: BandSettings) -> Fit {
    fit(claims, family, &FitSettings { threshold, band, ..FitSettings::default() }, &Progress::default()).unwrap()
}

fn holds(interval: Option<Interval>, value: f64) -> bool {
    interval.is_some_and(|interval| interval.lower <= value && value <= interval.upper)
}

/// Over seeded samples of 1,500 claims, each of the `N` statements is true 92% to 97% of the time.
#[track_caller]
fn assert_coverage<const N: usize>(samples: u64, covers: impl Fn(Sample) -> [bool; N] + Sync) {
    let outcomes: Vec<[bool; N]> =
        (0..samples).into_par_iter().map(|seed| covers(sample(&draw(&truth(), 1500, seed)))).collect();
    let shares: [f64; N] =
        std::array::from_fn(|k| outcomes.iter().filter(|outcome| outcome[k]).count() as f64 / samples as f64);
    assert!(shares.iter().all(|share| (0.92..=0.97).contains(share)), "{shares:?}");
}

#[test]
fn the_delta_band_covers_the_truth() {
    for (family, threshold) in [(Family::Mbbefd, 0.0), (Family::SwissRe, 0.0), (Family::Mbbefd, 0.03)] {
        assert_coverage(2000, |claims| {
            let found = fitted(&claims, family, threshold, BandSettings::default());
            [0.01, 0.1, 0.5].map(|d| holds(found.band(d), truth().retained_share(d)))
        });
    }
}

#[test]
fn the_empirical_band_covers_the_truth_even_with_reporting_thresholds() {
    assert_coverage(600, |claims| {
        // The last bits of a rate serve as a random draw of its entry.
        let shuffled = claims
            .observations
            .iter()
            .map(|claim| Observation { entry: [0.0, 0.002, 0.02][(claim.rate.to_bits() % 3) as usize], ..*claim })
            .filter(|claim| claim.rate > claim.entry);
        let claims = Sample::new(shuffled.collect(), Weighting::PerClaim).unwrap();
        let band = empirical_uncertainty(&claims, &BandSettings::default(), &Progress::default()).unwrap().unwrap();
        [0.05, 0.3].map(|d| holds(Some(band.band(d, claims.empirical.retained_share(d))), truth().retained_share(d)))
    });
}

#[test]
fn the_simultaneous_band_holds_everywhere_at_once() {
    assert_coverage(300, |claims| {
        let found =
            fitted(&claims, Family::Mbbefd, 0.0, BandSettings { simultaneous: true, ..BandSettings::default() });
        [[1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9]
            .iter()
            .all(|d| holds(found.band(*d), truth().retained_share(*d)))]
    });
}

#[test]
fn a_layers_interval_covers_its_true_price() {
    let profile = load(TableKind::Profile, "premium,sum_insured,deductible\n100,2000,0\n200,5000,100\n150,20000,400\n")
        .unwrap()
        .records;
    let portfolio = Arc::new(
        Portfolio::of(
            &profile,
            &PortfolioSettings::default(),
            Bases::default().netting(&profile, Inuring::default()),
            &Curves {
                named: &str::parse,
                build: &|spec| spec.build().map(CurveModel::certain),
                common: None,
                are_proposed: false,
            },
        )
        .unwrap(),
    );
    let price =
        |model: CurveModel| Exposure::new(portfolio.clone(), model).unwrap().layer("3000 xs 1000".parse().unwrap());
    let expected = price(CurveModel::certain(Arc::new(truth()))).loss;
    assert_coverage(600, |claims| {
        let found = fitted(&claims, Family::Mbbefd, 0.03, BandSettings::default());
        [holds(
            price(CurveModel::Single { curve: found.estimate.curve, uncertainty: found.uncertainty }).interval,
            expected,
        )]
    });
}

#[test]
fn the_bootstrap_agrees_with_the_delta_method() {
    let claims = sample(&draw(&truth(), 3000, 1));
    let error = |method| {
        fitted(&claims, Family::Mbbefd, 0.03, BandSettings { method, ..BandSettings::default() })
            .band(0.1)
            .unwrap()
            .standard_error
    };
    near(error(BandMethod::Bootstrap), error(BandMethod::Delta), 0.08);
}
