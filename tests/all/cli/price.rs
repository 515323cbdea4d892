//! The `price` command.

use crate::support::renewal::*;
use crate::support::*;
use serde_json::Value;

const FILES: &str = "--claims large.csv --profile bands.csv --premiums years.csv";

fn losses(found: &Value) -> Vec<f64> {
    found["layers"].as_array().unwrap().iter().map(|layer| number(&layer["expected_loss"])).collect()
}

#[test]
fn it_gives_the_updated_price_and_saves_a_study_that_gives_the_same() {
    let folder = folder();
    let found = folder.json(&format!("price {FILES} {FLAGS} --save deal.firstloss"));
    assert_eq!((number(&found["subject_premium"]), number(&found["reporting_threshold"])), (9e6, 500e3));
    for (layer, expected) in found["layers"].as_array().unwrap().iter().zip(UPDATED) {
        assert_eq!(layer["selected"], "updated");
        assert_eq!(layer["methods"]["updated"]["expected_loss"], layer["expected_loss"]);
        for (key, expected) in ["expected_loss", "lower", "upper"].into_iter().zip(expected) {
            near(number(&layer[key]), expected, if key == "lower" { 0.05 } else { 0.03 });
        }
    }
    assert_eq!(losses(&found), costs(&study()));
    assert_eq!(folder.json("run deal.firstloss")["towers"][0]["layers"], found["layers"]);
    folder.refuses(&format!("price {FILES} {FLAGS} --save large.csv"), 1, &["one of the inputs"]);
}

#[test]
fn bare_files_and_the_sheets_of_a_workbook_are_told_by_their_content() {
    let (folder, mut workbook) = (folder(), rust_xlsxwriter::Workbook::new());
    for table in [premiums(), listing(&LOSSES), PROFILE.into()] {
        let sheet = workbook.add_worksheet();
        for (line, row) in table.lines().zip(0..) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    workbook.save(folder.path("submission.xlsx")).unwrap();
    for files in ["years.csv bands.csv large.csv", "submission.xlsx"] {
        assert_eq!(losses(&folder.json(&format!("price {files} {FLAGS}"))), costs(&study()));
    }
    folder.refuses("price large.csv claims.csv", 1, &["Both large.csv and claims.csv look like the claims"]);
}

#[test]
fn the_proposed_tower_follows_the_scale_of_the_data() {
    let folder = folder();
    for (unit, scale) in [("k", 1e3), ("m", 1e6)] {
        folder.write("small.csv", format!("sum insured,premium\n2{unit},3{unit}\n20{unit},1{unit}\n"));
        let found = folder.json("price small.csv");
        let layers = found["layers"].as_array().unwrap();
        let top = layers.last().map(|layer| number(&layer["retention"]) + number(&layer["limit"])).unwrap();
        assert!((0.1 * scale..2.0 * scale).contains(&number(&layers[0]["retention"])), "{found}");
        assert!((10.0 * scale..=20.0 * scale).contains(&top), "{found}");
    }
}

#[test]
fn an_empty_listing_needs_its_threshold() {
    let folder = folder();
    folder.write("large.csv", "Year,Loss\n");
    near(losses(&folder.json(&format!("price {FILES} {FLAGS}")))[0], 44_882.0, 0.015);
    folder.refuses(&format!("price {FILES}"), 1, &["large.csv"]);
}

#[test]
fn a_quota_share_halves_the_price_of_half_the_layer() {
    let folder = folder();
    let net = folder.json(&format!("price {FILES} --layer '1m xs 500k' --reporting-threshold 500k --quota-share 50%"));
    near(losses(&net)[0], UPDATED[0][0] / 2.0, 0.01);
}

#[test]
fn the_price_does_not_depend_on_the_number_of_threads() {
    let [one, many] = ["1", "5"].map(|threads| {
        folder().command(&format!("price {FILES} --json")).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
    });
    assert!(!one.is_empty() && one == many);
}
