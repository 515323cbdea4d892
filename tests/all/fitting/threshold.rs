//! The reporting threshold: where it comes from, and what it does to fits.

use crate::support::renewal::{self, LOSSES, listing};
use crate::support::*;
use firstloss::curves::Mbbefd;
use firstloss::numerics::random::stream;
use firstloss::pricing::Approach;
use firstloss::records::{ReportingThreshold, TableKind, ThresholdOrigin, ThresholdSettings};
use proptest::prelude::*;
use rand::RngExt;

fn threshold(claims: &str, settings: &ThresholdSettings) -> ReportingThreshold {
    ReportingThreshold::of(&load(TableKind::Claims, claims).unwrap().records, settings).unwrap()
}

/// The first claims above 500k on Swiss Re's c = 4, from risks of 1m to 20m.
fn large_losses(count: usize, seed: u64) -> String {
    let rates = draw(&Mbbefd::swiss_re(4.0).unwrap(), 100 * count, seed);
    let mut random = stream(seed, 1);
    let claims = rates.into_iter().map(|rate| (rate, (1e6 * 20f64.powf(random.random())).round()));
    let listed = claims.filter(|(rate, value)| rate * value > 500e3).take(count);
    let rows: String = listed.map(|(rate, value)| format!("{:.0},{value}\n", rate * value)).collect();
    format!("loss,sum_insured\n{rows}")
}

#[test]
fn a_typed_threshold_beats_a_column_and_that_beats_inference() {
    let with_column = "year,loss,reporting_threshold\n2020,300k,250k\n2021,900k,400k\n2022,700k,400k\n";
    let read = threshold(with_column, &ThresholdSettings::default());
    assert_eq!((read.origin, read.of_year(2020), read.of_year(2023)), (ThresholdOrigin::Column, 250e3, 400e3));
    let settings = ThresholdSettings { amount: Some(280e3), by_year: [(2022, 600e3)].into(), ..Default::default() };
    let typed = threshold(with_column, &settings);
    assert_eq!((typed.origin, typed.of_year(2021), typed.of_year(2022)), (ThresholdOrigin::Typed, 280e3, 600e3));
}

#[test]
fn claims_settled_below_the_threshold_do_not_lower_it() {
    for strays in [&[][..], &[40, 130, 310]] {
        let inferred = threshold(&listing(&[strays, &LOSSES].concat()), &ThresholdSettings::default());
        assert_eq!((inferred.origin, inferred.highest()), (ThresholdOrigin::Inferred, 500e3));
    }
}

#[test]
fn fit_warns_of_a_listing_and_finds_the_true_curve_above_its_threshold() {
    let folder = Folder::new();
    folder.write("large.csv", large_losses(400, 1));
    let as_complete = folder.json("fit large.csv --family swissre --threshold 0");
    says(&as_complete["notes"], &["--reporting-threshold"]);
    assert!(as_complete["reporting_threshold"].is_null() && number(&as_complete["parameters"]["c"]) < 2.5);
    for flag in ["500k", "auto"] {
        let fit = folder.json(&format!("fit large.csv --family swissre --threshold 0 --reporting-threshold {flag}"));
        near(number(&fit["reporting_threshold"]), 500e3, 0.01);
        within(number(&fit["parameters"]["c"]), 4.0, 2.5 * number(&fit["parameter_errors"]["c"]));
    }
}

#[test]
fn the_curve_recommended_on_a_short_listing_does_not_collapse() {
    let folder = Folder::new();
    // Swiss Re's c = 4 puts 44.6% of the loss above 10% of the sum insured.
    for seed in 0..12 {
        folder.write("large.csv", large_losses(30, seed));
        let fit = folder.json("fit large.csv --family best --reporting-threshold 500k --at 0.1");
        let above = 1.0 - number(&fit["curve"][0]);
        assert!((0.1..0.9).contains(&above), "{seed}: {fit}");
    }
}

#[test]
fn strays_change_no_method_of_a_new_study() {
    let [clean, with_strays] = [&[][..], &[40, 130, 310]].map(|strays| {
        let mut study = renewal::study_of(&[&LOSSES, strays].concat());
        study.pricing.experience.reporting_threshold = None;
        study.pricing.frequency.threshold = Some(500e3);
        renewal::priced(&study)
    });
    for approach in [Approach::Updated, Approach::BurningCost, Approach::FrequencySeverity] {
        let [found, expected] = [&with_strays, &clean].map(|tower| tower.layers[1].expected_loss(approach).unwrap());
        // The update weighs every threshold, and the strays move those weights a little.
        near(found, expected, if approach == Approach::Updated { 0.02 } else { 1e-9 });
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_complete_file_is_not_taken_for_a_listing(seed in 0..1000_u64, c in 2.5..5.0) {
        let rates = draw(&Mbbefd::swiss_re(c).unwrap(), 300, seed);
        let claims = format!("loss\n{}", rates.iter().map(|rate| format!("{:.2}\n", 2e6 * rate)).collect::<String>());
        prop_assert_eq!(threshold(&claims, &ThresholdSettings::default()).origin, ThresholdOrigin::Absent);
    }

    #[test]
    fn the_threshold_of_a_long_listing_is_found(seed in 0..1000_u64) {
        near(threshold(&large_losses(80, seed), &ThresholdSettings::default()).highest(), 500e3, 0.15);
    }
}
