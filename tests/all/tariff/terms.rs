//! Interactions, penalties, occurrence and the sure zeros, against statsmodels 0.14 and glum 3.

use crate::support::*;
use crate::tariff::checks::{POLICIES, study};
use crate::tariff::models::fitted;
use firstloss::exhibits::tariff;
use firstloss::numerics::random::stream;
use firstloss::study::{Analysis, Immediate, TariffModel};
use firstloss::tariff::{Family, ResidualKind};
use rand::RngExt;
use rand_distr::{Normal, Poisson};
use serde_json::Value;

const COUNTS: &str = "--response count --exposure exposure --family poisson";

fn of_levels<const N: usize>(found: &Value, key: &str, factor: &str, levels: [&str; N]) -> [f64; N] {
    levels.map(|level| number(&found[key][factor][level]))
}

#[test]
fn an_interaction_has_treatment_contrasts_and_shields_its_factors_from_tests() {
    let found = fitted(POLICIES, &format!("{COUNTS} --interaction zone:trade --tests --select backward"));
    let pairs = ["north × shop", "west × shop"];
    all_near(&of_levels(&found, "relativities", "zone × trade", pairs), &[1.5993336, 0.8862974], 1e-6);
    all_near(&of_levels(&found, "standard_errors", "zone × trade", pairs), &[0.6965049, 0.7826238], 1e-6);
    near(number(&found["aic"]), 102.454143, 1e-7);
    assert_eq!(found["tests"].as_object().unwrap().len(), 1);
    assert_eq!(found["tests"]["zone × trade"]["freedom"], 2);
    near(number(&found["tests"]["zone × trade"]["statistic"]), 0.8917976, 1e-6);
    says(&found["selected"], &["trade"]);
    assert!(!found["selected"].to_string().contains('×'));
}

#[test]
fn other_policies_are_priced_with_the_interaction() {
    let folder = Folder::new();
    folder.write("p.csv", "a,b,cost\nx,u,10\nx,u,30\nx,v,40\ny,u,5\ny,v,70\n");
    folder.write("new.csv", "b,a\nv,y\nu,y\nv,x\n");
    let found = folder.json("tariff p.csv --response cost --interaction a:b --family tweedie:1.5 --score new.csv");
    all_near(&numbers(&found["pure_premiums"]), &[70.0, 5.0, 40.0], 1e-7);
    folder.refuses("tariff p.csv --response cost --interaction a:a --family gamma", 1, &["two different factors"]);
}

/// glum's `alpha` is the penalty over the 24 rows, and its `P2` the matrix S.
#[test]
fn a_ridge_and_a_smooth_curve_agree_with_glum() {
    let found = fitted(POLICIES, &format!("{COUNTS} --factors trade --shrink zone=5"));
    all_near(&of_levels(&found, "relativities", "zone", ["north", "west"]), &[1.7682526, 1.4497805], 1e-6);
    near(number(&found["relativities"]["trade"]["shop"]), 0.3619184, 1e-6);
    let found = fitted(POLICIES, &format!("{COUNTS} --smooth year=20"));
    let years =
        of_levels(&found, "relativities", "year", ["<2.022k", "2.022k to <2.023k", "2.023k to <2.024k", "2.024k+"]);
    all_near(&years.map(|year| year / years[0]), &[1.0, 1.3731645, 1.8962845, 2.3071495], 1e-6);
    near(number(&found["penalties"]["year"]["freedom"]), 1.3830759, 1e-5);
}

#[test]
fn a_plain_factor_keeps_its_degrees_of_freedom_beside_a_shrunk_one() {
    let found = fitted(POLICIES, &format!("{COUNTS} --factors trade,year --shrink zone=20 --tests"));
    assert_eq!(["trade", "year"].map(|factor| number(&found["tests"][factor]["freedom"])), [1.0, 3.0]);
}

#[test]
fn a_band_that_is_merged_stays_merged_in_an_interaction() {
    let folder = Folder::new();
    folder.write("p.csv", "zone,age,cost\nA,20,10\nA,20,10\nA,20,10\nA,40,40\nA,60,0\nB,20,30\nB,40,200\nB,60,0\n");
    folder.write("new.csv", "zone,age\nA,40\nA,60\nB,40\nB,60\n");
    let model = "--response cost --family tweedie:1.5 --band age=30,50 --interaction zone:age";
    let found = folder.json(&format!("tariff p.csv {model} --score new.csv"));
    all_near(&numbers(&found["pure_premiums"]), &[20.0, 20.0, 100.0, 100.0], 1e-6);
}

/// With a standard deviation of 0.3 between 200 zones, the ridge is 1 / 0.3².
#[test]
fn the_penalties_are_estimated_from_the_claims() {
    let mut random = stream(8, 0);
    let zones: Vec<f64> = (0..200).map(|_| random.sample(Normal::new(0.0, 0.3).unwrap())).collect();
    let of_age = |age: f64| ((age - 45.0) / 25.0).powi(2);
    let row = |row: usize| {
        let age = f64::from(random.random_range(20..70));
        let count: f64 = random.sample(Poisson::new(0.3 * (zones[row % 200] + of_age(age)).exp()).unwrap());
        format!("z{},{age},{count}\n", row % 200)
    };
    let file = "zone,age,n\n".to_owned() + &(0..12_000).map(row).collect::<String>();
    let found = fitted(file, "--response n --family poisson --shrink zone --smooth age");
    near(number(&found["penalties"]["zone"]["weight"]), 1.0 / 0.09, 0.25);
    assert!((2.0..10.0).contains(&number(&found["penalties"]["age"]["freedom"])));
    let [young, middle, old] = of_levels(&found, "relativities", "age", ["22 to <23", "45 to <46", "60 to <61"]);
    all_near(&[young / middle, old / middle], &[of_age(22.0).exp(), of_age(60.0).exp()], 0.1);
}

#[test]
fn occurrence_is_a_logistic_regression_with_the_exposure_as_offset() {
    let rows = POLICIES
        .lines()
        .skip(1)
        .map(|row| format!("{row},{}\n", u8::from(row.split(',').nth(4).unwrap().parse::<u8>().unwrap() > 2)));
    let file = "year,zone,trade,exposure,count,cost,hit\n".to_owned() + &rows.collect::<String>();
    let found = fitted(file, "--response hit --exposure exposure --factors zone,trade --family logistic --tests");
    all_near(&["base", "deviance", "aic"].map(|key| number(&found[key])), &[1.1237589, 20.0940168, 28.0940168], 1e-6);
    all_near(&of_levels(&found, "relativities", "zone", ["north", "west"]), &[0.551296, 0.0850335], 1e-5);
    near(number(&found["standard_errors"]["trade"]["shop"]), 1.3451091, 1e-5);
    near(number(&found["tests"]["trade"]["statistic"]), 8.5927934, 1e-6);
}

fn many_zeros() -> String {
    let zones = [("a", [60, 20, 12, 6, 2]), ("b", [85, 5, 6, 3, 1])];
    let rows = zones.iter().flat_map(|(zone, rows)| {
        rows.iter().zip(0..).map(move |(rows, count)| format!("{zone},{count}\n").repeat(*rows))
    });
    "zone,count\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn the_sure_zeros_have_errors_and_a_test() {
    let found = fitted(many_zeros(), "--response count --family zip --zero-factors zone --tests");
    near(number(&found["zero_odds"]["zone"]["b"]), 4.6320796, 1e-5);
    near(number(&found["zero_standard_errors"]["zone"]["b"]), 0.4050738, 1e-5);
    near(number(&found["zero_tests"]["zone"]["statistic"]), 16.123360, 1e-6);
}

#[test]
fn every_pair_of_count_models_gets_vuongs_test() {
    let study = study(&many_zeros(), &[], TariffModel::Count);
    let exhibit = tariff::models(&Analysis::new(&study, &Immediate::default())).unwrap();
    let tests = table(&exhibit, "Vuong's tests");
    all_near(&numbers_in(tests, 0)[..2], &[-3.556328, -3.560242], 1e-5);
    all_near(&numbers_in(tests, 2)[..2], &[3.560242, 2.097231], 1e-5);
}

#[test]
fn box_plots_hold_the_residuals_of_each_level() {
    let mut study = study(POLICIES, &["zone", "trade"], TariffModel::Product);
    study.tariff.cost_family = Family::Gamma;
    let runner = Immediate::default();
    for (kind, model, expected) in [
        (ResidualKind::Deviance, 0, [0.0264720, -1.5153269, -0.8006683, 0.1365945, 0.593245, 1.5823487]),
        (ResidualKind::Pearson, 0, [0.1309114, -1.3332525, -0.7336201, 0.1383442, 0.6771969, 1.7697997]),
        (ResidualKind::Deviance, 1, [-0.2822499, -1.2411144, -0.7784758, -0.4237688, 0.1827577, 1.2069177]),
    ] {
        let exhibit = tariff::residuals_by_factor(&Analysis::new(&study, &runner), "zone", kind).unwrap();
        let boxes = &exhibit.tables[model];
        all_near(&numbers_in(boxes, row_of(boxes, "north"))[1..], &expected, 1e-4);
    }
}

#[test]
fn the_costs_are_summed_up_by_their_quantiles() {
    let study = study(POLICIES, &[], TariffModel::MeanCost);
    let exhibit = tariff::costs(&Analysis::new(&study, &Immediate::default())).unwrap();
    all_near(&figures(&exhibit), &[75.319405, 72.375, 0.5083031, 146.25], 1e-6);
    all_near(&numbers_in(&exhibit.tables[0], row_of(&exhibit.tables[0], "90%")), &[131.513333, 0.01762937], 1e-6);
}
