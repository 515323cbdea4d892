//! The house curve: what it does to an update, and how it is learnt.

use super::listing::save;
use crate::support::renewal::{self, LAYERS, costs, with};
use crate::support::*;
use firstloss::book::{learn, sample_study};
use firstloss::curves::{CurveSpec, ExposureCurve, Mbbefd};
use firstloss::exhibits;
use firstloss::pricing::{AmountFactors, Approach, ClaimModel, CurveKind, HouseCurve, Law, Updated};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, House, Immediate, Segment, Shared, Study, steps};
use proptest::prelude::*;

/// A segment whose risks all follow one Swiss Re curve, and whose level has this mean and variance in its logarithm.
fn known_segment(c: f64, ln_level: f64, variance: f64, factors: Vec<f64>) -> Segment {
    let variances = [1e-6, 1e-8, 1e-4, variance];
    let law = Law {
        mean: [c - 3.0, -0.25, 0.0, ln_level],
        covariance: std::array::from_fn(|row| std::array::from_fn(|column| f64::from(row == column) * variances[row])),
    };
    Segment {
        name: String::new(),
        kind: CurveKind::Property,
        currency: String::new(),
        typical_size: 5e6,
        threshold: 5e5,
        curve: HouseCurve { accounts: 30, law, by_amount: AmountFactors { first_octave: 19, factors } },
        folds: Vec::new(),
        score: Vec::new(),
    }
}

fn in_segment(study: &Study, segment: Segment) -> Study {
    study.adopting(&House { segments: vec![segment.into()], ..House::default() })
}

fn updated(study: &Study) -> Shared<Updated> {
    steps::updated_exposure(&Analysis::new(study, &Immediate::default())).unwrap()
}

#[test]
fn a_house_that_knows_the_curve_gives_exposure_rating_on_it_whatever_the_starting_curve() {
    let mut on_four = renewal::study();
    on_four.curves.own = CurveSpec::swiss_re(4.0);
    let by_exposure = renewal::priced(&on_four);
    for own_c in [2.0, 3.0] {
        let mut study = in_segment(&renewal::study(), known_segment(4.0, 0.8_f64.ln(), 1e-4, vec![1.5]));
        study.curves.own = CurveSpec::swiss_re(own_c);
        let runner = Immediate::default();
        let exhibit = exhibits::pricing::updated(&Analysis::new(&study, &runner), 1).unwrap();
        near(figures(&exhibit)[2], 0.8 * 1.5 * by_exposure.layers[1].expected_loss(Approach::Exposure).unwrap(), 0.02);
        says(
            &exhibit.summary,
            &["5m xs 3m: The profile says", ", our 30 similar accounts ", ", and with its own claims "],
        );
        let row = numbers_in(table(&exhibit, "Layer by layer"), 1);
        near(row[..4].iter().sum(), row[4], 1e-9);
    }
}

/// With a known curve, the house's part is a gamma-Poisson model of the level, which its weight mixes with the usual prior.
#[test]
fn the_price_mixes_the_houses_posterior_with_the_usual_one() {
    let variance: f64 = 0.04;
    let (mean, shape) = (1.3 * (variance / 2.0).exp(), variance.recip() + 0.5);
    let usual = updated(&renewal::study());
    let taught = updated(&in_segment(&renewal::study(), known_segment(3.0, 1.3_f64.ln(), variance, Vec::new())));
    let level = (shape + 24.0) / (shape / mean + usual.claims_expected_before());
    let weight = taught.house_use().unwrap().weight;
    for (layer, alone) in LAYERS.into_iter().zip(renewal::PROFILE_ALONE) {
        near(taught.layer_loss(layer), weight * level * alone + (1.0 - weight) * usual.layer_loss(layer), 0.015);
    }
}

#[test]
fn an_account_of_another_market_is_noticed_and_priced_as_without_the_house() {
    let study = in_segment(&renewal::study(), known_segment(7.0, 0.0, 0.01, Vec::new()));
    says(updated(&study).notes.text(), &["fits its segment worse than it fits the usual prior", "less than 1%"]);
    all_near(&costs(&study), &costs(&renewal::study()), 0.01);
}

#[test]
fn the_factor_by_amount_follows_the_exchange_rate() {
    let segment = |first_octave: i16, currency: &str| {
        let mut segment = known_segment(3.0, 0.0, 0.1, vec![1.0, 1.0, 0.7, 0.4]);
        (segment.curve.by_amount.first_octave, segment.currency) = (first_octave, currency.into());
        segment
    };
    let mut study = renewal::study();
    study.money.currency = "EUR".into();
    says(updated(&in_segment(&study, segment(22, "SEK"))).notes.text(), &["not used", "in SEK, with no rate to EUR"]);
    study.money.rates.insert("SEK".into(), 0.125);
    all_near(&costs(&in_segment(&study, segment(22, "SEK"))), &costs(&in_segment(&study, segment(19, "EUR"))), 1e-9);
}

#[test]
fn the_drawn_house_curve_is_the_one_that_its_law_names() {
    let exhibit = exhibits::book::house_curve(&known_segment(4.0, 0.7_f64.ln(), 0.1, Vec::new())).unwrap();
    says(exhibit.notes.text(), &["goes with 70% of each profile's loss ratio"]);
    all_near(&figures(&exhibit), &[4.0, 1.0 - Mbbefd::swiss_re(4.0).unwrap().retained_share(0.1)], 0.01);
    let row = numbers_in(table(&exhibit, "Share of loss retained"), 4);
    all_near(&row[1..], &[Mbbefd::swiss_re(4.0).unwrap().retained_share(0.25); 3], 0.02);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn under_any_factor_the_counts_fall_and_each_price_lies_in_its_range(
        ln_factors in prop::collection::vec(-3.0..3.0_f64, 1..8), c in 1.0..6.0,
    ) {
        let factors = ln_factors.into_iter().map(f64::exp).collect();
        let found = updated(&in_segment(&renewal::study(), known_segment(c, 0.0, 0.2, factors)));
        let counts: Vec<f64> = (1..400).map(|step| found.count_above(f64::from(step) * 5e4)).collect();
        prop_assert!(counts.is_sorted_by(|a, b| *a >= b * (1.0 - 1e-12)));
        prop_assert!(LAYERS.iter().all(|layer| found.range(*layer, 0.95).contains(found.layer_loss(*layer))));
    }
}

/// The sample's industrial accounts, whose true c is about 4.1 at 5m.
fn industrial(count: usize) -> Vec<Study> {
    let numbers = (0..).filter(|number| number % 5 < 3).take(count);
    numbers.map(|number| sample_study(number, format!("Cedant Number{number}")).unwrap()).collect()
}

fn taught_by(studies: &[Study]) -> House {
    let folder = Folder::new();
    studies.iter().enumerate().for_each(|(name, study)| save(&folder, &name.to_string(), study));
    let learnt = learn(&folder.path("book"), &House::default(), &Progress::default()).unwrap();
    House { segments: learnt.segments, ..House::default() }
}

#[test]
fn a_cedant_counts_once_and_never_in_its_own_prior() {
    let mut studies = industrial(5);
    let mut earlier = studies.pop().unwrap();
    earlier.deal.cedant = studies[0].deal.cedant.to_uppercase() + ".";
    earlier.pricing.experience.pricing_year = Some(2026);
    let (with_it, without_it) = (taught_by(&[&studies[..], &[earlier.clone()]].concat()), taught_by(&studies[1..]));
    assert_eq!(with_it.segments[0].curve.accounts, 4);
    let mut unnamed = studies[0].clone();
    unnamed.deal.cedant.clear();
    let mut next_year = with(studies[0].clone(), TableKind::Claims, &renewal::listing(&renewal::LOSSES));
    next_year.pricing.experience.reporting_threshold = Some(5e5);
    for own in [&studies[0], &earlier, &unnamed, &next_year] {
        all_near(&costs(&own.adopting(&with_it)), &costs(&own.adopting(&without_it)), 1e-9);
    }
    next_year.deal.cedant = "A stranger".into();
    assert_eq!(updated(&next_year.adopting(&with_it)).house_use().unwrap().accounts, 4);
    assert_eq!(costs(&studies[0].adopting(&taught_by(&studies[..1]))), costs(&studies[0].adopting(&House::default())));

    let study = studies[0].adopting(&with_it);
    let copy = steps::copy_to_share(&Analysis::new(&study, &Immediate::default()), false).unwrap();
    assert!(copy.house.segments[0].folds.is_empty());
}

#[test]
fn one_account_with_a_wrong_loss_ratio_does_not_bend_the_curve() {
    let mut studies = industrial(9);
    let law = |house: House| house.segments[0].curve.law;
    let clean = law(taught_by(&studies[1..]));
    studies[0].pricing.portfolio.set_loss_ratio(0.0065);
    let bent = law(taught_by(&studies));
    (0..4).for_each(|unknown| within(bent.mean[unknown], clean.mean[unknown], 0.3 * clean.deviations()[unknown]));
    all_near(&bent.deviations(), &clean.deviations(), 0.2);
}

#[test]
fn learning_keeps_the_terms_of_a_house_file_and_tells_of_no_cedant() {
    let folder = Folder::new();
    (0..5).for_each(|number| {
        save(&folder, &format!("Secret{number}"), &sample_study(number, format!("Secret {number}")).unwrap())
    });
    save(&folder, "profile", &crate::pricing::decision::straight(1e6));
    let mut house = House::default();
    house.terms.loadings.expenses = 0.07;
    house.save(&folder.path("house.json")).unwrap();
    let json = folder.json("learn book --save house.json");
    let segments = json["segments"].as_array().unwrap();
    assert_eq!(segments.iter().map(|own| number(&own["accounts"])).collect::<Vec<_>>(), [3.0, 2.0]);
    assert!(number(&segments[0]["c"]) > number(&segments[1]["c"]), "commercial risks are the heavier");
    says(&json["notes"], &["profile.firstloss is passed over"]);
    let text = std::fs::read_to_string(folder.path("house.json")).unwrap();
    assert!(text.contains("\"expenses\": 0.07") && !text.to_lowercase().contains("secret"));
    let listing =
        String::from_utf8(folder.study("book/Secret0.firstloss").sources[&TableKind::Claims].bytes.to_vec()).unwrap();
    let numbers: Vec<&str> = text.split(|letter: char| !letter.is_ascii_digit()).collect();
    assert!(listing.lines().skip(1).all(|row| !numbers.contains(&row.split(',').nth(1).unwrap())));
    folder.refuses("learn book --save book/Secret0.firstloss", 1, &["not a house file"]);
    says(
        &folder.json("price profile.csv --segment Hull --house house.json")["notes"],
        &["no curve for the segment Hull"],
    );
}

/// The last three years have claims of 1.9m, 2.2m and 2.6m in the first layer. The first seven years are also priced as a
/// study of their own.
#[test]
fn the_score_holds_the_last_three_years_against_a_price_that_has_not_seen_them() {
    let named = |name: &str| {
        let mut study = renewal::study();
        study.deal.cedant = name.into();
        study
    };
    let score = taught_by(&[named("One"), named("Two")]).segments[0].score[0].clone();
    let rows = renewal::listing(&renewal::LOSSES);
    let is_early = |row: &&str| !["2023", "2024", "2025"].iter().any(|year| row.starts_with(year));
    let early = |text: &str| text.lines().filter(is_early).collect::<Vec<_>>().join("\n");
    let study = with(
        with(renewal::study(), TableKind::Claims, &early(&rows)),
        TableKind::Premiums,
        &early(&renewal::premiums()),
    );
    assert_eq!((score.layers, score.claims, score.without_house.held), (2, 6, 2));
    near(score.without_house.actual_over_expected, (0.9e6 + 1.2e6 + 1.6e6) / (3.0 * costs(&study)[0]), 0.005);
}
