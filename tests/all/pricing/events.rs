//! Claims that come in events. The flood was worked out apart from Firstloss.

use crate::support::renewal::{self, priced, with};
use crate::support::*;
use firstloss::exhibits::pricing;
use firstloss::numerics::random::stream;
use firstloss::pricing::Approach;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use rand::RngExt;
use rand_distr::{LogNormal, Poisson};
use serde_json::Value;

const FLOOD: &str = "date,insured,cause,event,loss\n2021-03-02,Mill,Fire,,1500000\n2021-07-14,Depot,Flood,July,2500000\n\
    2021-07-14,School,Flood,July,3000000\n2021-07-15,Dairy,Flood,July,2800000\n2021-07-15,Press,Flood,July,3500000\n\
    2023-05-01,Hotel,Fire,,2200000\n2025-01-11,Garage,Fire,,1300000\n";

fn run(command: &str, claims: &str, flags: &str) -> Value {
    let folder = renewal::folder();
    folder.write("flood.csv", claims);
    folder.write(
        "five.csv",
        format!("year,premium\n{}", (2021..2026).map(|year| format!("{year},10m\n")).collect::<String>()),
    );
    folder.json(&format!("{command} flood.csv --premiums five.csv --layer '2m xs 1m' {flags}"))
}

fn burnt(claims: &str, flags: &str) -> Vec<f64> {
    let burnt = run("burn", claims, flags);
    [of_layers(&burnt, "expected_loss"), of_layers(&burnt, "standard_deviation")].concat()
}

#[test]
fn a_flood_is_one_amount_in_the_annual_loss_and_the_event_limit_caps_it() {
    all_near(&burnt(FLOOD, ""), &[1_860_000.0, 3_318_734.7], 1e-7);
    all_near(&burnt(FLOOD, "--event-limit 4m"), &[1_200_000.0, 1_885_735.9], 1e-7);
    // Each of the five years' four occurrences is now at most 1m.
    near(burnt(FLOOD, "--event-limit 1m")[0], (0.5e6 + 1e6 + 1e6 + 0.3e6) / 5.0, 1e-9);
    within(of_layers(&run("burn", FLOOD, ""), "attachment_probability")[0], 1.0 - (-0.8_f64).exp(), 1e-9);
}

#[test]
fn an_event_is_found_by_its_peril_or_by_its_day_and_not_by_a_rough_date() {
    let limited = |claims: &str| burnt(claims, "--event-limit 4m")[0];
    near(limited(&FLOOD.replace("July", "")), 1.2e6, 1e-9);
    near(limited(&FLOOD.replace("July", "Yes").replace("Fire,,", "Fire,No,")), 1.2e6, 1e-9);
    let unnamed = FLOOD.replace("July", "").replace("Flood", "").replace("07-15", "07-14");
    near(limited(&unnamed), 1.2e6, 1e-9);
    near(limited(&unnamed.replace("07-14", "07-01").replace("03-02", "03-01")), 1.86e6, 1e-9);
    near(limited(&FLOOD.replace("2021-07-15", "2021-11-15")), 1.86e6, 1e-9);
}

#[test]
fn a_cause_can_be_excluded_an_event_spread_and_a_load_added() {
    near(burnt(FLOOD, "--exclude-cause flood")[0], 2e6 / 5.0, 1e-9);
    near(burnt(FLOOD, "--event-period July=20")[0], 2e6 / 5.0 + 7.3e6 / 20.0, 1e-9);
    // The load is a loss of 2m once in 20 years.
    let singles = (0.25e12 + 1.44e12 + 0.09e12) / 5.0;
    all_near(
        &burnt(FLOOD, "--exclude-cause Flood --catastrophe-load 100k"),
        &[500e3, f64::sqrt(singles + 4e12 / 20.0)],
        1e-4,
    );
    says(&run("burn", FLOOD, "--exclude-cause Hail")["notes"], &["Hail", "no claim"]);
}

#[test]
fn the_total_of_an_event_leaves_the_listing_with_a_note() {
    let claims = format!("{FLOOD}2022-02-18,Various,Storm,,9000000\n");
    let burnt = run("burn", &claims, "");
    near(of_layers(&burnt, "expected_loss")[0], 1.86e6, 1e-9);
    says(&burnt["notes"], &["whole event", "9m", "line 9"]);
    let counted = "year,cause,number of claims,loss\n2021,Fire,1,1.5m\n2022,Hail,812,9m\n2023,Fire,2,2m\n";
    near(of_layers(&run("burn", counted, ""), "expected_loss")[0], 1.5e6 / 5.0, 1e-9);
}

#[test]
fn every_method_takes_the_limits_saving_and_the_load() {
    let methods = |flags: &str| {
        let priced = run("price bands.csv", FLOOD, &format!("--reporting-threshold 1m {flags}"));
        ["exposure", "burning_cost", "frequency_severity", "blend", "updated"]
            .map(|key| number(&priced["layers"][0]["methods"][key]["expected_loss"]))
    };
    let plain = methods("");
    let is_blend = |position: usize| position == 3;
    for (position, (limited, loaded)) in
        methods("--event-limit 4m").into_iter().zip(methods("--catastrophe-load 50k")).enumerate()
    {
        near(limited, plain[position] * 6.0 / 9.3, 1e-4);
        near(loaded, plain[position] + 50e3, if is_blend(position) { 0.01 } else { 1e-9 });
    }
}

/// The shared renewal, with its claims in the years that they had and those of each year as one event or apart.
fn with_events(is_clustered: bool) -> Study {
    let row = |(position, loss): (usize, &u32)| {
        format!("{},{loss}000,{}\n", 2016 + position % 10, if is_clustered { "Storm" } else { "" })
    };
    let rows: String = renewal::LOSSES.iter().enumerate().map(row).collect();
    with(renewal::study(), TableKind::Claims, &format!("Year,Loss,Event\n{rows}"))
}

#[test]
fn events_widen_the_ranges_and_leave_the_price() {
    let [single, clustered] = [false, true].map(|is_clustered| priced(&with_events(is_clustered)));
    // Four events have three claims and six have two, so D = 60 / 24.
    let added = (2.5 - 1.0) / 24.0 * 1.96_f64.powi(2);
    for approach in [Approach::Updated, Approach::FrequencySeverity, Approach::BurningCost, Approach::Blend] {
        let [before, after] = [&single, &clustered].map(|tower| &tower.layers[0].ratings[&approach]);
        near(after.price.expected_loss, before.price.expected_loss, 1e-5);
        let [narrow, wide] = [before, after]
            .map(|rating| rating.loss_range().map(|range| (range.upper / range.median).ln().powi(2)).unwrap());
        match approach {
            Approach::Updated | Approach::FrequencySeverity => near(wide - narrow, added, 0.02),
            _ => assert!(wide > narrow, "{approach}"),
        }
        assert!(after.price.standard_deviation > before.price.standard_deviation, "{approach}");
    }
}

#[test]
fn the_events_and_their_claims_are_listed_by_name() {
    let mut study = with(renewal::study(), TableKind::Claims, FLOOD);
    study.pricing.tower_mut().covers[0].terms.event_limit = Some(4e6);
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let large = pricing::large_claims(&analysis, 0, None).unwrap();
    assert_eq!(row_of(table(&large, "Large claims"), "Press"), 0);
    let events = table(&large, "Events");
    assert_eq!(numbers_in(events, row_of(events, "July, 2021-07-14")), [4.0, 11.8e6, 7.3e6, 4e6]);
    let burning = pricing::burning(&analysis, 0, false).unwrap();
    let claims = table(&burning, "Claims in the layer");
    all_near(&numbers_in(claims, row_of(claims, "Dairy")), &[5.0, 2021.0, 2.8e6, 1.8e6 * 4.0 / 7.3], 1e-12);

    let copy = steps::copy_to_share(&analysis, false).unwrap();
    let kept = String::from_utf8_lossy(&copy.sources[&TableKind::Claims].bytes).into_owned();
    assert!(kept.contains("Flood") && !kept.contains("Dairy"), "{kept}");
}

/// The claims above 500k of a year, by occurrence and with whether that is a storm. There are two fires a year, and a
/// storm of six claims on average in one year of three.
fn stormy_year(random: &mut impl rand::Rng) -> Vec<(bool, Vec<f64>)> {
    let mut count = |mean: f64| random.sample::<f64, _>(Poisson::new(mean).unwrap()) as usize;
    let (fires, storms) = (count(2.0), count(1.0 / 3.0));
    let occurrence = |number: usize| {
        let force: f64 = random.sample(LogNormal::new(-0.5, 1.0).unwrap());
        let claims =
            if number < fires { 1 } else { random.sample::<f64, _>(Poisson::new(6.0 * force).unwrap()) as usize };
        (number >= fires, (0..claims).map(|_| (500e3 / (1.0 - random.random::<f64>()).powf(0.8)).min(15e6)).collect())
    };
    (0..fires + storms).map(occurrence).collect()
}

#[test]
fn the_value_at_risk_of_stormy_accounts_holds_in_simulation() {
    let random = &mut stream(24, 0);
    let cost = |year: Vec<(bool, Vec<f64>)>| {
        year.iter().flat_map(|(_, claims)| claims).map(|claim| (claim - 1e6).clamp(0.0, 2e6)).sum::<f64>()
    };
    let years: Vec<f64> = (0..40_000).map(|_| cost(stormy_year(random))).collect();
    let mut beyond = [0.0; 2];
    for _ in 0..30 {
        let mut rows = String::new();
        for year in 2016..2026 {
            for (number, (is_storm, claims)) in stormy_year(random).into_iter().enumerate() {
                rows.extend(claims.iter().map(|claim| {
                    format!("{year},{claim:.0},{}\n", if is_storm { format!("Storm {number}") } else { String::new() })
                }));
            }
        }
        let mut study = with(renewal::study(), TableKind::Claims, &format!("Year,Loss,Event\n{rows}"));
        study.pricing.tower_mut().covers.truncate(1);
        let mut blind = with(study.clone(), TableKind::Claims, &format!("Year,Loss,Unread\n{rows}"));
        blind.pricing.experience.allows_for_clusters = false;
        for (share, study) in beyond.iter_mut().zip([study, blind]) {
            let at_risk = priced(&study).layers[0].rating().price.value_at_risk;
            *share += years.iter().filter(|year| **year > at_risk).count() as f64 / years.len() as f64 / 30.0;
        }
    }
    assert!(beyond[0] < 0.012 && beyond[1] > 1.5 * beyond[0], "{beyond:?}");
}
