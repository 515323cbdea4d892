//! Sites on a policy, stacked layers, facultative cover and PMLs. The examples were worked out apart from Firstloss.

use crate::support::renewal::{self, costs, priced, with};
use crate::support::*;
use firstloss::curves::{ExposureCurve, Mbbefd};
use firstloss::pricing::{Approach, Layer};
use firstloss::records::TableKind;
use proptest::prelude::*;
use serde_json::Value;

fn rate(profile: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("schedule.csv", profile);
    folder.json(&format!("rate schedule.csv --loss-ratio 60% {flags}"))
}

fn losses(profile: &str, flags: &str) -> Vec<f64> {
    of_layers(&rate(profile, flags), "expected_loss")
}

const MIDDLE: &str = "--curve swissre:3 --layer '5m xs 5m'";

#[test]
fn a_policys_premium_counts_once_however_it_is_written() {
    for (header, premiums) in
        [("policy_premium", ["100000"; 3]), ("Policy premium", ["100000", "", ""]), ("Premium", ["100000"; 3])]
    {
        let [a, b, c] = premiums;
        let profile =
            format!("policy,location,sum_insured,{header}\nP1,A,20000000,{a}\nP1,B,10000000,{b}\nP1,C,10000000,{c}\n");
        let rated = rate(&profile, MIDDLE);
        all_near(&of_layers(&rated, "expected_loss"), &[11_994.6], 1e-5);
        near(number(&rated["subject_premium"]), 100e3, 1e-12);
    }
}

#[test]
fn sites_share_a_premium_by_what_the_policy_covers_of_each() {
    let curve = Mbbefd::swiss_re(3.0).unwrap();
    let between = |from: f64, to: f64, value: f64| {
        value * (curve.retained_share(to / value) - curve.retained_share(from / value))
    };
    let expected = 60e3 * between(6.0, 11.0, 20.0) / (between(1.0, 20.0, 20.0) + between(1.0, 4.0, 4.0));
    let profile = "policy,sum_insured,deductible,policy_premium\nP1,20m,1m,100000\nP1,4m,1m,100000\n";
    all_near(&losses(profile, MIDDLE), &[expected], 1e-9);
}

#[test]
fn facultative_cover_inures() {
    let profile = "sum_insured,premium,fac_attachment,fac_limit\n20000000,100000,8000000,12000000\n";
    all_near(&losses(profile, MIDDLE), &[6969.9], 1e-5);
    let unreinsured = losses("sum_insured,premium\n20m,100000\n", MIDDLE);
    all_near(&losses(profile, &format!("{MIDDLE} --basis profile=net")), &unreinsured, 1e-12);
    let proportional = losses("Sum insured,Premium,Fac share\n20m,100000,50%\n", MIDDLE);
    all_near(&proportional, &losses("sum_insured,premium\n10m,50000\n", MIDDLE), 1e-9);
}

#[test]
fn layers_on_one_site_are_one_risk_and_perils_are_not() {
    let header = "policy,location,sum_insured,deductible,policy_limit,share,premium\n";
    let flags = "--curve swissre:4 --layer '2m xs 1m' --layer '5m xs 3m'";
    let stacked = format!("{header}P1,A,100000000,0,10000000,30%,150000\nP2,A,100000000,25000000,25000000,20%,30000\n");
    all_near(&losses(&stacked, flags), &[32_368.6, 15_094.0], 1e-5);
    let perils =
        |second: &str| losses(&format!("{header}P1,A,10m,0,10m,100%,15000\nP1,{second},10m,1m,5m,100%,3000\n"), flags);
    assert_eq!(perils("A"), perils("B"));
}

#[test]
fn a_pml_that_fails_reaches_the_sum_insured() {
    let profile = "sum_insured,eml_amount,premium\n50000000,15000000,80000\n";
    let layers = "--curve swissre:4 --layer '5m xs 5m' --layer '10m xs 10m' --layer '30m xs 20m'";
    let failing = losses(profile, &format!("{layers} --curve-basis pml --pml-failure 20%"));
    all_near(&failing, &[6248.0, 4314.8, 1596.7], 5e-5);
    let on_pml = losses("sum_insured,premium\n15m,80000\n", layers);
    all_near(&losses(profile, &format!("{layers} --curve-basis pml")), &on_pml, 1e-12);
    assert_eq!(losses("PML,premium\n15m,80000\n", layers), on_pml);
    assert_eq!(losses(profile, layers), losses("sum_insured,premium\n50m,80000\n", layers));
}

#[test]
fn a_pml_above_the_sum_insured_and_a_share_above_all_are_named() {
    let folder = Folder::new();
    folder.write("pml.csv", "sum_insured,eml_amount,premium\n5m,2m,100\n5m,15m,100\n");
    folder.write("fac.csv", "sum_insured,premium,fac_share\n5m,100,140%\n");
    let flags = format!("--loss-ratio 60% {MIDDLE}");
    folder.refuses(
        &format!("rate pml.csv {flags} --curve-basis pml"),
        1,
        &["pml.csv, line 3", "eml_amount", "exceeds"],
    );
    folder.refuses(&format!("rate fac.csv {flags}"), 1, &["fac.csv, line 2", "fac_share"]);
    folder.refuses(&format!("rate pml.csv {flags} --pml-failure 120%"), 1, &["between 0% and 100%"]);
}

#[test]
fn the_update_of_bands_of_pml_gives_a_price_to_cover_above_them() {
    let mut study = with(
        renewal::study(),
        TableKind::Profile,
        &renewal::PROFILE.replace("Band", "PML").replace("sum insured", "PML"),
    );
    study.pricing.tower_mut().covers = vec![Layer { limit: 20e6, retention: 20e6 }.into()];
    let layer = &priced(&study).layers[0];
    let range = layer.rating().loss_range().unwrap();
    assert!(range.lower > 0.0 && layer.expected_loss(Approach::Exposure) == Some(0.0), "{range}");
    study.pricing.portfolio.pml_failure = Some(0.0);
    assert_eq!(costs(&study), [0.0]);
}

#[test]
fn the_update_of_a_risk_with_facultative_cover_is_that_of_its_net_limit() {
    let on = |header: &str, terms: &str| {
        let profile = format!("sum_insured,expected_loss,{header}\n3m,3m,\n20m,{terms}\n");
        let mut study = with(renewal::study(), TableKind::Profile, &profile);
        study.pricing.bases.premiums = Some(firstloss::pricing::MoneyBasis::Net);
        study.pricing.subject_premium = Some(9e6);
        study.pricing.tower_mut().covers.truncate(2);
        costs(&study)
    };
    let below_10m = Mbbefd::swiss_re(3.0).unwrap().retained_share(0.5);
    // The two agree on the starting curve. On another, one holds the gross loss fixed and the other the net loss.
    all_near(&on("fac_attachment", "3m,10m"), &on("policy_limit", &format!("{},10m", 3e6 * below_10m)), 0.1);
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The expected value sums the layer's loss over the ground-up losses, by the midpoint rule.
    #[test]
    fn a_stack_with_facultative_cover_agrees_with_quadrature(
        [low, gap, high, attachment, limit] in [1.0..30.0, 0.0..20.0, 5.0..60.0, 0.5..6.0, 0.5..20.0_f64],
        [first, second, ceded] in [0.1..1.0, 0.1..1.0, 0.1..1.0_f64],
    ) {
        let curve = Mbbefd::swiss_re(3.0).unwrap();
        let insured = |x: f64| first * x.min(low) + second * (x - low - gap).clamp(0.0, high);
        let kept = |x: f64| insured(x) - ceded * (insured(x) - attachment).clamp(0.0, limit);
        let mean = |of: &dyn Fn(f64) -> f64| -> f64 {
            let edges = (0..100_000).map(|step| f64::from(step) / 1e3);
            edges.map(|x| (of(x + 1e-3) - of(x)) * curve.survival((x + 5e-4) / 100.0)).sum()
        };
        let expected = 120.0 * mean(&|x| (kept(x) - 0.4).clamp(0.0, 6.0)) / mean(&insured);
        let profile = format!(
            "location,sum_insured,deductible,policy_limit,share,premium,fac_attachment,fac_limit,fac_share\n\
             A1,100,0,{low},{first},150,{attachment},{limit},{ceded}\nA1,100,{},{high},{second},50,,,\n",
            low + gap
        );
        all_near(&losses(&profile, "--curve swissre:3 --layer '6 xs 0.4'"), &[expected], 1e-3);
    }
}
