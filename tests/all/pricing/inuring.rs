//! Burning cost net of an inuring surplus, by hand.

use crate::support::*;
use serde_json::Value;

const TREATY: &str = "--layer '400 xs 100' --surplus '2000 xs 500'";

/// The cedant keeps 300, 400, 750 and 150 of the claims: the third risk exceeds the capacity, so half of it stays. Of
/// the profile's premium it keeps 600 + 400 / 4, or 70%.
fn account() -> Folder {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss,sum_insured\n2021,300,400\n2021,800,1000\n2022,1500,4000\n2022,150,200\n");
    folder.write("p.csv", "year,premium\n2021,1000\n2022,1500\n");
    folder.write("b.csv", "premium,sum_insured\n600,400\n400,2000\n");
    folder
}

fn priced(flags: &str) -> Value {
    account().json(&format!("price c.csv b.csv p.csv {TREATY} {flags}"))["layers"][0].take()
}

fn yearly(layer: &Value, key: &str) -> Vec<f64> {
    layer["years"].as_array().unwrap().iter().map(|year| number(&year[key])).collect()
}

#[test]
fn a_surplus_takes_its_share_of_each_claim_and_the_profiles_share_of_the_premium() {
    let layer = priced("");
    all_near(&yearly(&layer, "loss"), &[200.0 + 300.0, 400.0 + 50.0], 1e-12);
    all_near(&yearly(&layer, "premium"), &[700.0, 1050.0], 1e-12);
    near(number(&layer["methods"]["burning_cost"]["expected_loss"]), 700.0 * 950.0 / 1750.0, 1e-9);
}

#[test]
fn the_share_of_premium_kept_does_not_depend_on_the_loss_ratios() {
    let folder = account();
    folder.write("b.csv", "premium,sum_insured,loss_ratio\n600,400,30%\n400,2000,90%\n");
    let found = folder.json(&format!("price c.csv b.csv p.csv {TREATY}"));
    all_near(&yearly(&found["layers"][0], "premium"), &[700.0, 1050.0], 1e-12);
    near(number(&found["layers"][0]["methods"]["burning_cost"]["expected_loss"]), 380.0, 1e-9);
}

#[test]
fn a_quota_share_acts_after_the_surplus() {
    let layer = priced("--quota-share 50%");
    all_near(&yearly(&layer, "loss"), &[50.0 + 100.0, 275.0], 1e-12);
    all_near(&yearly(&layer, "premium"), &[350.0, 525.0], 1e-12);
}

#[test]
fn the_surplus_acts_on_restated_sums_insured() {
    let folder = account();
    folder.write("i.csv", "year,index\n2021,100\n2022,200\n");
    let found = folder.json(&format!("price c.csv b.csv p.csv --index i.csv --year 2022 {TREATY}"));
    // The claims of 2021 become 600 on 800 and 1,600 on 2,000, of which 375 and 400 stay.
    all_near(&yearly(&found["layers"][0], "loss"), &[275.0 + 300.0, 450.0], 1e-12);
    all_near(&yearly(&found["layers"][0], "premium"), &[1400.0, 1050.0], 1e-12);
}

#[test]
fn a_surplus_needs_sums_insured_and_a_profile() {
    let folder = account();
    folder.refuses(&format!("burn c.csv --premiums p.csv {TREATY}"), 1, &["needs a gross risk profile"]);
    folder.write("c.csv", "year,loss,sum_insured\n2021,300,400\n2021,800,\n");
    folder.refuses(&format!("aggregate --claims c.csv {TREATY}"), 1, &["line 3", "needs each claim's sum insured"]);
}
