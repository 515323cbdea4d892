//! The market curve: by hand, and from generated markets with a known curve.

#[path = "../../../examples/sample_data/market.rs"]
mod generator;

use crate::support::*;
use firstloss::choice::Choice;
use firstloss::curves::{ExposureCurve, Mbbefd};
use firstloss::import::Source;
use firstloss::market::*;
use firstloss::numerics::Span;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, TableSlot, steps};
use std::sync::Arc;

fn generated(seed: u64, cedants: usize, curve: Mbbefd) -> Study {
    let files = generator::generate(&generator::Design {
        seed,
        cedants,
        bands: 10,
        classes: &[("Fire", curve)],
        flawed: false,
    })
    .unwrap();
    let mut study = Study::of_first_release();
    for ((kind, text), id) in
        [TableKind::Claims, TableKind::Premiums, TableKind::Profile, TableKind::Index].into_iter().zip(files).zip(1..)
    {
        study.put_source(TableSlot::Market(kind, id), Source::from_bytes("market.csv", text));
    }
    study.money.rates = generator::CURRENCIES.map(|(code, rate, _)| (code.into(), rate)).into();
    (study.market.calibration.loss_ratio, study.market.calibration.other_loss_ratios, study.market.resamples) =
        (generator::LOSS_RATIO, Vec::new(), 100);
    (study.market.retentions.from, study.market.retentions.step) = (750e3, 250e3);
    study
}

fn calibrated(study: &Study) -> Arc<Calibration> {
    steps::calibration(&Analysis::new(study, &Immediate::default())).unwrap().0
}

fn truth() -> Mbbefd {
    Mbbefd::swiss_re(4.3).unwrap()
}

#[test]
fn a_known_curve_is_recovered_within_its_band() {
    let covered = (0..20).filter(|seed| {
        let Span { low, high } =
            steps::market_band(&Analysis::new(&generated(*seed, 36, truth()), &Immediate::default())).unwrap().of_c();
        assert!(high - low < 1.0, "{low} to {high}");
        (low..=high).contains(&4.3)
    });
    assert!(covered.count() >= 17);
}

#[test]
fn admitting_everyone_biases_the_curve() {
    let mut study = generated(1, 200, truth());
    for misfit in Misfit::ALL {
        study.market.calibration.misfit = *misfit;
        within(calibrated(&study).best.c, 4.3, 0.1);
    }
    study.market.calibration.misfit = Misfit::Squared;
    study.market.retentions.admission = Admission::Everyone;
    assert!(calibrated(&study).best.c > 4.42, "{}", calibrated(&study).best.c);
}

#[test]
fn two_parameters_need_much_data() {
    let other = Mbbefd::new(0.07, 650.0).unwrap();
    let mut rich = generated(2, 400, other);
    (rich.market.calibration.family, rich.market.retentions.to) = (MarketFamily::Mbbefd, 30e6);
    let found = calibrated(&rich);
    assert!(!found.is_weakly_determined() && found.best.two.rmse < found.best.one.rmse);
    for d in [0.05, 0.2, 0.5] {
        within(found.fit().curve.retained_share(d), other.retained_share(d), 0.015);
    }
    for seed in 0..10 {
        let mut thin = generated(seed, 1, truth());
        thin.market.calibration.family = MarketFamily::Mbbefd;
        let found = calibrated(&thin);
        assert!((1e-4..1e3).contains(&found.fit().curve.b()) && found.fit().curve.g() < 1e5, "{}", found.fit().spec);
        says(found.notes.text(), &["weakly determined"]);
    }
}

const CALL: &str = "market --claims c.csv --premiums p.csv --profiles b.csv --index i.csv --year 2022 --from 200 --to \
                    400 --step 100 --loss-ratio 70%";

fn by_hand() -> Folder {
    let folder = Folder::new();
    folder.write(
        "c.csv",
        "cedant,year,loss\nA,2020,100\nA,2020,225\nA,2021,200\nB,2021,240\nB,2021,400\nB,2019,900\nLost,2021,500\n",
    );
    folder.write("p.csv", "cedant,year,premium\nA,2020,500\nA,2021,800\nB,2021,2400\nQuiet,2021,900\n");
    folder.write("b.csv", "cedant,premium,sum_insured\nA,300,450\nA,100,2000\nB,2400,1000\nQuiet,900,1000\n");
    folder.write("i.csv", "year,index\n2020,100\n2021,160\n2022,200\n");
    folder
}

#[test]
fn a_small_case_matches_by_hand() {
    // A has restated claims of 200, 450 and 250 on 2,000 of premium, and enters at 200. B has 300 and 500 on 3,000, and
    // enters at 300.
    let found = by_hand().json(CALL);
    assert_eq!(
        (numbers(&found["retentions"]), numbers(&found["burning_cost"])),
        (vec![200.0, 300.0, 400.0], vec![150.0 / 2000.0, 200.0 / 5000.0, 150.0 / 5000.0])
    );
    let rates = |c: f64| {
        let curve = Mbbefd::swiss_re(c).unwrap();
        let layer = |at: f64, value: f64| curve.retained_share((at + 100.0) / value) - curve.retained_share(at / value);
        let of_a = |at: f64| 0.75 * layer(at, 450.0) + 0.25 * layer(at, 2000.0);
        [of_a(200.0), 0.4 * of_a(300.0) + 0.6 * layer(300.0, 1000.0), 0.4 * of_a(400.0) + 0.6 * layer(400.0, 1000.0)]
            .map(|rate| 0.7 * rate)
    };
    let error = |c: f64| {
        (rates(c).iter().zip([0.075, 0.04, 0.03]).map(|(rate, seen)| (rate - seen).powi(2)).sum::<f64>() / 3.0).sqrt()
    };
    let c = number(&found["parameters"]["c"]);
    numbers(&found["exposure_rate"])
        .into_iter()
        .zip(rates(c))
        .for_each(|(found, expected)| near(found, expected, 1e-12));
    near(number(&found["rmse"]), error(c), 1e-10);
    assert!(error(c) < error(c - 1e-3).min(error(c + 1e-3)));
    says(
        &found["notes"],
        &[
            "Lost is left out: it is missing from the premiums and profiles",
            "Quiet is left out: it is missing from the claims",
            "B: 1 claim in years without premium",
        ],
    );
}

#[test]
fn gaps_in_the_index_and_the_rates_are_named() {
    let folder = by_hand();
    folder.write("i.csv", "year,index\n2021,160\n2022,200\n");
    says(&folder.json(CALL)["notes"], &["A: years left out for no index in 2020"]);
    folder.write("p.csv", "cedant,year,premium,currency\nA,2021,800,EUR\nB,2021,2400,SEK\n");
    folder.refuses(CALL, 1, &["EUR and SEK"]);
    says(
        &folder.json(&format!("{CALL} --currency EUR"))["notes"],
        &["B is left out: no exchange rate from SEK to EUR"],
    );
}

#[test]
fn the_samples_flaws_are_found() {
    let mut study = Study::sample();
    let found = calibrated(&study);
    let cedants = &found.panel.market.cedants;
    near(cedants[2].gross_up, 2.0 / 1.025_f64.powi(2), 1e-3);
    assert_eq!(
        cedants
            .iter()
            .filter(|cedant| cedant.profile.eml_converted)
            .map(|cedant| cedant.name.as_str())
            .collect::<Vec<_>>(),
        ["Cedant 06"]
    );
    assert!(
        cedants[5].profile.bands.iter().all(|band| band.lower.unwrap() < band.mean && band.mean < band.upper.unwrap())
    );
    says(found.notes.text(), &["Cedant 17 is left out", "Cedant 09: its profile is too coarse"]);
    study.market.calibration.ticks.insert("Cedant 14".into(), false);
    for (class, c) in [("Commercial", 4.2), ("Industrial", 4.8)] {
        study.market.preparation.class = Some(class.into());
        within(calibrated(&study).best.c, c, 0.3);
    }
}

/// A lists 12 claims for 2021 alone, though its premiums start in 2018. B has one claim, and so may have clean years.
fn short_listing() -> Folder {
    let folder = Folder::new();
    let of_a = (0..12).map(|claim| format!("A,2021,{}\n", 200 + 50 * claim));
    folder.write("c.csv", "cedant,year,loss\nB,2020,200\n".to_owned() + &of_a.collect::<String>());
    let years = (2018..=2021).map(|year| format!("A,{year},9000\nB,{year},1000\nQuiet,{year},500\n"));
    folder.write("p.csv", "cedant,year,premium\n".to_owned() + &years.collect::<String>());
    folder.write("b.csv", "cedant,premium,sum_insured\nA,9000,2000\nB,1000,2000\nQuiet,500,2000\n");
    folder
}

const UNRESTATED: &str =
    "market --claims c.csv --premiums p.csv --profiles b.csv --from 200 --to 400 --step 100 --loss-ratio 70%";

#[test]
fn empty_years_count_only_where_they_are_credible_or_the_user_says_so() {
    let folder = short_listing();
    for (flags, premium) in
        [("", 13e3), ("--keep-empty-years A", 40e3), ("--drop-empty-years B", 10e3), ("--include Quiet", 15e3)]
    {
        near(numbers(&folder.json(&format!("{UNRESTATED} {flags}"))["burning_cost"])[0], 1050.0 / premium, 1e-12);
    }
    says(&folder.json(UNRESTATED)["notes"], &["A: 2018–2020 left out", "Quiet is left out"]);
    let quiet = folder.json(&format!("{UNRESTATED} --reporting-threshold Quiet=300"));
    all_near(&numbers(&quiet["burning_cost"])[..2], &[1050.0 / 13e3, 850.0 / 15e3], 1e-12);
}

#[test]
fn a_stray_claim_does_not_lower_a_cedants_threshold() {
    let folder = short_listing();
    let listed = (0..30).map(|rank| format!("A,2021,{:.0}\n", 300.0 * (1.0 - f64::from(rank) / 30.0).powf(-0.6)));
    folder.write("c.csv", "cedant,year,loss\nA,2021,40\nA,2021,150\n".to_owned() + &listed.collect::<String>());
    let found = folder.json(UNRESTATED);
    assert_eq!(found["cedants"][0]["enters_at"], 300.0);
    says(&found["notes"], &["complete only above 300"]);
}

#[test]
fn each_cedant_has_its_share_of_premium_and_a_burning_cost_without_it() {
    let folder = by_hand();
    let mut study = Study::of_first_release();
    let kinds = [TableKind::Claims, TableKind::Premiums, TableKind::Profile, TableKind::Index];
    for ((kind, name), id) in kinds.into_iter().zip(["c.csv", "p.csv", "b.csv", "i.csv"]).zip(1..) {
        study.put_source(TableSlot::Market(kind, id), Source::from_path(&folder.path(name)).unwrap());
    }
    study.market.retentions = Retentions { from: 200.0, to: 400.0, step: 100.0, ..Retentions::default() };
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let evidence = firstloss::exhibits::market::evidence(&analysis).unwrap();
    let shares = table(&evidence, "Share of premium");
    all_near(&numbers_in(shares, row_of(shares, "A")), &[1.0, 0.4], 1e-12);
    all_near(&numbers_in(shares, row_of(shares, "B")), &[0.6], 1e-12);
    let influences = steps::influences(&analysis).unwrap();
    let without_a = &influences.iter().find(|each| each.name == "A").unwrap().others_burning_cost;
    assert_eq!(*without_a, [[300.0, 100.0 / 3000.0], [400.0, 100.0 / 3000.0]]);
}

#[test]
fn the_index_is_checked_in_each_currency() {
    let years = || (0..6).map(|age| (2016 + age, 1.1_f64.powi(age)));
    let claims = years().map(|(year, growth)| format!("A,EUR,{year},{},100\nB,CHF,{year},500,100\n", 300.0 * growth));
    let premiums = years().map(|(year, _)| format!("A,EUR,{year},5000\nB,CHF,{year},5000\n"));
    let files = [
        (TableKind::Claims, "cedant,currency,year,loss,reporting_threshold\n".to_owned() + &claims.collect::<String>()),
        (TableKind::Premiums, "cedant,currency,year,premium\n".to_owned() + &premiums.collect::<String>()),
        (TableKind::Profile, "cedant,premium,sum_insured\nA,5000,2000\nB,5000,2000\n".into()),
    ];
    let mut study = Study::of_first_release();
    for ((kind, text), id) in files.into_iter().zip(1..) {
        study.put_source(TableSlot::Market(kind, id), Source::from_bytes("market.csv", text));
    }
    study.money.rates = [("EUR".into(), 1.0)].into();
    study.money.currency = "CHF".into();
    study.market.retentions = Retentions { from: 200.0, to: 400.0, step: 100.0, ..Retentions::default() };
    let trends = claims_trends(&calibrated(&study));
    let [_, francs, euros] = &trends[..] else { panic!("{trends:?}") };
    within(francs.yearly_change().unwrap(), 0.0, 1e-12);
    near(euros.yearly_change().unwrap(), 0.1, 1e-9);
    assert!(euros.is_beyond_chance() && !francs.is_beyond_chance());
}

/// Four c with the variance 0.06 have the jackknife's 0.135, so τ² = 4 × (0.135 − 0.01).
#[test]
fn the_prior_from_a_market_holds_its_error_and_the_spread_of_its_cedants() {
    near(MarketPrior::deviation(0.1, &[3.7, 4.0, 4.0, 4.3]), 0.51_f64.sqrt(), 1e-12);
    near(MarketPrior::deviation(0.3, &[4.0; 5]), 0.5, 1e-12);
}
