//! The tariff: models recovered from simulated policies, and what goes wrong in real ones.

use crate::support::*;
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::{Role, TableKind};
use firstloss::study::{Analysis, Immediate, Study, steps};
use firstloss::tariff::*;
use proptest::prelude::*;
use rand::RngExt;
use rand_distr::{Gamma, Poisson};
use std::collections::BTreeMap;

/// Frequency 0.6, doubled on level b and half as much again from age 40. Claims are gamma of shape 1.5, so the Tweedie
/// power is 1.4.
pub fn simulated(rows: usize, seed: u64, theta: Option<f64>, zeros: [f64; 2]) -> String {
    let mut random = stream(seed, 0);
    let row = |_| {
        let (level, zone, age, exposure) = (
            random.random_range(0..2),
            random.random_range(0..2),
            random.random_range(20..70),
            random.random_range(0.5..1.0),
        );
        let mixing = theta.map_or(1.0, |theta| random.sample(Gamma::new(theta, 1.0 / theta).unwrap()));
        let mean = 0.6 * exposure * mixing * [1.0, 2.0][level] * if age >= 40 { 1.5 } else { 1.0 };
        let count: f64 = if random.random_bool(zeros[zone]) { 0.0 } else { random.sample(Poisson::new(mean).unwrap()) };
        let cost = Gamma::new(1.5 * count, 100.0).map_or(0.0, |law| random.sample(law));
        format!("{},{},{age},{exposure},{count},{cost}\n", ["a", "b"][level], ["x", "y"][zone])
    };
    "level,zone,age,exposure,count,cost\n".to_owned() + &(0..rows).map(row).collect::<String>()
}

pub fn fitted(file: impl AsRef<[u8]>, flags: &str) -> serde_json::Value {
    let folder = Folder::new();
    folder.write("p.csv", file);
    folder.json(&format!("tariff p.csv {flags}"))
}

fn ratio(found: &serde_json::Value, key: &str, factor: &str, [a, b]: [&str; 2]) -> f64 {
    number(&found[key][factor][a]) / number(&found[key][factor][b])
}

fn prepared(file: &str) -> (Policies, Factors) {
    let sources =
        PolicySources { policies: load(TableKind::Policies, file).unwrap().records, claims: None, index: None };
    let policies = Policies::of(&sources, &PolicySettings::default()).unwrap();
    let factors = Factors::of(&policies, &BTreeMap::new(), true).unwrap();
    (policies, factors)
}

#[test]
fn four_responses_give_their_two_means() {
    for family in ["poisson", "tweedie:1.5", "tweedie:1.9", "tweedie", "negative-binomial", "zip", "zinb"] {
        let found = fitted("y,f\n0,a\n1,a\n1,b\n2,b\n", &format!("--response y --factors f --family {family}"));
        near(number(&found["base"]), 0.5, 1e-5);
        near(number(&found["relativities"]["f"]["b"]), 3.0, 1e-5);
    }
}

#[test]
fn the_power_theta_and_sure_zeros_are_recovered() {
    let flags = "--exposure exposure --factors level --band age=40";
    let found = fitted(simulated(12_000, 1, None, [0.0; 2]), "--response cost --family tweedie");
    within(number(&found["power"]), 1.4, 0.04);
    let found = fitted(
        simulated(30_000, 2, None, [0.2, 0.5]),
        &format!("--response count --family zip --zero-factors zone {flags}"),
    );
    near(ratio(&found, "zero_odds", "zone", ["y", "x"]), 4.0, 0.12);
    near(ratio(&found, "relativities", "level", ["b", "a"]), 2.0, 0.04);
    let found = fitted(simulated(60_000, 3, Some(2.0), [0.3; 2]), &format!("--response count --family zinb {flags}"));
    near(number(&found["theta"]), 2.0, 0.2);
    within(number(&found["zero_weight"]), 0.3, 0.04);
}

#[test]
fn the_tweedie_likelihood_is_that_of_a_poisson_sum_of_gamma_claims() {
    use statrs::distribution::{Continuous, Discrete};
    let costs = [0.0, 0.0, 0.0, 0.4, 1.0, 2.5, 7.0];
    let found =
        fitted(format!("y\n{}", costs.map(|cost| format!("{cost}\n")).concat()), "--response y --family tweedie:1.3");
    let mean: f64 = costs.iter().sum::<f64>() / 7.0;
    let likelihood = |dispersion: f64| {
        let (count, shape) = (mean.powf(0.7) / (0.7 * dispersion), 0.7 / 0.3);
        let term = |y: f64, n: u64| {
            statrs::distribution::Poisson::new(count).unwrap().pmf(n)
                * statrs::distribution::Gamma::new(n as f64 * shape, count * shape / mean).unwrap().pdf(y)
        };
        costs
            .iter()
            .map(|y| if *y == 0.0 { -count } else { (1..40).map(|n| term(*y, n)).sum::<f64>().ln() })
            .sum::<f64>()
    };
    near(
        number(&found["log_likelihood"]),
        (500..5000).map(|step| likelihood(f64::from(step) / 1000.0)).fold(f64::MIN, f64::max),
        1e-6,
    );
    let lognormal = fitted("y\n1\n100\n", "--response y --family lognormal");
    let law = statrs::distribution::LogNormal::new(10f64.ln(), 10f64.ln()).unwrap();
    near(number(&lognormal["log_likelihood"]), law.ln_pdf(1.0) + law.ln_pdf(100.0), 1e-10);
    near(number(&lognormal["base"]), 10.0 * 10f64.ln().powi(2).exp(), 1e-10);
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_two_tweedie_forms_agree_and_the_rate_form_is_the_weighted_rate(seed in 0..1000_u64, power in 1.1..1.9) {
        let (policies, factors) = prepared(&simulated(400, seed, None, [0.0; 2]));
        for (form, exponent) in [(TweedieForm::Offset, 2.0 - power), (TweedieForm::Rate, 1.0)] {
            let spec = GlmSpec { power: Some(power), form, ..GlmSpec::new(Family::Tweedie, &factors) };
            let regressor = Regressor::new(&policies, &factors, &spec, &policies.rows[0]).unwrap();
            let rows = || regressor.rows().iter().map(|row| (policies.cost[*row as usize], policies.exposure[*row as usize]));
            let rates = Observations {
                y: rows().map(|(cost, exposure)| cost / exposure).collect(),
                weights: rows().map(|(_, exposure)| exposure.powf(exponent)).collect(),
                offsets: vec![0.0; rows().count()],
            };
            let [a, b] = [spec.observations(&policies, regressor.rows()), rates]
                .map(|seen| regressor.fit(&seen, None, &Progress::default()).unwrap());
            a.coefficients.iter().zip(&b.coefficients).for_each(|(a, b)| within(*a, *b, 1e-7));
            near(a.deviance, b.deviance, 1e-9);
        }
    }
}

#[test]
fn trees_find_the_step_and_selection_drops_the_idle_factor() {
    let file = simulated(20_000, 4, None, [0.0; 2]);
    let found = fitted(
        &file,
        "--response count --exposure exposure --factors level,zone --band age=tree --family poisson --select backward \
         --criterion bic",
    );
    near(ratio(&found, "relativities", "age", ["40+", "<40"]), 1.5, 0.05);
    assert_eq!(found["selected"], serde_json::json!(["level", "age"]));
    let found = fitted(
        &file,
        "--response cost --exposure exposure --factors level,zone --numeric age --family tweedie:1.4 --boosted \
         --leaves 4 --hold-out 50%",
    );
    assert!(number(&found["held_out_deviance"]) < number(&found["glm"]["held_out_deviance"]));
    near(ratio(&found, "relativities", "level", ["b", "a"]), 2.0, 0.15);
    assert!(number(&found["importance"]["zone"]) < 0.05 && number(&found["trees"]) < 200.0);
}

#[test]
fn boosting_is_the_same_on_any_number_of_threads() {
    let (policies, factors) = prepared(&simulated(60_000, 5, None, [0.0; 2]));
    let on = |threads: usize| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let (spec, progress) = (GlmSpec::new(Family::Poisson, &factors), Progress::default());
            let boosted = Boosted::fit(
                &policies,
                &factors,
                &spec,
                &BoostingSettings { trees: 5, ..Default::default() },
                &progress,
            )
            .unwrap();
            (boosted.learning, Glm::fit(&policies, &factors, &spec, &policies.rows[0], &progress).unwrap().coefficients)
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn awkward_rows_and_levels_are_handled_and_named() {
    let folder = Folder::new();
    folder.write("p.csv", "y,e,f,same\n10,2,a,A\n30,2,a,A\n60,1,b,B\n0,1,c,A\n99,0,a,A\n7,1,,A\n");
    folder.write("new.csv", "f,same\nb,B\nzz,A\n");
    let found = folder.json(
        "tariff p.csv --response y --exposure e --factors f,same --family tweedie:1.5 --form rate --score new.csv",
    );
    says(
        &found["notes"],
        &[
            "1 row with a claim but zero exposure",
            "line 6, costing 99",
            "\\\"c\\\" has no claim",
            "Aliased",
            "same \\\"B\\\"",
            "unseen in training",
            "zz",
        ],
    );
    numbers(&found["pure_premiums"])
        .iter()
        .zip([60.0, 10.0].map(|rate| rate * number(&found["balance"])))
        .for_each(|(found, expected)| near(*found, expected, 1e-8));
    near(number(&found["relativities"]["f"]["Missing"]), 0.7, 1e-8);
    let classes =
        fitted("n,class,exposure\n1,1.1,2\n4,1.10,2\n0.5,2,2\n", "--response n --factors class --family poisson");
    near(ratio(&classes, "relativities", "class", ["1.10", "1.1"]), 4.0, 1e-8);
    says(&classes["notes"], &["not a whole count", "taken as each row's policy years"]);
    let uneven = fitted("n,cost\n1,0\n0,100\n2,500\n0,0\n", "--response cost --count n --family gamma --times poisson");
    near(number(&uneven["base"]), 600.0 / 4.0, 1e-8);
    let diverging = fitted("y,x\n0,1\n0,2\n0,3\n0,4\n5,5\n", "--response y --numeric x --family poisson");
    assert_eq!(diverging["converged"], false);
    says(&diverging["notes"], &["diverges"]);
    folder.refuses(
        "tariff p.csv --response y --numeric f --family poisson",
        1,
        &["p.csv, line 2, column \"f\"", "not a number"],
    );
    folder.refuses("tariff p.csv --response y --factors g --family poisson", 1, &["no column \"g\""]);
    folder.refuses("tariff p.csv --response y --family tweedie:2.5", 2, &["between 1 and 2"]);
}

#[test]
fn claims_are_joined_restated_capped_and_developed() {
    let folder = Folder::new();
    folder.write("p.csv", "policy,year\n100000,2023\n100000,2024\n");
    folder.write(
        "c.csv",
        "policy,year,report_year,loss,status\n1e+05,2023,2023,100,\n100000,2023,2024,500,\n100000,2024,2024,200,\\
         n100000,2024,2024,900,Cancelled\n7,2024,2024,50,\n",
    );
    let found =
        folder.json("tariff p.csv --claims c.csv --family gamma --times poisson --inflation 10% --year 2024 --cap 300");
    says(&found["notes"], &["1 claim matching no policy", "1 claim cancelled"]);
    // Half of the claims emerge in the first year, so 2024 counts as half a year.
    near(number(&found["base"]), (110.0 + 550.0 + 200.0) / 1.5, 1e-8);
    near(number(&found["load"]), 860.0 / 610.0, 1e-12);
    near(
        number(&folder.json("tariff p.csv --claims c.csv --family poisson --within 1 --undeveloped")["base"]),
        1.0,
        1e-8,
    );
}

#[test]
fn ranking_and_association_match_a_small_table() {
    let found = fitted("y,f\n0,a\n1,a\n1,b\n2,b\n", "--response y --factors f --family poisson");
    // The Lorenz curve passes through (½, ¼).
    near(number(&found["gini"]), 0.25, 1e-12);
    let rows = [("a,x,0\n", 300), ("a,y,0\n", 100), ("b,x,1\n", 100), ("b,y,1\n", 300)]
        .map(|(row, times)| row.repeat(times))
        .concat();
    let sources = PolicySources {
        policies: load(TableKind::Policies, format!("f,g,count\n{rows}")).unwrap().records,
        claims: None,
        index: None,
    };
    let policies = Policies::of(&sources, &PolicySettings { held_out: 0.0, ..Default::default() }).unwrap();
    assert_eq!(Factors::of(&policies, &BTreeMap::new(), true).unwrap().used(), [1], "f gives the claims away");
    let specs = [("f".into(), FactorSpec { used: Some(true), ..Default::default() })].into();
    let found = association(&policies, &Factors::of(&policies, &specs, true).unwrap());
    near(found.cramers_v[0][1], 0.5, 1e-12);
    assert_eq!(found.correlation_ratios, [1.0, 0.5]);
}

#[test]
fn the_sample_tariff_develops_by_segment_and_feeds_exposure_rating() {
    let (mut study, runner) = (Study::sample(), Immediate::default());
    study.tariff.feeds_exposure_rating = true;
    let analysis = Analysis::new(&study, &runner);
    let (tariff, scores) = (steps::chosen_tariff(&analysis).unwrap(), steps::scores(&analysis).unwrap());
    let records = tariff.policies.records();
    let [training, held_out] = tariff.policies.rows.each_ref().map(|rows| {
        rows.iter().map(|row| records.code(Role::Policy, *row as usize)).collect::<std::collections::BTreeSet<_>>()
    });
    assert!(training.is_disjoint(&held_out));
    // The generator gives large firms five times the claims of small ones.
    let frequency = steps::tariff_of(&analysis, &[Family::Poisson], false).unwrap();
    let size = tariff.factors.all.iter().position(|factor| factor.name == "Size").unwrap();
    near(frequency.ratio(size, [0, 2]).value, 5.0, 0.1);
    let whole = steps::exposure_rating(&analysis).unwrap().layer("1bn xs 0".parse().unwrap()).loss;
    near(whole, scores.records.numbers(Role::ExpectedLoss).sum(), 1e-9);
}
