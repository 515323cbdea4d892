//! Past years as if today: annual terms, young years and rate changes.

use crate::support::*;

#[test]
fn annual_terms_act_on_a_year_of_todays_volume() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss\n2021,900\n2022,900\n2023,900\n");
    folder.write("p.csv", "year,premium\n2021,1000\n2022,1000\n2023,1000\n");
    let priced = folder.json("burn c.csv --premiums p.csv --subject-premium 2000 --layer '100 xs 100' --aad 100");
    // No past year passes the deductible. Today's has N ~ Poisson(2) full losses, and E(N − 1)⁺ = 1 + e⁻².
    near(number(&priced["layers"][0]["expected_loss"]), 100.0 * (1.0 + (-2f64).exp()), 1e-6);
    assert_eq!(number(&priced["layers"][0]["years"][0]["recovery"]), 0.0);
}

#[test]
fn cape_cod_gives_clarks_layer_its_rate_and_each_year_its_ultimate() {
    // The layer losses and premiums of Clark, Basics of Reinsurance Pricing (2014); the results are computed apart.
    let reported = [639_975, 119_009, 51_661, 109_505, 323_357, 214_331, 0, 400_000];
    let premiums = [1_422_554, 1_823_103, 2_054_034, 2_147_147, 2_151_541, 2_159_198, 2_167_158, 2_187_654];
    let table = |header: &str, amounts: [u32; 8]| {
        (1988..)
            .zip(amounts)
            .fold(format!("year,{header}\n"), |text, (year, amount)| format!("{text}{year},{amount}\n"))
    };
    let folder = Folder::new();
    folder.write("c.csv", table("loss", reported));
    folder.write("p.csv", table("premium", premiums));
    let shares = [1.3, 1.15, 1.05, 1.01, 1.0].map(|factor: f64| factor.recip().to_string()).join(",");
    let call = format!("c.csv --premiums p.csv --layer '1m xs 0' --development {shares}");
    near(number(&folder.json(&format!("burn {call}"))["layers"][0]["rate"]), 0.123_618_423_065_63, 1e-9);
    let layer = &folder.json(&format!("burn {call} --young-years cape-cod"))["layers"][0];
    near(number(&layer["rate"]), 0.122_220_140_359_435, 1e-9);
    let with_prior = folder.json(&format!("burn {call} --young-years bornhuetter-ferguson --prior-rate 15.37%"));
    near(number(&with_prior["layers"][0]["rate"]), 0.124_001_267_657_245, 1e-9);
    near(number(&layer["years"][6]["loss"]), 34_548.307_166_226_8, 1e-9);
    near(number(&folder.json(&format!("price {call}"))["layers"][0]["years"][7]["loss"]), 461_702.010_524_126, 1e-9);
}

fn level_premiums(folder: &Folder, flags: &str) -> Vec<f64> {
    let priced = folder.json(&format!("burn c.csv --premiums p.csv --layer '100 xs 100' {flags}"));
    priced["layers"][0]["years"].as_array().unwrap().iter().map(|year| number(&year["premium"])).collect()
}

fn with_rate_changes() -> Folder {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss\n2010,0.9\n2014,0.8\n");
    folder.write("p.csv", "year,premium\n2010,1\n2011,1\n2012,1\n2013,1\n2014,1\n");
    folder.write("r.csv", "Effective date,Rate change\n2010-07-01,5%\n2011-01-01,10%\n2012-04-01,-1%\n");
    folder
}

#[test]
fn rate_changes_give_the_published_on_level_factors() {
    let folder = with_rate_changes();
    // From the tests of casact/chainladder-python; those on written premium are computed apart.
    all_near(
        &level_premiums(&folder, "--rate-changes r.csv"),
        &[1.136_348, 1.043_056, 0.992_792, 0.999_684, 1.0],
        1e-6,
    );
    let written = level_premiums(&folder, "--rate-changes r.csv --premium-basis written");
    all_near(&written, &[1.115_560_975_609_76, 0.99, 0.997_481_108_312_343, 1.0, 1.0], 1e-9);
}

#[test]
fn the_window_takes_rate_changes_and_a_policy_term() {
    let folder = with_rate_changes();
    let mut window = crate::support::driver::Window::new(None);
    ["c.csv", "p.csv", "r.csv"].into_iter().for_each(|name| window.open(&folder.path(name)));
    window.click("Pricing");
    window.view("Methods", "Burning cost");
    window.enter("Policy term", "6");
    // Published as 1.129333, 1.013023 and 0.994975.
    window.shows(&["On-level factor", "1.129", "1.013", "0.995"]);
}

#[test]
fn a_column_or_a_row_of_rate_changes_beside_the_premiums_is_used() {
    let folder = with_rate_changes();
    folder.write("c.csv", "year,loss\n2010,900\n2012,900\n");
    for premiums in [
        "Year,Premium,Rate change %\n2010,100,\n2011,100,10\n2012,100,-5\n",
        "Year,2010,2011,2012\nPremium,100,100,100\nRate change,,10%,-5%\n",
    ] {
        folder.write("p.csv", premiums);
        all_near(&level_premiums(&folder, "--premium-basis written"), &[104.5, 95.0, 100.0], 1e-12);
    }
}

#[test]
fn burn_takes_the_profile_that_a_surplus_needs() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss,sum_insured\n2021,800,1000\n");
    folder.write("p.csv", "year,premium\n2021,1000\n");
    folder.write("b.csv", "sum_insured,premium\n1000,1000\n");
    let priced =
        folder.json("burn c.csv --premiums p.csv --profile b.csv --surplus '2000 xs 500' --layer '400 xs 100'");
    // Half of the claim and half of the premium are kept.
    near(number(&priced["layers"][0]["rate"]), 300.0 / 500.0, 1e-9);
}

#[test]
fn cape_cod_gives_friedlands_loss_ratio_and_ultimate() {
    // Friedland, Estimating Unpaid Claims Using Basic Techniques, chapter 10, exhibit I.
    let reported = "47742304 51185767 54837929 56299562 58592712 57565344 56976657 56786410 54641339 48853563";
    let premiums = "68574209 68544981 68907977 72544955 79228887 86643542 91763523 94115312 95272279 95176240";
    let rows = |amounts: &str| {
        (1998..).zip(amounts.split(' ')).map(|(year, amount)| format!("{year},{amount}\n")).collect::<String>()
    };
    let folder = Folder::new();
    folder.write("c.csv", format!("year,loss\n{}", rows(reported)));
    folder.write("p.csv", format!("year,premium\n{}", rows(premiums)));
    let shares = [1.292, 1.11, 1.051, 1.023, 1.011, 1.006, 1.003, 1.001, 1.0]
        .map(|factor: f64| factor.recip().to_string())
        .join(",");
    let found = folder
        .json(&format!("burn c.csv --premiums p.csv --layer '1bn xs 0' --development {shares} --young-years cape-cod"));
    within(number(&found["layers"][0]["rate"]), 0.695, 0.0005);
    within(
        found["layers"][0]["years"].as_array().unwrap().iter().map(|year| number(&year["loss"])).sum(),
        570_800_677.0,
        5.0,
    );
}

#[test]
fn a_claims_own_deductible_and_limit_stand_still_as_it_is_restated() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss,deductible,policy_limit\n2021,900,,1000\n2021,400,100,\n");
    folder.write("p.csv", "year,premium\n2021,1000\n");
    let cost = |flags: &str| {
        let call = format!("burn c.csv --premiums p.csv --layer '5000 xs 0' --claims-inflation 50% {flags}");
        number(&folder.json(&call)["layers"][0]["expected_loss"])
    };
    // 1,350 stops at its limit, and 500 from the ground up becomes 750.
    near(cost(""), 1000.0 + 650.0, 1e-9);
    near(cost("--ignore-policy-terms"), 1350.0 + 600.0, 1e-9);
}

#[test]
fn claims_are_inflated_to_the_year_of_the_estimate_and_no_inflation_gets_a_note() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss\n2020,1000\n");
    folder.write("p.csv", "year,premium,status\n2020,5000,actual\n2025,5000,estimated\n");
    let call = "burn c.csv --premiums p.csv --layer '9000 xs 500'";
    let inflated = folder.json(&format!("{call} --claims-inflation 10%"));
    near(number(&inflated["layers"][0]["expected_loss"]), 1610.51 - 500.0, 1e-9);
    assert!(!inflated["notes"].to_string().contains("not restated"));
    says(&folder.json(call)["notes"], &["not restated for inflation"]);
}
