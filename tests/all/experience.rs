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
    near(number(&layer["years"][6]["loss"]), 34_548.307_166_226_8, 1e-9);
    near(number(&folder.json(&format!("price {call}"))["layers"][0]["years"][7]["loss"]), 461_702.010_524_126, 1e-9);
}
