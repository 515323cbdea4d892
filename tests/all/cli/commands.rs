//! The commands, their keys and their refusals.

use crate::support::*;
use firstloss::study::Study;

#[test]
fn bad_input_exits_with_1_and_names_the_cause() {
    let folder = Folder::new();
    for (content, parts) in [
        ("", &["bad.csv is empty"][..]),
        ("name,size\nA,1\n", &["bad.csv", "loss", "--column"]),
        ("loss,sum_insured\n5,100\nabc,100\n7,100\n", &["bad.csv, line 3, column \"loss\"", "abc", "--skip-bad-rows"]),
        ("rate\n0.5\n0.01\n0.02\n0.01\n0.02\n0.3\n", &["Too few claims", "2 claims above the threshold of 3%"]),
        ("rate\n1\n1\n1\n1\n1\n1\n", &["only total losses"]),
        ("loss,sum_insured,currency\n5,100,EUR\n7,100,USD\n", &["EUR and USD", "--exchange-rate"]),
    ] {
        folder.write("bad.csv", content);
        folder.refuses("fit bad.csv --family mbbefd", 1, parts);
    }
    folder.refuses("fit claims.csv --base 1m", 1, &["--base is for a curve in money"]);
    folder.refuses("fit absent.csv", 1, &["absent.csv"]);
    folder.refuses("rate profile.csv --curve Y3 --loss-ratio 70% --layer '-4m xs 2m'", 1, &["limit", "positive"]);
    folder.refuses("rate profile.csv --curve Y3 --layer '4m xs 2m'", 1, &["loss ratio"]);
    folder.refuses("rate profile.csv --curve Y3 --loss-ratio 70 --layer '4m xs 2m'", 1, &["7,000%"]);
    folder.refuses("rate profile.csv --loss-ratio 70% --layer '4m xs 2m'", 1, &["--curve"]);
    folder.refuses(
        "burn claims.csv --premiums premiums.csv --index index.csv --year 2040 --layer '4m xs 2m'",
        1,
        &["2040"],
    );
    folder.refuses(
        "aggregate --count 5 --variance-ratio 0.5 --severity pareto:alpha=2,min=1 --layer '3 xs 1'",
        1,
        &["variance"],
    );
    folder.refuses("run claims.csv", 1, &["not a Firstloss study"]);
}

#[test]
fn a_wrong_call_exits_with_2() {
    let folder = Folder::new();
    for line in [
        "price",
        "fit",
        "fit claims.csv --family cubic",
        "burn claims.csv --layer '1m xs 1m'",
        "rate profile.csv --curve Y3 --layer wide",
    ] {
        folder.refuses(line, 2, &["error"]);
    }
}

#[test]
fn every_command_prints_a_table_and_the_keys_it_promises() {
    let folder = Folder::new();
    Study::sample().save(&folder.path("a.firstloss")).unwrap();
    for (line, keys) in [
        ("curve swissre:4 --at 0.1,0.5", "/at/1 /curve/1 /survival/1 /mean /total_loss_probability"),
        (
            "fit claims.csv --at 10% --family mbbefd",
            "/family /threshold /claims_used /claims_fitted /parameters/b /parameters/g /log_likelihood /at/0 \
             /curve/0 /standard_error/0 /lower/0 /upper/0 /empirical/0",
        ),
        ("fit claims.csv --by-class --by-size 5m", "/reason /classes/Retail/curve /size/slope /size/curve/0"),
        (
            "rate profile.csv --curve Y4 --layer '4m xs 2m' --layer '4m xs 6m' --loss-ratio 70%",
            "/subject_premium /layers/1/expected_loss /layers/1/rate /layers/1/expected_count /layers/1/pure_premium \
             /layers/1/bands/0/loss",
        ),
        (
            "burn claims.csv --premiums premiums.csv --index index.csv --year 2027 --layer '4m xs 2m'",
            "/layers/0/rate /layers/0/years/9/recovery",
        ),
        (
            "aggregate --count 5 --severity lognormal:mu=0,sigma=1 --layer '3 xs 1' --simulate 1000",
            "/expected_loss /standard_deviation /pure_premium /technical_premium /simulation/expected_loss",
        ),
        (
            "aggregate --claims claims.csv --threshold 500k --family gpd --layer '3m xs 1m'",
            "/severity/parameters/xi /claims_fitted /lower",
        ),
        (&format!("{} --minimum 60%", crate::cli::published::LEVI), "/fixed_premium /minimum_premium /maximum_premium"),
        ("read claims.csv --as claims", "/columns/loss /rows/0/date /skipped"),
        (
            "run a.firstloss",
            "/currency /pricing_curve /fits/2/curve /towers/1/layers/2/methods/burning_cost/rate \
             /towers/0/layers/0/quote/verdict",
        ),
    ] {
        let json = folder.json(line);
        for key in keys.split(' ').chain(["/notes"]) {
            assert!(json.pointer(key).is_some_and(|value| !value.is_null()), "{line} lacks {key}");
        }
        let text = String::from_utf8(folder.run(line).stdout).unwrap();
        assert!(text.lines().count() > 5 && !text.contains("NaN"), "{line}: {text}");
    }
}

#[test]
fn a_saved_fit_prices_as_the_study_does() {
    let folder = Folder::new();
    let mut study = Study::sample();
    study.curves.pricing_curve = firstloss::study::PricingCurve::Recommended;
    study.save(&folder.path("a.firstloss")).unwrap();
    let methods = &folder.json("run a.firstloss")["towers"][0]["layers"][0]["methods"];
    for (file, tolerance) in [("fit.json", 1e-10), ("fit.csv", 2e-3)] {
        folder.json(&format!("fit claims.csv --save {file}"));
        let rated =
            folder.json(&format!("rate profile.csv --curve {file} --spread --loss-ratio 65% --layer '3m xs 2m'"));
        near(number(&rated["layers"][0]["expected_loss"]), number(&methods["exposure"]["expected_loss"]), tolerance);
    }
    let burned = folder.json("burn claims.csv --premiums premiums.csv --index index.csv --layer '3m xs 2m'");
    near(number(&burned["layers"][0]["rate"]), number(&methods["burning_cost"]["rate"]), 1e-12);
}

#[test]
fn currencies_are_converted_and_filters_applied() {
    let folder = Folder::new();
    folder.write(
        "mixed.csv",
        "premium,sum_insured,currency,class\n100,1000,EUR,Fire\n100,1000,USD,Fire\n900,1000,EUR,Marine\n",
    );
    let rated = folder.json(
        "rate mixed.csv --curve Y3 --loss-ratio 1 --layer '100 xs 100' --currency EUR --exchange-rate USD=0.9 --class \
         fire",
    );
    near(number(&rated["subject_premium"]), 190.0, 1e-12);
}

#[test]
fn the_number_of_threads_changes_no_result() {
    let folder = Folder::new();
    for line in [
        "fit claims.csv --band bootstrap --resamples 50 --seed 5 --json",
        "aggregate --count 5 --severity pareto:alpha=2,min=1 --layer '3 xs 1' --simulate 5000 --json",
    ] {
        let on = |threads: &str| folder.command(line).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout;
        assert!(on("1").len() > 100);
        assert_eq!(on("1"), on("5"));
    }
}
