//! Each option of the market curve, on two cedants. The fits were worked out apart from Firstloss, with scipy.

use crate::support::*;
use serde_json::Value;

const CLAIMS: &str = "cedant,year,loss\nA,2020,120\nA,2020,260\nA,2020,610\nA,2021,180\nA,2021,340\nA,2022,230\n\
                      A,2022,450\nA,2022,980\nB,2022,290\nB,2022,330\nB,2022,520\nB,2022,740\nB,2022,1500\n";
const PREMIUMS: &str = "cedant,year,premium\nA,2020,4800\nA,2021,5400\nA,2022,6000\nB,2022,15000\n";

/// Its profile has 80% of its latest premium.
const BANDS_OF_A: &str = "A,0,500,250,2400\nA,500,1500,900,1500\nA,1500,4000,2400,900\n";
const BANDS_OF_B: &str = "B,0,1000,600,4500\nB,1000,3000,1700,6000\nB,3000,9000,5000,4500\n";

fn calibrated(bands_of_b: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("c.csv", CLAIMS);
    folder.write("p.csv", PREMIUMS);
    folder.write("b.csv", format!("cedant,lower,upper,sum_insured,premium\n{BANDS_OF_A}{bands_of_b}"));
    folder.write("i.csv", "year,index\n2020,80\n2021,90\n2022,100\n");
    folder.json(&format!(
        "market --claims c.csv --premiums p.csv --profiles b.csv --index i.csv --from 100 --to 800 --step 100 {flags}"
    ))
}

fn at_70_percent(flags: &str) -> Value {
    calibrated(BANDS_OF_B, &format!("--loss-ratio 70% {flags}"))
}

fn c(found: &Value) -> f64 {
    number(&found["parameters"]["c"])
}

#[test]
fn each_error_measure_has_its_own_best_curve() {
    for (error, best) in [("squared", 4.867428), ("absolute", 4.900317), ("relative", 4.790975)] {
        within(c(&at_70_percent(&format!("--error {error}"))), best, 1e-5);
    }
}

#[test]
fn the_loss_ratio_is_estimated_under_each_error_measure() {
    for (error, best, loss_ratio) in
        [("squared", 4.891839, 0.706462), ("absolute", 4.974450, 0.717997), ("relative", 4.950143, 0.746486)]
    {
        let found = calibrated(BANDS_OF_B, &format!("--estimate-loss-ratio --error {error}"));
        within(c(&found), best, 1e-5);
        within(number(&found["loss_ratio"]), loss_ratio, 1e-5);
    }
}

#[test]
fn the_admission_rule_decides_where_each_cedant_enters() {
    for (rule, entries, first_retention, best) in [
        ("restated", [120.0 / 0.8, 290.0], 200.0, 4.867428),
        ("flat", [120.0 / 0.65, 290.0 / 0.65], 200.0, 4.702730),
        ("none", [0.0, 0.0], 100.0, 6.510657),
    ] {
        let found = at_70_percent(&format!("--admission {rule}"));
        all_near(&[0, 1].map(|cedant| number(&found["cedants"][cedant]["enters_at"])), &entries, 1e-12);
        assert_eq!(found["retentions"][0], first_retention);
        within(c(&found), best, 1e-5);
    }
}

#[test]
fn weights_by_grossed_up_profile_move_the_curve_but_not_the_burning_cost() {
    let found = at_70_percent("--weights profile");
    within(c(&found), 5.116363, 1e-5);
    assert_eq!(found["burning_cost"], at_70_percent("")["burning_cost"]);
}

/// The reference is a sum over 4,000 values in each band.
#[test]
fn spread_bands_fit_as_a_continuous_density_does() {
    within(c(&at_70_percent("--spread")), 5.172092, 0.002);
}

/// Means that lie outside their bands, unless the edges are converted.
fn bands_up_to([first, second, third, fourth]: [f64; 4]) -> String {
    format!(
        "B,0,{first},250,3000\nB,{first},{second},1050,4500\nB,{second},{third},2800,4500\n\
         B,{third},{fourth},6500,3000\n"
    )
}

/// The converted edges are from numpy's polyfit of midpoint / mean on the midpoint, held within the ratios seen.
#[test]
fn edges_of_estimated_maximum_losses_rate_as_the_sums_insured_of_their_fit() {
    for (fit, converted) in [
        ("logarithmic", [556.743, 1663.348, 3902.533, 8666.667]),
        ("linear", [552.341, 1524.746, 3690.439, 8666.667]),
        ("quadratic", [537.718, 1635.107, 4159.906, 7199.735]),
    ] {
        let flags = format!("--loss-ratio 70% --spread --eml-fit {fit}");
        let found = calibrated(&bands_up_to([400.0, 1000.0, 2000.0, 4000.0]), &flags);
        let expected = calibrated(&bands_up_to(converted), &flags);
        assert_eq!(found["cedants"][1]["eml_converted"], true);
        assert_eq!(expected["cedants"][1]["eml_converted"], false);
        within(c(&found), c(&expected), 1e-5);
        all_near(&numbers(&found["exposure_rate"]), &numbers(&expected["exposure_rate"]), 1e-5);
    }
}

/// Each band's EML is 80% of its sum insured, which the means alone would not show.
#[test]
fn a_column_of_eml_converts_the_edges_by_its_own_ratio() {
    let fitted = |profile: &str| {
        let folder = Folder::new();
        folder.write("c.csv", CLAIMS);
        folder.write("p.csv", PREMIUMS);
        folder.write("b.csv", profile);
        folder.json("market --claims c.csv --premiums p.csv --profiles b.csv --from 300 --to 800 --step 100 --loss-ratio 70% --spread")
    };
    let expected = fitted(
        "cedant,lower,upper,sum_insured,premium\nB,0,1000,600,4500\nB,1000,3000,2800,6000\nB,3000,9000,5000,4500\n",
    );
    for (header, [small, middle, large]) in
        [("Total EML", ["4800", "8960", "8000"]), ("Mean EML", ["480", "2240", "4000"]), ("EML %", ["80"; 3])]
    {
        let found = fitted(&format!(
            "cedant,lower,upper,risks,Total sum insured,{header},premium\nB,0,800,10,6000,{small},4500\n\
             B,800,2400,4,11200,{middle},6000\nB,2400,7200,2,10000,{large},4500\n"
        ));
        assert_eq!(found["cedants"][1]["eml_converted"], true, "{header}");
        within(c(&found), c(&expected), 1e-6);
    }
}
