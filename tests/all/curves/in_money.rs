//! Increased-limit curves, and the rating of a limits profile.

use crate::support::*;
use firstloss::curves::{CurveSpec, LimitLaw};
use firstloss::import::Source;
use firstloss::pricing::{Cover, Layer, Quote, QuoteUnit};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, PricingCurve, SavedCurve, Study, steps};
use proptest::prelude::*;
use serde_json::Value;

const LOGNORMAL: &str = "lognormal:mu=7,sigma=2.4";
const MIXED: &str =
    "mixed-exponential:means=2763/24548/275654/1917469/10m,weights=0.824796/0.159065/0.014444/0.001624/0.000071";
pub const POLICIES: &str =
    "policy_limit,deductible,share,premium\n1m,0,1,10m\n2m,0,1,5m\n5m,0,1,2.5m\n10m,1m,0.5,1.5m\n";

fn factors(found: &Value) -> Vec<f64> {
    found["factors"].as_array().unwrap().iter().map(|point| number(&point["factor"])).collect()
}

fn loss(folder: &Folder, line: &str) -> f64 {
    number(&folder.json(line)["layers"][0]["expected_loss"])
}

/// Bahnemann, Distributions for Actuaries, table 6.1; Zhu, Introduction to Increased Limits Factors; Riebesell's rule.
#[test]
fn published_factors() {
    let folder = Folder::new();
    let limits = [100e3, 500e3, 750e3, 1e6, 2e6, 3e6, 4e6, 5e6];
    let found = folder.json(&format!("curve {LOGNORMAL} --base 100k --at 100k,500k,750k,1m,2m,3m,4m,5m"));
    all_near(&factors(&found), &[1.0, 1.5317, 1.6488, 1.7249, 1.8815, 1.9548, 1.9989, 2.0288], 1e-4);
    let means = limits.map(|limit| LimitLaw::Lognormal { mu: 7.0, sigma: 2.4 }.limited_mean(limit));
    all_near(&means, &[8896.0, 13626.0, 14668.0, 15345.0, 16738.0, 17390.0, 17782.0, 18048.0], 5e-5);
    let with_flat_expenses = means.map(|mean| (mean + 2200.0) / (means[0] + 2200.0));
    all_near(&with_flat_expenses, &[1.0, 1.4263, 1.5202, 1.5812, 1.7067, 1.7655, 1.8008, 1.8248], 1e-4);
    within(factors(&folder.json(&format!("curve {MIXED} --base 100k --at 1m")))[0], 1.52, 0.005);
    all_near(
        &factors(&folder.json("curve riebesell:z=20% --at 500k,2m,5m,10m")),
        &[1.0 / 1.2, 1.2, 1.527_049_656_995, 1.832_459_588_394],
        1e-9,
    );
}

/// Computed apart, by the formulas of Clark's Basics of Reinsurance Pricing.
#[test]
fn a_limits_profile_with_an_excess_policy_and_expenses() {
    let folder = Folder::new();
    folder.write("limits.csv", POLICIES);
    for (curve, by_policy, with_expenses) in [
        (LOGNORMAL, [0.0, 270_416.790_695, 243_350.000_085, 389_138.788_436], [1_083_486.695_059, 1_439_724.444_370]),
        (MIXED, [0.0, 241_705.870_701, 236_098.226_661, 386_226.412_912], [1_036_836.612_328, 1_361_297.590_964]),
        (
            "riebesell:z=20%",
            [0.0, 541_666.666_667, 560_856.478_173, 603_342.907_181],
            [2_047_039.262_424, 2_481_365.265_442],
        ),
    ] {
        let rate = format!("rate limits.csv --curve {curve} --loss-ratio 65% --layer '4m xs 1m'");
        let layer = &folder.json(&rate)["layers"][0];
        let bands: Vec<f64> = layer["bands"].as_array().unwrap().iter().map(|band| number(&band["loss"])).collect();
        all_near(&bands, &by_policy, 1e-8);
        near(number(&layer["expected_loss"]), by_policy.iter().sum(), 1e-8);
        let found =
            ["pro-rata", "included"].map(|basis| loss(&folder, &format!("{rate} --alae 20% --alae-basis {basis}")));
        all_near(&found, &with_expenses, 1e-8);
    }
}

/// Clark's workers' compensation example. A factor is 1 less his excess loss factor.
#[test]
fn tables_of_factors_by_class() {
    let folder = Folder::new();
    let mut flags = String::new();
    for (class, [low, high]) in [[0.03, 0.006], [0.04, 0.008], [0.07, 0.02], [0.1, 0.035]].into_iter().enumerate() {
        folder.write(
            &format!("{class}.csv"),
            format!("Limit,ILF\n250000,{}\n1000000,{}\n100000000,1\n", 1.0 - low, 1.0 - high),
        );
        flags += &format!(" --class-curve c{class}={class}.csv");
    }
    folder.write("book.csv", "class,policy_limit,premium,loss_ratio\nc0,100m,100k,70%\nc1,100m,100k,70%\nc2,100m,100k,85%\nc3,100m,100k,85%\n");
    near(loss(&folder, &format!("rate book.csv --layer '750k xs 250k'{flags}")), 13_695.0, 1e-9);
}

fn mata_and_verheyen(premiums: [f64; 5]) -> Source {
    let rows = ["250k", "500k", "750k", "1m", "5m"]
        .iter()
        .zip(premiums)
        .map(|(limit, premium)| format!("{limit},{}\n", premium * 1e3));
    Source::from_bytes("limits.csv", format!("limit,premium\n{}", rows.collect::<Vec<_>>().concat()))
}

/// Mata and Verheyen's book, with exact lognormal limited means.
#[test]
fn a_book_whose_limits_have_drifted_up() {
    let rate = |premiums: [f64; 5]| {
        let mut study = Study::default();
        study.sources.insert(TableKind::Profile, mata_and_verheyen(premiums));
        study.curves.own_in_money = LimitLaw::Lognormal { mu: 9.31, sigma: 2.29 }.into();
        study.pricing.portfolio.loss_ratio = Some(0.6);
        let exposure = steps::exposure_rating(&Analysis::new(&study, &Immediate::default())).unwrap();
        ["250k xs 0", "250k xs 250k", "500k xs 500k", "4m xs 1m", "5m xs 0"]
            .map(|layer| exposure.layer(layer.parse().unwrap()))
    };
    let now = rate([2250.0, 5400.0, 2925.0, 6300.0, 9000.0]);
    let then = rate([2250.0, 4500.0, 2925.0, 3150.0, 3000.0].map(|premium| 1.5 * premium));
    let each = |figure: &dyn Fn(usize) -> f64| (0..5).map(figure).collect::<Vec<_>>();
    all_near(
        &each(&|layer| now[layer].loss),
        &[9_420_254.474_364, 2_645_445.339_465, 1_798_459.376_683, 1_660_840.809_488, 15_525_000.0],
        1e-8,
    );
    all_near(
        &each(&|layer| now[layer].loss / then[layer].loss),
        &[0.981_278_941_6, 1.065_383_477_5, 1.353_231_099_8, 2.0, 1.090_047_393_4],
        1e-8,
    );
    all_near(
        &each(&|layer| now[layer].count / then[layer].count),
        &[0.981_278_941_6, 1.065_383_477_5, 1.244_276_763_1, 2.0, 0.981_278_941_6],
        1e-8,
    );
}

#[test]
fn a_grid_of_limit_by_attachment_is_the_same_profile_as_its_rows() {
    let folder = Folder::new();
    let rate = |text: &str| {
        folder.write("limits.csv", text);
        loss(&folder, "rate limits.csv --curve riebesell:z=20% --loss-ratio 65% --layer '4m xs 1m'")
    };
    let expected = rate("policy_limit,deductible,premium\n2m,0,5m\n2m,1m,1m\n5m,0,2m\n5m,5m,300k\n");
    for text in [
        "Limit / \
         Attachment,Primary,1000000,5000000,Total\n2000000,5000000,1000000,,6000000\n5000000,2000000,-,300000,2300000\nTotal,7000000,1000000,300000,8300000\n",
        "Premium by limit and attachment\n\nAttachment,2m,5m\n0,5m,2m\n1m,1m,\n5m,,300k\n",
        "Limit ($m),Attachment,Premium\n2,0,5000000\n2,1,1000000\n5,0,2000000\n5,5,300000\n",
        "Premium in USD \
         '000\n\nLimit,Attachment,Premium\n2000000,0,5000\n2000000,1000000,1000\n5000000,0,2000\n5000000,5000000,300\n",
        "Limit,Deductible,Attachment,Premium\n2m,0,0,5m\n2m,0,1m,1m\n5m,0,0,2m\n5m,0,5m,300k\n",
        "Limit,Retention,Premium\n2M/4M,0,5m\n2M/2M,1m,1m\n5M/5M,0,2m\n5M/10M,5m,300k\n",
        "LOI,Attachment,DWP\n2m,Primary,5m\n2m,1m,1m\n5m,0,2m\n5m,5m,300k\n",
        "Limit,Underlying,Premium\n2m,,5m\n2m,1m,1m\n5m,,2m\n5m,5m,300k\n",
        "Limit of liability,Attachment point,Policies,Written \
         premium\n2m,0,40,5m\n2m,1m,8,1m\n5m,0,9,2m\n5m,5m,2,300k\n",
        "Deckungssumme;Selbstbehalt;Prämie\n2.000.000;0;5.000.000\n2.000.000;1.000.000;1.000.000\n5.000.000;0;2.000.000\n5.000.000;5.000.000;300.000\n",
    ] {
        near(rate(text), expected, 1e-12);
    }
}

#[test]
fn years_are_no_attachments_and_bands_of_limits_are_rated_at_their_top_when_named() {
    let folder = Folder::new();
    let rate = "--curve riebesell:z=20% --loss-ratio 60% --layer '2m xs 2m'";
    folder.write("years.csv", "Limit,2024,2025\n2000000,4000000,5000000\n4000000,2000000,3000000\n");
    folder.refuses(&format!("rate years.csv {rate}"), 1, &["years.csv"]);
    folder.write("bands.csv", "Limit band,Premium\n0 - 2m,5m\n2m - 4m,1m\n");
    folder.refuses(&format!("rate bands.csv {rate}"), 1, &["choose that column as the policy limit"]);
    near(loss(&folder, &format!("rate bands.csv {rate} --column 'policy_limit=Limit band'")), 100e3, 1e-9);
}

#[test]
fn what_cannot_be_rated_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("limits.csv", POLICIES);
    folder.write("open.csv", "policy_limit,premium\n1m,1m\nunlimited,1m\n");
    folder.write("bad.csv", "limit,factor\n1m,1\n2m,1.1\n3m,1.5\n4m,1.4\n");
    folder.write("short.csv", "limit,factor\n1m,1\n2m,1.2\n");
    for command in ["rate", "price"] {
        let refuses = |line: &str, parts: &[&str]| {
            folder.refuses(&format!("{command} {line} --loss-ratio 65% --layer '4m xs 1m'"), 1, parts)
        };
        refuses("open.csv --curve riebesell:z=20%", &["without a limit", "no mean"]);
        refuses("limits.csv --curve Y3", &["property curve"]);
        refuses("profile.csv --curve riebesell:z=20%", &["increased-limit curve", "sums insured"]);
        refuses("limits.csv --curve bad.csv", &["bad.csv, line 3", "not concave", "line 5", "falls"]);
        refuses("limits.csv --curve short.csv", &["ends at 2m"]);
    }
    // An unlimited policy on this Pareto has the share (1 + x / 1m)^-1 of its loss above x.
    near(
        loss(&folder, "rate open.csv --curve pareto:alpha=2,scale=1m --loss-ratio 60% --layer '4m xs 1m'"),
        600e3 * (1.0 / 2.0 - 1.0 / 6.0),
        1e-9,
    );
}

#[test]
fn a_curve_is_restated_to_the_studys_currency_and_year() {
    let folder = Folder::new();
    folder.write("limits.csv", POLICIES);
    let price = "price limits.csv --layer '4m xs 1m' --currency EUR --year 2027 --claims-inflation 10%";
    let old = "--curve pareto:alpha=1.5,scale=100k,currency=USD,year=2025";
    folder.refuses(&format!("{price} {old}"), 1, &["in USD, with no rate to EUR"]);
    near(
        loss(&folder, &format!("{price} {old} --exchange-rate USD=0.5")),
        loss(&folder, &format!("{price} --curve pareto:alpha=1.5,scale=60500")),
        1e-9,
    );
}

#[test]
fn a_saved_curve_of_format_2_opens_whole() {
    let source = Source::from_bytes("curve.json", &include_bytes!("../../fixtures/curve-2.json")[..]);
    let (saved, _) = SavedCurve::read(&source, &Progress::default()).unwrap();
    assert_eq!(*saved.curve, "lognormal:mu=7,sigma=2.4,currency=USD,year=2024".parse::<CurveSpec>().unwrap());
}

/// Limits stand still, so inflation is felt by the curve alone. Computed apart: a share of 0.25 lies above 1m at a
/// scale of 1m, and 0.3333 at one of 2m.
#[test]
fn last_years_limits_are_rated_in_last_years_money() {
    let mut study = Study::default();
    study.sources.insert(TableKind::Profile, Source::from_bytes("limits.csv", "limit,premium\n2m,10m\n"));
    study.curves.pricing_curve = PricingCurve::Own;
    study.curves.own_in_money = LimitLaw::Pareto { alpha: 2.0, scale: 2e6 }.into();
    let quote = Some(Quote { unit: QuoteUnit::Premium, value: 2e6 });
    study.pricing.tower_mut().covers = vec![Cover { quote, ..Layer { limit: 1e6, retention: 1e6 }.into() }];
    study.hold_last_year(&study.clone());
    study.pricing.experience.claims_trend.rate = 1.0;
    study.pricing.experience.premium_trend.rate = 1.0;
    let renewal = steps::rate_change(&Analysis::new(&study, &Immediate::default())).unwrap();
    near(renewal.tower.unwrap().rate_change(), -0.25, 1e-9);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_limited_mean_has_the_survival_as_its_slope_and_follows_inflation(form in 0..5usize, shape in 0.1..0.9f64, x in 1e3..1e8f64, k in 0.5..3.0f64) {
        let law = [
            LimitLaw::Riebesell { z: shape },
            LimitLaw::Lognormal { mu: 12.0, sigma: 2.0 + shape },
            LimitLaw::Pareto { alpha: 0.5 + shape, scale: 1e5 },
            LimitLaw::ParetoAbove { alpha: 0.5 + shape, min: 1e5 },
            LimitLaw::MixedExponential { means: vec![1e4, 3e7], weights: vec![shape, 1.0 - shape] },
        ][form].clone();
        near((law.limited_mean(1.0001 * x) - law.limited_mean(0.9999 * x)) / (2e-4 * x), law.survival(x), 1e-5);
        near(law.inflated(k).factor(0.0, k * 1e6, k * x), law.factor(0.0, 1e6, x), 1e-10);
    }
}

/// Far above its scale, a Lomax is a Pareto: the mean up to x of the claims above t is
/// t·(α − (t / x)^(α − 1)) / (α − 1).
#[test]
fn a_factor_far_out_in_the_tail_is_not_lost_to_rounding() {
    let law = firstloss::curves::LimitLaw::Pareto { alpha: 4.0, scale: 1e-3 };
    let mean = |limit: f64| 4.0 - (1e4 / limit).powi(3);
    near(law.factor(1e4, 2e4, 3e5), mean(3e5) / mean(2e4), 1e-6);
}
