//! Claims with several valuations, and Schnieper's method.

use crate::support::driver::Window;
use crate::support::*;
use firstloss::exhibits::pricing;
use firstloss::import::Source;
use firstloss::study::{Analysis, Immediate, Study};

// Schnieper, ASTIN Bulletin 21 (1991). The decreases start at the second age.
const NEW: [&[f64]; 7] = [
    &[7.5, 18.3, 28.5, 23.4, 18.6, 0.7, 5.1],
    &[1.6, 12.6, 18.2, 16.1, 14.0, 10.6],
    &[13.8, 22.7, 4.0, 12.4, 12.1],
    &[2.9, 9.7, 16.4, 11.6],
    &[2.9, 6.9, 37.1],
    &[1.9, 27.5],
    &[19.1],
];
const DECREASE: [&[f64]; 7] = [
    &[-3.1, 4.8, -8.5, 23.0, 3.9, 2.5],
    &[-0.6, 0.9, 8.6, -1.4, 5.6],
    &[-5.9, 10.1, -4.6, -31.1],
    &[-1.4, -2.1, -2.8],
    &[0.0, -5.8],
    &[0.0],
    &[],
];
const EXPOSURE: [u32; 7] = [10224, 12752, 14875, 17365, 19410, 17617, 18129];

/// Each N is one claim that has lain below the retention of 100, and the claims in the layer share each D.
fn schniepers_account(valuation: fn(usize, usize) -> String) -> Folder {
    let mut claims = String::from("Claim no,Year,Valuation,Incurred\n");
    for (year, (new, decrease)) in NEW.iter().zip(DECREASE).enumerate() {
        let mut in_layer: Vec<f64> = Vec::new();
        for age in 0..new.len() {
            let total: f64 = in_layer.iter().sum();
            in_layer.iter_mut().for_each(|loss| *loss *= 1.0 - decrease[age - 1] / total);
            in_layer.push(new[age]);
            for claim in 0..new.len() {
                let loss = in_layer.get(claim).map_or(60.0, |loss| 100.0 + loss);
                claims += &format!("C{year}{claim},{},{},{loss:.9}\n", 2011 + year, valuation(2011 + year, age));
            }
        }
    }
    let folder = Folder::new();
    folder.write("c.csv", claims);
    folder.write(
        "p.csv",
        (2011..)
            .zip(EXPOSURE)
            .fold("year,premium\n".to_owned(), |text, (year, premium)| format!("{text}{year},{premium}\n")),
    );
    folder
}

fn year_end(year: usize, age: usize) -> String {
    format!("{}-12-31", year + age)
}

#[test]
fn the_rate_is_schniepers_however_the_valuations_are_dated() {
    let in_months = |_, age: usize| (12 * age + 12).to_string();
    let by_year = |year: usize, age: usize| format!("{}", year + age);
    for valuation in [year_end, in_months, by_year] {
        let found = schniepers_account(valuation)
            .json("burn c.csv --premiums p.csv --layer '1000 xs 100' --young-years schnieper");
        near(number(&found["layers"][0]["rate"]), 0.006_052_601_504_646_41, 1e-7);
    }
}

#[test]
fn the_triangle_shows_his_parameters_and_reserves() {
    let folder = schniepers_account(year_end);
    folder.json("price c.csv p.csv --layer '1000 xs 100' --save s.firstloss");
    let study = Study::read(&Source::from_path(&folder.path("s.firstloss")).unwrap()).unwrap();
    let exhibit = pricing::triangle(&Analysis::new(&study, &Immediate::default()), 0).unwrap();
    let by_age = table(&exhibit, "By age");
    for (age, entering) in [0.45, 1.059, 1.396, 1.15, 1.181, 0.492, 0.499].into_iter().enumerate() {
        within(1000.0 * numbers_in(by_age, age)[1], entering, 0.0005);
    }
    for (age, fall) in [-0.359, 0.072, -0.048, -0.054, 0.07, 0.033].into_iter().enumerate() {
        within(-numbers_in(by_age, age + 1)[2], fall, 0.0005);
    }
    for (year, reserve) in [0.0, 4.4, 4.8, 32.9, 60.3, 77.2, 104.3].into_iter().enumerate() {
        let row = numbers_in(table(&exhibit, "Triangle"), year);
        within(row[row.len() - 1] - row[row.len() - 2], reserve, 0.05);
    }
    all_near(&figures(&exhibit), &[384.1, -11.983_890, 295.921_624, 668.037_733], 1e-6);
}

#[test]
fn ages_before_the_first_valuation_are_not_taken_for_empty() {
    let folder = Folder::new();
    folder.write("c.csv", "Claim no,Year,Incurred 31.12.2022,Incurred 31.12.2023\nA1,2020,150,150\nA2,2021,150,150\nA3,2022,150,150\nA4,2023,,150\n");
    folder.write("p.csv", "year,premium\n2020,1000\n2021,1000\n2022,1000\n2023,1000\n");
    near(
        number(
            &folder.json("burn c.csv --premiums p.csv --layer '100 xs 100' --young-years schnieper")["layers"][0]["rate"],
        ),
        0.05,
        1e-9,
    );
    folder.refuses(
        "burn claims.csv --premiums premiums.csv --layer '1m xs 1m' --young-years schnieper",
        1,
        &["no triangle"],
    );
}

#[test]
fn the_window_offers_the_triangle_where_the_claims_develop() {
    let folder = schniepers_account(year_end);
    folder.json("price c.csv p.csv --layer '1000 xs 100' --save s.firstloss");
    let mut window = Window::new(None);
    window.open(&folder.path("s.firstloss"));
    window.click("Pricing");
    window.view("Methods", "Triangle");
    window.shows(&["will yet rise by 74%", "The price does not use that"]);
    window.click("Develop by the triangle");
    window.shows(&["The price uses that"]);
}
