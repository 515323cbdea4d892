//! An unlimited layer is priced wherever its cost is finite.

use crate::support::driver::Window;
use crate::support::*;
use firstloss::import::Slip;
use firstloss::pricing::{Layer, QuoteUnit};
use firstloss::study::{Analysis, Immediate, Study, steps};
use serde_json::Value;

/// Five claims a year from a severity, on unlimited xs 2.
fn aggregate(severity: &str, flags: &str) -> Value {
    Folder::new().json(&format!("aggregate --count 5 --severity {severity} --layer 'unlimited xs 2' {flags}"))
}

fn figure(result: &Value, key: &str) -> f64 {
    number(&result["layers"][0][key])
}

/// A Pareto from 1 has n = 5·2^−α claims above 2. Their excess has the mean 2 / (α − 1), and the second moment
/// 8 / ((α − 1)·(α − 2)).
#[test]
fn a_pareto_gives_its_closed_forms() {
    for alpha in [2.2, 3.0, 6.0_f64] {
        let result = aggregate(&format!("pareto:alpha={alpha},min=1"), "");
        let count = 5.0 * 2f64.powf(-alpha);
        near(figure(&result, "expected_loss"), count * 2.0 / (alpha - 1.0), 1e-12);
        near(figure(&result, "standard_deviation"), (count * 8.0 / ((alpha - 1.0) * (alpha - 2.0))).sqrt(), 1e-3);
        assert!(result["layers"][0]["limit"].is_null() && result["layers"][0]["rate_on_line"].is_null());
    }
}

#[test]
fn an_infinite_variance_leaves_the_mean_and_is_loaded_on_capital() {
    let result = aggregate("pareto:alpha=1.5,min=1", "");
    let loss = 5.0 * 2f64.powf(-1.5) * 4.0;
    near(figure(&result, "expected_loss"), loss, 1e-12);
    assert!(result["layers"][0]["standard_deviation"].is_null());
    says(&result["notes"], &["rarer than once in 100,000 years"]);
    // A rare year is one large claim, of 1000^(2/3) = 100, with the mean of the others.
    let at_risk = figure(&result, "value_at_risk");
    near(at_risk, 100.0 - 2.0 + loss, 0.02);
    near(figure(&result, "tail_value_at_risk"), 300.0 - 2.0 + loss, 0.02);
    near(figure(&result, "technical_premium"), loss + 0.06 * (at_risk - loss), 1e-9);
    says(&result["notes"], &["no finite standard deviation, so its risk load is 6% of its capital"]);
}

#[test]
fn a_tail_without_a_mean_needs_an_annual_limit() {
    let flags = "aggregate --count 5 --severity pareto:alpha=0.9,min=1";
    let folder = Folder::new();
    folder.refuses(&format!("{flags} --layer 'unlimited xs 2'"), 1, &["unlimited xs 2 has no finite cost"]);
    let cost =
        |layer: &str| figure(&folder.json(&format!("{flags} --layer '{layer}' --aad 3 --aal 20")), "expected_loss");
    near(cost("unlimited xs 2"), cost("100 xs 2"), 1e-3);
}

/// A deductible D takes E min(S, D) off the mean of a year's losses S, whatever their tail.
#[test]
fn an_annual_deductible_takes_off_what_an_annual_limit_leaves() {
    let cost = |flags: &str| figure(&aggregate("pareto:alpha=1.3,min=1", flags), "expected_loss");
    near(cost("--aad 40") + cost("--aal 40"), 5.0 * 2f64.powf(-0.3) / 0.3, 2e-3);
}

#[test]
fn under_annual_terms_the_deviation_is_that_of_a_very_wide_layer() {
    let flags = "aggregate --count 5 --variance-ratio 2 --severity pareto:alpha=4,min=1 --aad 1 --share 60%";
    let of = |layer: &str| Folder::new().json(&format!("{flags} --layer '{layer}'"));
    let (open, wide) = (of("unlimited xs 2"), of("500 xs 2"));
    for key in ["expected_loss", "standard_deviation", "tail_value_at_risk"] {
        near(figure(&open, key), figure(&wide, key), 2e-3);
    }
}

#[test]
fn with_a_profile_every_method_prices_it_as_a_layer_past_the_largest_risk() {
    let folder = Folder::new();
    let of =
        |layer: &str| folder.json(&format!("price claims.csv profile.csv premiums.csv index.csv --layer '{layer}'"));
    let (open, wide) = (of("unlimited xs 5m"), of("10bn xs 5m"));
    for method in ["exposure", "burning_cost", "frequency_severity", "blend", "updated"] {
        let cost = |result: &Value| number(&result["layers"][0]["methods"][method]["expected_loss"]);
        near(cost(&open), cost(&wide), 1e-9);
    }
    near(figure(&open, "technical_premium"), figure(&wide, "technical_premium"), 1e-3);
    says(&open["notes"], &["unlimited xs 5m allows for no loss above"]);
}

#[test]
fn claims_too_heavy_for_a_mean_leave_a_burning_cost_that_is_not_trusted() {
    let folder = Folder::new();
    let claims: String = (0..12).map(|rank| format!("{},{}\n", 2022 + rank % 4, 1e6 * 3f64.powi(rank))).collect();
    folder.write("c.csv", format!("year,loss\n{claims}"));
    folder.json("price --claims c.csv --reporting-threshold 900k --layer 'unlimited xs 1m' --save a.firstloss");
    let tower = steps::priced_tower(&Analysis::new(&folder.study("a.firstloss"), &Immediate::default())).unwrap();
    let layer = &tower.layers[0];
    near(layer.rating().price.expected_loss, 1e6 * ((3f64.powi(12) - 1.0) / 2.0 - 12.0) / 4.0, 1e-12);
    let weightiest = layer.notes.ranked()[0];
    assert_eq!(weightiest.rank, firstloss::note::Rank::Unsound);
    says(weightiest, &["no finite cost"]);
}

/// A Lomax puts the share (1 + R / scale)^(1 − α) of its loss above R.
#[test]
fn policies_without_a_limit_keep_their_whole_tail() {
    let folder = Folder::new();
    folder.write("l.csv", "policy_limit,premium\nunlimited,10000000\n");
    folder.write("p.csv", "year,premium\n2024,10000000\n2025,10000000\n");
    folder.write("c.csv", "year,loss\n2024,1500000\n2025,3000000\n");
    let flags = "--curve pareto:alpha=1.1,scale=50k --reporting-threshold 1m --layer 'unlimited xs 2m'";
    let layer = &folder.json(&format!("price --profile l.csv --premiums p.csv --claims c.csv {flags}"))["layers"][0];
    let expected = 6.5e6 * 41f64.powf(-0.1);
    near(number(&layer["methods"]["exposure"]["expected_loss"]), expected, 1e-9);
    near(number(&layer["update"]["profile_alone"]), expected, 0.01);
    assert!((number(&layer["lower"])..number(&layer["upper"])).contains(&number(&layer["expected_loss"])));
}

#[test]
fn a_slip_may_end_in_an_unlimited_layer() {
    for text in ["4m xs 1m\nUnlimited xs 5m", "Limit\tRetention\n4m\t1m\nUnlimited\t5m"] {
        let mut study = Study::of_first_release();
        study.take_slip(&Slip::read(text).unwrap(), QuoteUnit::Rate);
        assert_eq!(study.pricing.tower().covers[1].layer, Layer { limit: f64::INFINITY, retention: 5e6 }, "{text}");
    }
}

#[test]
fn the_window_takes_the_word_for_a_limit() {
    let mut window = Window::new(None);
    window.click("A renewal");
    window.enter("Limit of layer 3", "unlimited");
    window.shows(&["Expected loss, unlimited xs 8m", "Layer unlimited xs 8m"]);
}
