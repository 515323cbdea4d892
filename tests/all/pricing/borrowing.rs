//! What burning cost borrows from exposure rating: a prior, past profiles, and free cover.

use crate::support::*;
use serde_json::Value;

fn burnt(found: &Value) -> f64 {
    number(&found["layers"][0]["methods"]["burning_cost"]["expected_loss"])
}

/// On a straight curve, a risk of 1,000 puts an even share of its expected loss of 500 into each unit of cover.
fn straight() -> Folder {
    let folder = Folder::new();
    folder.write("line.csv", "retention,retained_share\n0,0\n1,1\n");
    folder.write("b.csv", "sum_insured,premium\n1000,1000\n");
    folder.write("p.csv", "year,premium\n2021,1000\n2022,1000\n");
    folder.write("c.csv", "year,loss\n2021,420\n2022,100\n");
    folder
}

const STRAIGHT: &str =
    "price --claims c.csv --premiums p.csv --profile b.csv --curve line.csv --loss-ratio 50% --reporting-threshold 100";

#[test]
fn free_cover_costs_the_burning_cost_below_it_in_the_ratio_of_the_exposures() {
    let folder = straight();
    // Clark's example: 16% burnt below the largest claim, and half as much exposure above it, give 24%.
    let layer = "--layer '480 xs 100'";
    near(burnt(&folder.json(&format!("{STRAIGHT} {layer}"))), 160.0, 1e-9);
    let found = folder.json(&format!("{STRAIGHT} {layer} --free-cover"));
    near(burnt(&found), 240.0, 1e-9);
    near(burnt(&folder.json(&format!("{STRAIGHT} --layer '320 xs 600' --free-cover"))), 160.0, 1e-9);
    let plain = folder.json(&format!("{STRAIGHT} {layer}"));
    near(
        number(&found["layers"][0]["methods"]["blend"]["expected_loss"]),
        number(&plain["layers"][0]["methods"]["blend"]["expected_loss"]),
        1e-9,
    );
}

#[test]
fn a_prior_from_exposure_rating_does_not_count_twice_in_the_blend() {
    let folder = straight();
    let call = format!("{STRAIGHT} --layer '400 xs 100' --development 50%,100%");
    let with_prior = folder.json(&format!("{call} --young-years bornhuetter-ferguson"));
    // Exposure rating gives 200 a year, and half of the last year is to come.
    near(burnt(&with_prior), (320.0 + 100.0) / 2.0, 1e-9);
    let blend = |found: &Value| number(&found["layers"][0]["methods"]["blend"]["expected_loss"]);
    near(blend(&with_prior), blend(&folder.json(&call)), 1e-9);
}

#[test]
fn past_profiles_adjust_a_layer_for_the_drift_in_the_mix() {
    let folder = Folder::new();
    let profile = |premiums: [f64; 3]| {
        format!("sum_insured,premium\n500k,{}m\n2m,{}m\n5m,{}m\n", premiums[0], premiums[1], premiums[2])
    };
    folder.write("2021.csv", profile([6.0, 3.0, 1.0]));
    folder.write("2022.csv", profile([5.5, 3.5, 1.5]));
    folder.write("2023.csv", profile([5.0, 4.0, 2.0]));
    folder.write("b.csv", profile([4.5, 4.5, 3.0]));
    folder.write("p.csv", "year,premium\n2021,10m\n2022,10.5m\n2023,11m\n");
    folder.write("c.csv", "year,loss\n2021,1.5m\n2022,1.7m\n2023,1.6m\n");
    let call = "price --claims c.csv --premiums p.csv --profile b.csv --curve swissre:3 --loss-ratio 60% --layer '2m xs 1m' --development 70%,95%,100% --reporting-threshold 1m";
    let plain = folder.json(call);
    let adjusted = folder.json(&format!(
        "{call} --past-profile 2021=2021.csv --past-profile 2022=2022.csv --past-profile 2023=2023.csv"
    ));
    // Computed apart, by Mata and Verheyen's factors.
    near(burnt(&plain), 780_487.804_878_049, 1e-9);
    near(burnt(&adjusted), 1_068_490.511_807_61, 1e-9);
    // The past had fewer large risks, so the same claims speak for a dearer book.
    let expected = |found: &Value| number(&found["layers"][0]["update"]["expected_claims"]);
    assert!(expected(&adjusted) < 0.9 * expected(&plain));
    assert!(number(&adjusted["layers"][0]["expected_loss"]) > number(&plain["layers"][0]["expected_loss"]));

    let share = |loss: f64, premium: f64| (loss / premium) / (1_107_099.417_486_71 / 12.0);
    let mix = |year: f64| share(569_840.324_326_087, 10.0) * (1.0 - year / 3.0) + year / 3.0;
    let volume = 10.0 * mix(0.0) + 10.5 * 0.95 * mix(1.0) + 11.0 * 0.7 * mix(2.0);
    near(
        burnt(&folder.json(&format!("{call} --past-profile 2021=2021.csv --save s.firstloss"))),
        1.8e6 * 12.0 / volume,
        1e-9,
    );
    near(burnt(&folder.json("run s.firstloss")["towers"][0]), 1.8e6 * 12.0 / volume, 1e-9);
}
