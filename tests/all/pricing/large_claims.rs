//! Single large claims: excluded, capped, replaced or given a return period.

use crate::app::renewal::window_with;
use crate::support::renewal;
use crate::support::*;
use firstloss::exhibits::{Cedants, Report, pricing};
use firstloss::import::Source;
use firstloss::pricing::{Adjustment, Approach, Layer, Treatment};
use firstloss::records::{ClaimIdentity, TableKind, find_again};
use firstloss::study::{Analysis, Immediate, Study, steps};

fn adjusted(study: &Study, treatment: Treatment) -> Study {
    let claim = steps::experience(&Analysis::new(study, &Immediate::default())).unwrap().large[0].identity.clone();
    let mut study = study.clone();
    study.pricing.experience.adjustments.push(Adjustment { claim, treatment, reason: "The site has closed.".into() });
    study
}

fn small_account() -> Study {
    let mut study = Study::default();
    study.put_source(
        TableKind::Claims.into(),
        Source::from_bytes("c.csv", "Claim no,Year,Loss\nA1,2021,400\nA2,2022,150\n"),
    );
    study.put_source(TableKind::Premiums.into(), Source::from_bytes("p.csv", "year,premium\n2021,1000\n2022,1000\n"));
    study.pricing.experience.claims_trend.rate = 1.0;
    study.pricing.experience.premium_trend = Default::default();
    study.pricing.tower_mut().covers = vec![Layer { limit: 2000.0, retention: 100.0 }.into()];
    study
}

fn burnt(study: &Study) -> f64 {
    renewal::priced(study).layers[0].expected_loss(Approach::BurningCost).unwrap()
}

#[test]
fn each_treatment_changes_the_burning_cost_as_it_says() {
    // As if in 2023, the claims are 1,600 and 300.
    for (treatment, cost) in [
        (Treatment::Exclude, 0.0),
        (Treatment::Cap(500.0), 200.0),
        (Treatment::Cap(5000.0), 750.0),
        (Treatment::Replace(2000.0), 950.0),
        (Treatment::ReturnPeriod(50.0), 30.0),
    ] {
        near(burnt(&adjusted(&small_account(), treatment)), cost + 100.0, 1e-9);
    }
}

#[test]
fn the_table_shows_each_claims_way_and_the_memo_prints_the_reason() {
    let study = adjusted(&small_account(), Treatment::Cap(500.0));
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let exhibit = pricing::large_claims(&analysis, 0, None).unwrap();
    all_near(&numbers_in(table(&exhibit, "Large claims"), 0), &[400.0, 4.0, 1600.0, 500.0], 1e-12);
    assert_eq!(figures(&exhibit), [2.0, 1600.0, 1.0]);
    assert_eq!(exhibit.figures[3].value, "67%".into());
    let report = Report::of(&analysis, "", false, Cedants::Withheld).unwrap();
    let printed = report.sections.iter().find(|section| section.title == "Adjusted claims").unwrap();
    assert_eq!(row_of(&printed.exhibit.tables[0], "The site has closed."), 0);
}

#[test]
fn an_adjustment_follows_its_claim_into_a_later_listing_or_says_that_it_has_lapsed() {
    let mut study = adjusted(&small_account(), Treatment::Exclude);
    study.put_source(
        TableKind::Claims.into(),
        Source::from_bytes("c.csv", "Claim no,Year,Loss\nA0,2021,400\nA2,2022,150\nA1,2021,450\n"),
    );
    near(burnt(&study), 850.0, 1e-9);
    study.put_source(
        TableKind::Claims.into(),
        Source::from_bytes("c.csv", "Claim no,Year,Loss\nA0,2021,420\nA2,2022,150\n"),
    );
    says(
        steps::experience(&Analysis::new(&study, &Immediate::default())).unwrap().notes.text(),
        &["A1, 2021 was excluded, but is no longer in c.csv"],
    );
}

#[test]
fn a_return_period_counts_a_claim_in_part_in_every_method() {
    let study = renewal::study();
    for approach in [Approach::Updated, Approach::FrequencySeverity] {
        let cost = |study: &Study| renewal::priced(study).layers[1].expected_loss(approach).unwrap();
        let once_in = |years: f64| cost(&adjusted(&study, Treatment::ReturnPeriod(years)));
        let mut fixed = study.clone();
        fixed.pricing.frequency.threshold = Some(500e3);
        let years = steps::experience(&Analysis::new(&study, &Immediate::default())).unwrap().years.len() as f64;
        near(once_in(years), cost(&study), 1e-6);
        assert!(once_in(5.0 * years) < 0.97 * cost(&study));
        near(cost(&adjusted(&fixed, Treatment::ReturnPeriod(1e9))), cost(&adjusted(&fixed, Treatment::Exclude)), 1e-3);
    }
}

#[test]
fn claims_without_numbers_are_known_by_date_or_by_size() {
    let of_year = |loss: f64| ClaimIdentity { number: None, date: None, year: Some(2020), loss };
    assert_eq!(
        find_again(&[100.0, 120.0, 900.0].map(of_year), &[120.0, 95.0, 300.0].map(of_year)),
        [Some(1), Some(0), None]
    );
    let of_day =
        |(day, loss): (i8, f64)| ClaimIdentity { date: Some(jiff::civil::date(2020, 5, day)), ..of_year(loss) };
    assert_eq!(
        find_again(&[(1, 100.0), (2, 500.0)].map(of_day), &[(3, 500.0), (1, 900.0)].map(of_day)),
        [Some(1), None]
    );
}

#[test]
fn the_window_caps_a_claim_that_is_clicked_in_the_table() {
    let mut window = window_with(&small_account());
    window.click("Pricing");
    window.view("Methods", "Large claims");
    window.click("A2, 2022");
    window.choose("Treatment", "Cap it");
    window.enter("Capped at", "200");
    window.enter("Reason", "Overstated");
    window.unfolds(&["A2, 2022 is capped at 200: Overstated"]);
    near(burnt(window.0.state().study()), 800.0, 1e-9);
}
