//! An input that would move the price in silence gets a note or a question.

use crate::support::*;
use firstloss::note::Rank;
use firstloss::records::{INDEX_TOLERANCE, Yearly, series_doubts};
use proptest::prelude::*;
use serde_json::Value;

const PRICE: &str = "price --claims c.csv --premiums p.csv --layer '1m xs 1m'";

/// Five years with a premium of 10m, each with one claim of 1.5m.
fn account() -> Folder {
    let folder = Folder::new();
    folder.write("c.csv", yearly("loss", [1.5e6; 5]));
    folder.write("p.csv", yearly("premium", [10e6; 5]));
    folder
}

/// From 2021 on.
fn yearly(header: &str, values: impl IntoIterator<Item = f64>) -> String {
    let rows: String = values.into_iter().zip(2021..).map(|(value, year)| format!("{year},{value}\n")).collect();
    format!("year,{header}\n{rows}")
}

fn notes(result: &Value) -> String {
    result["notes"].to_string()
}

fn doubted_years(values: &[f64]) -> Vec<Vec<i16>> {
    let series: Yearly = (2001..).zip(values.iter().copied()).collect();
    series_doubts("The index", &series, INDEX_TOLERANCE).into_iter().map(|doubt| doubt.years).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_slipped_decimal_mark_is_named_and_an_ordinary_series_is_not(
        usual in 0.0..0.3_f64,
        noise in prop::collection::vec(-0.04..0.04_f64, 3..25),
        place in any::<prop::sample::Index>(),
        slip in prop::sample::select(vec![0.001, 0.1, 10.0, 100.0]),
    ) {
        let grown = |level: &mut f64, noise: &f64| { *level *= 1.0 + usual + noise; Some(*level) };
        let mut values: Vec<f64> = noise.iter().scan(100.0, grown).collect();
        prop_assert!(doubted_years(&values).is_empty());
        *place.get_mut(&mut values) *= slip;
        prop_assert_eq!(doubted_years(&values), [[2001 + place.index(values.len()) as i16]]);
    }
}

#[test]
fn a_new_base_is_a_jump_and_a_burst_of_inflation_is_none() {
    assert_eq!(doubted_years(&[140.0, 144.0, 148.0, 152.0, 100.0, 103.0, 106.0]), [[2004, 2005]]);
    assert_eq!(doubted_years(&[100.0, 1030.0]), [[2001, 2002]]);
    assert!(doubted_years(&[100.0, 102.0, 104.0, 106.0, 108.0, 124.0, 140.0]).is_empty());
    assert!(doubted_years(&[100.0, 108.0, 117.0, 126.0, 138.0, 166.0, 285.0, 439.0, 694.0, 937.0]).is_empty());
    assert!(doubted_years(&[0.6, 2.5, 5.5, 9.0, 12.0, 13.5, 14.5, 15.0]).is_empty());
    let series = Yearly::from([(2001, 74.0), (2002, 7.599), (2003, 78.0)]);
    let note = &series_doubts("The index", &series, INDEX_TOLERANCE)[0].note;
    says(note, &["of 2002 is 7.599", "about 7"]);
    assert_eq!(note.rank, Rank::Unsound);
}

#[test]
fn a_price_names_the_year_of_a_stray_index_premium_or_rate_change() {
    let folder = account();
    assert!(!notes(&folder.json(PRICE)).contains("out of line"));
    folder.write("i.csv", yearly("index", [72.0, 74.0, 7.599, 78.0, 80.0, 82.0]));
    says(notes(&folder.json(&format!("{PRICE} --index i.csv"))), &["i.csv, the index of 2023 is 7.599", "about 76"]);
    folder.write("r.csv", yearly("rate_change", [0.03, 0.05, 0.02, 0.6, 0.04]));
    says(notes(&folder.json(&format!("{PRICE} --rate-changes r.csv"))), &["rate change of 2024 is 60"]);
    folder.write("r.csv", yearly("rate_change", [0.03, 0.05, 5.0, 0.02, 0.04]));
    says(notes(&folder.json(&format!("{PRICE} --rate-changes r.csv"))), &["rate change of 2023"]);
    let by_class = |year| format!("{year},Fire,9500000\n{year},Engineering,{}\n", if year == 2023 { 5e6 } else { 5e5 });
    folder.write("p.csv", format!("year,class,premium\n{}", String::from_iter((2021..2026).map(by_class))));
    says(notes(&folder.json(PRICE)), &["Engineering, the premium of 2023 is 5,000,000"]);
    folder.write("p.csv", yearly("premium", [10e6, 1.0, 10e6, 10e6, 10e6]));
    says(notes(&folder.json(PRICE)), &["p.csv, the premium of 2022 is 1,", "about 10,000,000"]);
}

#[test]
fn the_window_names_a_stray_year_beside_the_price_until_it_is_excluded() {
    let folder = account();
    folder.write("p.csv", yearly("premium", [10e6, 1.0, 10e6, 10e6, 10e6]));
    folder.json(&format!("{PRICE} --save a.firstloss"));
    let mut window = crate::support::driver::Window::new(None);
    window.open(&folder.path("a.firstloss"));
    window.click("Pricing");
    window.shows(&["the premium of 2022 is 1,"]);
    window.view("Methods", "Burning cost");
    window.enter("Excluded years", "2022");
    assert!(!window.text().contains("the premium of 2022"));
}

#[test]
fn a_subject_premium_far_from_the_accounts_own_is_named() {
    let folder = account();
    folder.write("b.csv", "sum_insured,premium\n5000000,10000000\n");
    let rate =
        |premium: &str| notes(&folder.json(&format!("price b.csv --layer '1m xs 1m' --subject-premium {premium}")));
    says(rate("1m"), &["subject premium of 1m is 0.1 times the profile's 10m"]);
    assert!(!rate("12m").contains("times the profile's"));
    says(notes(&folder.json(&format!("{PRICE} --subject-premium 100m"))), &["10 times the last year's 10m"]);
}

/// Five claims of 1.5m on 50m of premium cost 1m xs 1m 500k a year.
const BURNING_COST: f64 = 500e3;

fn burning_cost(result: &Value) -> f64 {
    number(&result["layers"][0]["methods"]["burning_cost"]["expected_loss"])
}

#[test]
fn losses_with_a_minus_sign_raise_a_question() {
    let folder = account();
    folder.write("c.csv", yearly("loss", [-1.5e6; 5]));
    folder.refuses(PRICE, 1, &["c.csv", "\"loss\"", "every loss is negative", "--loss-sign"]);
    folder.refuses("price c.csv p.csv --layer '1m xs 1m'", 1, &["every loss is negative"]);
    near(burning_cost(&folder.json(&format!("{PRICE} --loss-sign negative"))), BURNING_COST, 1e-12);
    folder.write("c.csv", yearly("loss", [-1.5e6, -1.5e6, -1.5e6, -1.5e6, 20e3]));
    folder.refuses(PRICE, 1, &["4 of 5 losses are negative"]);
    folder.write("c.csv", yearly("loss", [1.5e6, 1.5e6, 1.5e6, 1.5e6, -20e3]));
    near(burning_cost(&folder.json(PRICE)), 0.8 * BURNING_COST, 1e-12);
    let table = |year: i32, loss: f64| {
        format!(
            "Losses {year}\nDate of loss,Incurred\n{}\n",
            String::from_iter((1..=4).map(|month| format!("{year}-0{month}-15,{loss}\n")))
        )
    };
    folder.write("c.csv", table(2024, 1.5e6) + &table(2025, -1.5e6));
    folder.refuses(PRICE, 1, &["every loss is negative in", "2025"]);
    near(burning_cost(&folder.json(&format!("{PRICE} --loss-sign negative"))), 1.6 * BURNING_COST, 1e-12);
}

#[test]
fn the_window_asks_how_losses_are_written() {
    let folder = account();
    let mut window = crate::support::driver::Window::new(None);
    window.open(&folder.write("c.csv", "Date of loss,Incurred\n2024-03-01,(700000)\n2025-05-01,(800000)\n"));
    window.click("A loss has a minus sign");
    window.unfolds(&["1,500,000", "which is turned"]);
}

#[test]
fn premiums_are_inflated_with_the_claims_unless_they_have_a_rate() {
    let folder = account();
    let flags = "--premiums p.csv --layer '10m xs 0' --claims-inflation 10% --subject-premium 10m";
    // A layer from the ground up keeps its loss ratio of 15% if both sides grow alike.
    let both = folder.json(&format!("price --claims c.csv {flags}"));
    near(burning_cost(&both), 1.5e6, 1e-12);
    says(notes(&both), &["premiums are inflated as the claims are"]);
    let mean_factor = (1..=5).map(|years| 1.1_f64.powi(years)).sum::<f64>() / 5.0;
    let alone = folder.json(&format!("price --claims c.csv {flags} --premium-inflation 0 --save a.firstloss"));
    near(burning_cost(&alone), 1.5e6 * mean_factor, 1e-12);
    let burnt = folder.json(&format!("burn c.csv {flags}"));
    near(number(&burnt["layers"][0]["expected_loss"]), 1.5e6 * mean_factor, 1e-12);
    [alone, burnt]
        .iter()
        .for_each(|result| says(notes(result), &["claims of 2021 are inflated by 61%, but no premium"]));
    let mut window = crate::support::driver::Window::new(None);
    window.open(&folder.path("a.firstloss"));
    window.click("Pricing");
    window.unfold();
    window.click("Inflate the premiums as the claims");
    window.shows(&["1,500,000"]);
}

#[test]
fn the_note_on_the_subject_premium_gives_the_net_one_that_the_rates_use() {
    let folder = account();
    folder.write("p.csv", "year,premium,estimated_premium\n2025,10000000,\n2026,,12000000\n");
    folder.write("c.csv", "year,loss,sum_insured\n2025,3000000,4000000\n");
    folder.write("b.csv", "sum_insured,premium\n2000000,6000000\n4000000,6000000\n");
    // The surplus takes half of the larger risks, and so a quarter of the premium.
    let result = folder.json(&format!("{PRICE} --profile b.csv --surplus '8m xs 2m'"));
    near(number(&result["subject_premium"]), 9e6, 1e-12);
    says(notes(&result), &["12m, or 9m net of inuring treaties, is the subject premium"]);
}

#[test]
fn a_rate_for_claims_beside_an_index_for_premiums_is_named() {
    let folder = account();
    folder.write("i.csv", yearly("index", [100.0, 102.0, 104.0, 106.0, 108.0, 110.0]));
    let result = folder.json(&format!("{PRICE} --index i.csv --claims-inflation 10%"));
    says(notes(&result), &["inflated by 61%, but its premium by the index file's 10%"]);
}
