//! What leaves a tariff: levels without a claim, the balance, and the rows and claims that count. All by hand.

use crate::support::*;
use crate::tariff::models::fitted;

#[test]
fn a_band_without_a_claim_is_merged_with_its_neighbour() {
    let file = "age,years,n\n20,1000,140\n40,300,9\n60,207,0\n";
    let found = fitted(file, "--response n --exposure years --band age=30,50 --family poisson");
    for band in ["30 to <50", "50+"] {
        near(number(&found["relativities"]["age"][band]), 9.0 / 507.0 / 0.14, 1e-8);
    }
    says(&found["notes"], &["merged with"]);
}

#[test]
fn a_band_that_no_policy_fell_into_is_priced_as_the_nearest() {
    let folder = Folder::new();
    folder.write("p.csv", "age,cost\n20,70\n20,70\n40,10\n");
    folder.write("new.csv", "age,policy\n95,A\n");
    let found = folder.json("tariff p.csv --response cost --band age=30,50 --family tweedie:1.5 --score new.csv");
    all_near(&numbers(&found["pure_premiums"]), &[10.0], 1e-8);
}

/// The mean frequency is 5%, so the zones expect 30, 15 and 5 claims, and have 40, 10 and none. Then
/// τ² = (10/3 + 5/3 + 5 − 2) / (50 − 23) and Z = 5·τ² / (5·τ² + 1) = 40/67.
#[test]
fn an_unordered_level_without_a_claim_is_shrunk_by_credibility() {
    let found = fitted(
        "zone,years,n\na,600,40\nb,300,10\nc,100,0\n",
        "--response n --exposure years --factors zone --family poisson",
    );
    let rate = 0.05 * 27.0 / 67.0;
    near(number(&found["base"]) * number(&found["relativities"]["zone"]["c"]), rate, 1e-7);
    near(number(&found["balance"]), 50.0 / (50.0 + 100.0 * rate), 1e-7);
}

/// With the offset and p = 1.5, the fitted rate is Σ cost / √e over Σ √e.
#[test]
fn the_rating_table_and_the_scores_are_balanced_and_the_fit_is_not() {
    let folder = Folder::new();
    folder.write("p.csv", "years,cost\n0.25,100\n1,0\n4,110\n");
    folder.write("new.csv", "policy\nA\n");
    let found = folder
        .json("tariff p.csv --response cost --exposure years --family tweedie:1.5 --score new.csv --save table.csv");
    near(number(&found["base"]), 255.0 / 3.5, 1e-8);
    near(number(&found["balance"]), 40.0 * 3.5 / 255.0, 1e-8);
    all_near(&[number(&found["balanced_base"]), numbers(&found["pure_premiums"])[0]], &[40.0; 2], 1e-8);
    let saved = std::fs::read_to_string(folder.path("table.csv")).unwrap();
    near(saved.lines().nth(1).unwrap().split(',').nth(2).unwrap().parse().unwrap(), 40.0, 1e-8);
    says(&found["notes"], &["predicts 182%", "0.549"]);
}

#[test]
fn boosted_and_lognormal_prices_add_up_to_the_cost() {
    let folder = Folder::new();
    let rows =
        (0..400).map(|row| format!("{},{}\n", row % 7, if row % 3 == 0 { (row % 7 + 1) * (row % 11 + 1) } else { 0 }));
    let file = "zone,cost\n".to_owned() + &rows.collect::<String>();
    let total: f64 = file.lines().filter_map(|row| row.split(',').nth(1)?.parse::<f64>().ok()).sum();
    folder.write("p.csv", file);
    let found = folder.json("tariff p.csv --response cost --factors zone --family tweedie:1.7 --boosted --cap 40 --hold-out 30% --score p.csv");
    near(numbers(&found["pure_premiums"]).iter().sum(), total, 1e-9);
    let mean_cost = fitted("y\n1\n100\n", "--response y --family lognormal");
    near(number(&mean_cost["balanced_base"]), 50.5, 1e-9);
}

#[test]
fn a_recognised_exposure_and_count_are_used_and_named() {
    let file = "Duration,ClaimNb,cost\n0.5,3,900\n1.5,1,700\n";
    let found = fitted(file, "--response cost --family tweedie:1.5 --form rate --cap 400");
    near(number(&found["base"]), 800.0, 1e-8);
    near(number(&found["load"]), 1600.0 / 1300.0, 1e-12);
    says(&found["notes"], &["Duration", "ClaimNb"]);
    let short = "Duration,n\n0.25,1\n0.25,1\n";
    for (flags, rate) in [("", 4.0), ("--exposure none", 1.0), ("--factors Duration", 1.0)] {
        near(number(&fitted(short, &format!("--response n --family poisson {flags}"))["base"]), rate, 1e-8);
    }
}

#[test]
fn fees_on_a_closed_claim_and_claims_without_exposure_count_in_the_mean_cost() {
    let folder = Folder::new();
    folder.write("p.csv", "policy,exposure\nA,1\nB,1\nC,0\n");
    folder.write("c.csv", "policy,loss,status\nA,100,Clos\nB,20,Clos sans suite\nB,70,Annulé\nC,480,Clos\n");
    let found = folder.json("tariff p.csv --claims c.csv --family gamma");
    all_near(&["base", "balanced_base"].map(|key| number(&found[key])), &[200.0; 2], 1e-8);
    near(number(&folder.json("tariff p.csv --claims c.csv --family poisson")["base"]), 1.0, 1e-8);
}

/// A policy of 2024 would report the late claim in 2026, at 150 × 1.1² against 150.
#[test]
fn claims_can_be_restated_by_their_development_year() {
    let folder = Folder::new();
    folder.write("p.csv", "policy,year\nA,2022\n");
    folder.write("c.csv", "policy,report_year,loss\nA,2022,100\nA,2024,1000\n");
    folder.write("i.csv", "year,index\n2022,100\n2023,110\n2024,150\n");
    let call = "tariff p.csv --claims c.csv --index i.csv --family gamma";
    near(number(&folder.json(call)["base"]), 1650.0 / 2.0, 1e-8);
    near(number(&folder.json(&format!("{call} --future-inflation 10%"))["base"]), (150.0 + 1210.0) / 2.0, 1e-8);
}
