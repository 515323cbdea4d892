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
