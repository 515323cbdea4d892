//! Exposure rating, burning cost, their blend, and the verdict on a quote.

use crate::support::*;
use firstloss::curves::{CurveSpec, ExposureCurve, Mbbefd};
use firstloss::import::Source;
use firstloss::pricing::*;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, PricingCurve, Study, steps};
use proptest::prelude::*;
use std::sync::Arc;

fn study(files: &[(TableKind, &str)], layers: &[&str]) -> Study {
    let mut study = Study {
        sources: files.iter().map(|(kind, text)| (*kind, Source::from_bytes("file.csv", *text))).collect(),
        ..Study::of_first_release()
    };
    study.pricing.tower_mut().covers = layers.iter().map(|layer| layer.parse::<Layer>().unwrap().into()).collect();
    study.curves.pricing_curve = PricingCurve::Own;
    study
}

fn priced(study: &Study) -> Arc<PricedTower> {
    steps::priced_tower(&Analysis::new(study, &Immediate::default())).unwrap().0
}

fn losses(study: &Study) -> Vec<f64> {
    priced(study).layers.iter().map(|layer| layer.rating().price.expected_loss).collect()
}

fn share(c: f64, d: f64) -> f64 {
    Mbbefd::swiss_re(c).unwrap().retained_share(d)
}

/// A study of risks (premium, value, deductible as a share of it) with three layers, the last spanning the first two.
fn account(risks: &[(f64, f64, f64)], c: f64, [low, first, second]: [f64; 3], unit: f64) -> Study {
    let rows: String = risks
        .iter()
        .map(|(premium, value, deductible)| {
            format!("{:e},{:e},{:e}\n", premium * unit, value * unit, value * deductible * unit)
        })
        .collect();
    let mut study = study(&[(TableKind::Profile, &format!("premium,sum_insured,deductible\n{rows}"))], &[]);
    study.pricing.tower_mut().covers = [(first, low), (second, low + first), (first + second, low)]
        .map(|(limit, retention)| Layer { limit: limit * unit, retention: retention * unit }.into())
        .into();
    study.curves.own = CurveSpec::swiss_re(c);
    study
}

fn risks() -> impl Strategy<Value = Vec<(f64, f64, f64)>> {
    prop::collection::vec((1.0..50.0, 100.0..9000.0, 0.0..0.05), 1..4)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn adjacent_layers_add_up(risks in risks(), c in 0.5..6.0, edges in prop::array::uniform3(10.0..2000.0)) {
        let losses = losses(&account(&risks, c, edges, 1.0));
        near(losses[0] + losses[1], losses[2], 1e-10);
    }

    #[test]
    fn the_unit_of_currency_changes_no_rate(
        risks in risks(), edges in prop::array::uniform3(10.0..2000.0), unit in 0.001..1e6
    ) {
        near(technical_rate(account(&risks, 3.0, edges, unit)), technical_rate(account(&risks, 3.0, edges, 1.0)), 1e-7);
    }

    #[test]
    fn the_annual_loss_has_the_exposure_rated_mean(risks in risks(), edges in prop::array::uniform3(10.0..2000.0)) {
        for layer in &priced(&account(&risks, 4.0, edges, 1.0)).layers {
            near(layer.rating().price.annual.mean(), layer.exposure.as_ref().unwrap().loss, 1e-7);
        }
    }
}

fn technical_rate(mut study: Study) -> f64 {
    study.pricing.tower_mut().covers[0].terms.reinstatements = Some(Reinstatements(vec![1.0]));
    let tower = priced(&study);
    tower.rate(tower.total(|price| price.premium.technical)).unwrap()
}

#[test]
fn policy_terms_follow_the_formula() {
    let study = study(
        &[(TableKind::Profile, "expected_loss,sum_insured,deductible,policy_limit,share\n70,1000,50,600,50%\n")],
        &["400 xs 100"],
    );
    near(
        losses(&study)[0],
        70.0 * (share(3.0, 0.65) - share(3.0, 0.25)) / (share(3.0, 0.65) - share(3.0, 0.05)),
        1e-12,
    );
}

#[test]
fn a_filter_on_the_loss_acts_as_a_reporting_threshold() {
    let mut study = study(&[(TableKind::Claims, "loss,sum_insured\n5,100\n30,100\n60,200\n")], &[]);
    study.filter.least_loss = Some(20.0);
    let sample = steps::sample(&Analysis::new(&study, &Immediate::default())).unwrap();
    assert_eq!(sample.observations.iter().map(|claim| claim.entry).collect::<Vec<_>>(), [0.2, 0.1]);
    assert_eq!(sample.coverage, firstloss::fitting::Coverage::LargeLosses);
}

#[test]
fn inuring_treaties_shrink_risk_and_premium() {
    let mut study = study(&[(TableKind::Profile, "premium,sum_insured\n100,1000\n")], &["100 xs 50"]);
    study.pricing.inuring = Inuring { quota_share: 0.5, surplus: Some("600 xs 200".parse().unwrap()) };
    near(priced(&study).subject_premium.unwrap(), 20.0, 1e-12);
    near(losses(&study)[0], 13.0 * (share(3.0, 0.75) - share(3.0, 0.25)), 1e-12);
}

#[test]
fn rows_and_classes_may_have_their_own_curve_and_loss_ratio() {
    let mut study = study(
        &[(TableKind::Profile, "premium,sum_insured,curve,class\n100,1000,Y1,A\n100,1000,,B\n100,1000,,C\n")],
        &["800 xs 200"],
    );
    study.pricing.portfolio.class_curves.insert("B".into(), CurveSpec::swiss_re(5.0));
    study.pricing.portfolio.class_loss_ratios.insert("B".into(), 0.4);
    near(losses(&study)[0], 65.0 * (2.0 - share(1.5, 0.2) - share(3.0, 0.2)) + 40.0 * (1.0 - share(5.0, 0.2)), 1e-12);
}

#[test]
fn a_spread_band_reaches_above_its_mean() {
    let mut study = study(
        &[(TableKind::Profile, "lower,upper,sum_insured,premium\n1000,3000,2000,100\n")],
        &["5000 xs 2100", "5000 xs 0"],
    );
    assert_eq!(losses(&study)[0], 0.0);
    says(priced(&study).layers[0].notes.text(), &["No risk reaches", "Spreading"]);
    study.pricing.portfolio.spread = true;
    let even: f64 = (0..2000)
        .map(|i| 1000.5 + f64::from(i))
        .map(|value| 65.0 * value / 4e6 * (1.0 - share(3.0, 2100.0 / value)))
        .sum();
    near(losses(&study)[0], even, 0.02);
    near(losses(&study)[1], 65.0, 1e-12);
}

#[test]
fn a_long_profile_is_exact_in_the_mean_and_close_in_the_tail() {
    let values: Vec<f64> = (0..5000).map(|i| (100.0 * 1.001_f64.powi(i)).round()).collect();
    let rows: String = values.iter().map(|value| format!("10,{value}\n")).collect();
    let tower = priced(&study(&[(TableKind::Profile, &format!("premium,sum_insured\n{rows}"))], &["2000 xs 1000"]));
    let above = |amount: f64| values.iter().map(|value| 6.5 * (1.0 - share(3.0, amount / value))).sum::<f64>();
    let price = &tower.layers[0].rating().price;
    near(price.expected_loss, above(1000.0) - above(3000.0), 1e-10);
    let variance: f64 = (0..100).map(|i| 2.0 * 20.0 * (above(1010.0 + 20.0 * f64::from(i)) - above(3000.0))).sum();
    near(price.standard_deviation, variance.sqrt(), 0.005);
}

const CLAIMS: (TableKind, &str) = (TableKind::Claims, "year,loss\n2019,900\n2020,100\n2020,300\n2022,250\n2022,80\n");
const PREMIUMS: (TableKind, &str) = (TableKind::Premiums, "year,premium\n2020,1000\n2021,1000\n2022,2000\n");

fn burning_rate(study: &Study) -> f64 {
    priced(study).layers[0].burning.as_ref().unwrap().cost.rate
}

#[test]
fn burning_cost_restates_and_counts_empty_years() {
    let mut study = study(
        &[CLAIMS, PREMIUMS, (TableKind::Index, "year,index\n2020,100\n2021,125\n2022,160\n2023,200\n")],
        &["300 xs 150"],
    );
    near(burning_rate(&study), (50.0 + 300.0 + 162.5) / (2000.0 + 1600.0 + 2500.0), 1e-12);
    says(
        steps::experience(&Analysis::new(&study, &Immediate::default())).unwrap().notes.text(),
        &["1 claim in years without premium (2019)"],
    );
    says(priced(&study).layers[0].notes.text(), &["below 160", "reporting threshold"]);
    study.pricing.tower_mut().covers[0].terms.deductible = 100.0;
    near(burning_rate(&study), (250.0 + 62.5) / 6100.0, 1e-12);
}

#[test]
fn burning_cost_takes_flat_rates_development_and_exclusions() {
    let mut study = study(&[CLAIMS, PREMIUMS], &["1000 xs 200"]);
    let settings = &mut study.pricing.experience;
    (settings.claims_trend.rate, settings.development) = (0.1, Pattern::typed(vec![0.5, 1.0]));
    near(burning_rate(&study), (300.0 * 1.331 - 200.0 + 2.0 * 75.0) / 4000.0, 1e-12);
    study.pricing.experience.excluded_years.insert(2021);
    study.pricing.experience.excluded_lines.insert(4);
    near(burning_rate(&study), 150.0 / 3000.0, 1e-12);
}

#[test]
fn the_blend_weights_by_expected_claims_and_yields_to_a_selection() {
    let mut study = study(
        &[CLAIMS, PREMIUMS, (TableKind::Profile, "premium,sum_insured\n2000,1000\n")],
        &["300 xs 150", "500 xs 450"],
    );
    let curve = Mbbefd::swiss_re(3.0).unwrap();
    let (exposure, claims) = (1300.0 * (share(3.0, 0.45) - share(3.0, 0.15)), 2.0 * 1.3 * curve.slope(0.15));
    let weight = claims / (claims + 10.0);
    near(losses(&study)[0], weight * 125.0 + (1.0 - weight) * exposure, 1e-10);
    study.pricing.portfolio.loss_ratio = Some(1.3);
    study.pricing.rules.blend = BlendRule::CarriedRatio;
    near(losses(&study)[1], 125.0 / exposure * 1300.0 * (share(3.0, 0.95) - share(3.0, 0.45)), 1e-10);
    let cover = &mut study.pricing.tower_mut().covers[0];
    cover.selection = Some(Selection {
        approach: Approach::Own,
        own: Some((99.0, cover.layer)),
        reason: "New sprinklers".into(),
        ..Default::default()
    });
    assert_eq!(losses(&study)[0], 99.0);
    study.pricing.tower_mut().covers[0].layer.retention = 200.0;
    says(
        priced(&study).layers.iter().map(|layer| layer.notes.text()).collect::<String>(),
        &["was for 300 xs 150", "overlaps"],
    );
}

#[test]
fn below_the_severitys_threshold_the_claims_give_price_and_interval() {
    let mut study = Study::sample();
    study.pricing.frequency.threshold = Some(3e6);
    study.pricing.tower_mut().covers = vec![Layer { limit: 1e5, retention: 1e5 }.into()];
    let tower = priced(&study);
    let [burning, fitted] = [Approach::BurningCost, Approach::FrequencySeverity]
        .map(|approach| tower.layers[0].ratings[&approach].sampling_interval.unwrap());
    near(fitted.lower, burning.lower, 1e-6);
    near(fitted.upper, burning.upper, 1e-6);
}

#[test]
fn a_quote_at_the_technical_premium_implies_the_model_itself() {
    let mut by_exposure = study(&[(TableKind::Profile, "premium,sum_insured\n2000,1000\n900,3000\n")], &["500 xs 400"]);
    let mut by_pareto = study(&[], &["2m xs 1m"]);
    by_pareto.pricing.frequency.typed = true;
    let check = |study: &mut Study, factor: f64| {
        study.pricing.tower_mut().covers[0].terms.reinstatements = Some(Reinstatements(vec![1.0]));
        let value = factor * priced(study).total(|price| price.premium.technical);
        study.pricing.tower_mut().covers[0].quote = Some(Quote { unit: QuoteUnit::Premium, value });
        Option::clone(&steps::quote_check(&Analysis::new(study, &Immediate::default()), 0).unwrap()).unwrap()
    };
    within(check(&mut by_exposure, 1.0).implied_c.unwrap(), 3.0, 1e-3);
    within(check(&mut by_pareto, 1.0).implied_alpha.unwrap().alpha, 1.5, 1e-3);
    for (factor, verdict) in [(0.5, "Too cheap"), (0.9, "Thin"), (1.0, "Fair"), (1.4, "Ample")] {
        says(check(&mut by_pareto, factor).verdict, &[verdict]);
    }
    let tiny = check(&mut by_pareto, 1e-9).chance_of_loss;
    near(tiny, 1.0 - (-5.0 * 0.5_f64.powf(1.5)).exp(), 0.01);
}

#[test]
fn a_spliced_curves_kink_gives_no_negative_probability() {
    let mut study = Study::sample();
    study.curves.pricing_curve = PricingCurve::Fit(firstloss::curves::Family::Pareto);
    study.sources.insert(TableKind::Profile, Source::from_bytes("one.csv", "premium,sum_insured\n1000000,10000000\n"));
    study.pricing.tower_mut().covers = vec![Layer { limit: 4e5, retention: 1e5 }.into()];
    let tower = priced(&study);
    let rating = &tower.layers[0].ratings[&Approach::Exposure];
    assert!(rating.model.lattice.counts.iter().all(|count| *count >= 0.0));
    near(rating.price.annual.mean(), tower.layers[0].exposure.as_ref().unwrap().loss, 1e-8);
}
