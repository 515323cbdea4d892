//! Each class's curve, level and loss ratio, and the loss ratio of the cedant's past years.

use crate::support::renewal::{self, LOSSES, costs, priced, with};
use crate::support::*;
use firstloss::curves::CurveSpec;
use firstloss::exhibits::pricing;
use firstloss::pricing::{Approach, proposed_c};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, PricingCurve, Study, steps};

const CLASSES: &str = "class,sum_insured,premium\nHomeowners,1.5m,3m\nCommercial,6m,4m\nFire Industrial,20m,2m\n";

fn by_exposure(study: &Study) -> f64 {
    priced(study).layers[0].expected_loss(Approach::Exposure).unwrap()
}

#[test]
fn a_class_gets_swiss_res_curve_for_its_name_until_the_user_chooses_one() {
    let names = ["Private households", "Small commercial", "COMMERCIAL", "Light industry", "Non-industrial", "Marine"];
    assert_eq!(names.map(proposed_c), [Some(1.5), Some(2.0), Some(3.0), Some(4.0), None, None]);
    let proposed = with(renewal::study(), TableKind::Profile, CLASSES);
    let mut typed = Study {
        curves: firstloss::study::CurveSettings { pricing_curve: PricingCurve::Own, ..proposed.curves.clone() },
        ..proposed.clone()
    };
    let classless = with(renewal::study(), TableKind::Profile, &CLASSES.replace("class", "remark"));
    assert_eq!(by_exposure(&typed), by_exposure(&classless));
    let curves = [("Homeowners", 1.5), ("Commercial", 3.0), ("Fire Industrial", 4.0)];
    typed.pricing.portfolio.class_curves = curves.map(|(class, c)| (class.into(), CurveSpec::swiss_re(c))).into();
    assert_eq!(costs(&proposed), costs(&typed));
}

/// Two classes of like risks, and `in_first` of the 24 claims in the first.
fn twins(in_first: usize, second: &str) -> Study {
    let row = |(position, loss): (usize, &u32)| {
        format!("{},{loss}000,{}\n", 2016 + position % 10, if position < in_first { "north" } else { second })
    };
    let study =
        with(renewal::study(), TableKind::Profile, "class,sum_insured,premium\nNorth,10m,4.5m\nSouth,10m,4.5m\n");
    with(
        study,
        TableKind::Claims,
        &format!("year,loss,class\n{}", LOSSES.iter().enumerate().map(row).collect::<String>()),
    )
}

#[test]
fn a_classs_level_is_pooled_towards_the_accounts() {
    let runner = Immediate::default();
    let study = twins(18, "South");
    let exhibit = pricing::updated(&Analysis::new(&study, &runner), 0).unwrap();
    let classes = table(&exhibit, "Classes");
    all_near(&numbers_in(classes, 0), &[18.0, 12.0, (5.0 + 18.0) / (5.0 + 12.0)], 1e-5);
    all_near(&numbers_in(classes, 1), &[6.0, 12.0, (5.0 + 6.0) / (5.0 + 12.0)], 1e-5);
    all_near(&costs(&study), &costs(&twins(12, "South")), 1e-9);
    // The south's claims may be those under a name that the profile lacks.
    assert!(steps::updated_exposure(&Analysis::new(&twins(18, "S."), &runner)).unwrap().classes.is_empty());
}

#[test]
fn claims_in_the_class_of_the_large_risks_make_the_top_layer_dearer() {
    let top = |in_first: usize| {
        costs(&with(
            twins(in_first, "South"),
            TableKind::Profile,
            "class,sum_insured,premium\nNorth,20m,4m\nSouth,6m,5m\n",
        ))[2]
    };
    assert!(top(20) > 1.5 * top(4));
}

fn with_history(columns: &str, cells: impl Fn(i16) -> String) -> Study {
    let rows: String = (2016..2026).map(|year| format!("{year},9000000,{}\n", cells(year))).collect();
    with(renewal::study(), TableKind::Premiums, &format!("Year,Premium,{columns}\n{rows}"))
}

#[test]
fn the_loss_ratio_is_the_cedants_own_unless_one_is_typed() {
    let usual = by_exposure(&renewal::study());
    let mut study = with_history("Loss ratio", |year| if year % 2 == 0 { "34%" } else { "50%" }.into());
    near(by_exposure(&study), usual * 42.0 / 65.0, 1e-9);
    let amounts = with_history("Incurred losses,Cat losses", |_| "5400000,900000".into());
    near(by_exposure(&amounts), usual * 50.0 / 65.0, 1e-9);
    // A rise of 10% a year puts a past year's premium on today's level.
    let level: f64 = (1..=10).map(|age| 1.1_f64.powi(age)).sum();
    let mut hardening = amounts.clone();
    hardening.pricing.experience.yearly_rate_change = Some(0.1);
    near(by_exposure(&hardening), usual * 50.0 / 65.0 * 10.0 / level, 1e-9);
    study.pricing.portfolio.set_loss_ratio(0.65);
    assert_eq!(by_exposure(&study), usual);
}

#[test]
fn a_treatys_results_are_not_the_cedants_loss_ratio() {
    let usual = by_exposure(&renewal::study());
    assert_eq!(by_exposure(&with_history("Treaty loss ratio", |_| "42%".into())), usual);
    let lumpy = with_history("Loss ratio", |year| if year % 3 == 0 { "160%" } else { "0%" }.into());
    assert_eq!(by_exposure(&lumpy), usual);
    says(
        steps::portfolio(&Analysis::new(&lumpy, &Immediate::default())).unwrap().notes.text(),
        &["not used", "2017", "treaty"],
    );
}

#[test]
fn large_claims_do_not_count_twice_through_the_loss_ratio() {
    let study = with_history("Loss ratio", |_| "50%".into());
    let runner = Immediate::default();
    let profile = steps::exposure_rating(&Analysis::new(&study, &runner)).unwrap();
    let below = profile.layer(firstloss::pricing::Layer { limit: 500e3, retention: 0.0 }).loss / 4.5e6;
    let capped = 45e6 - LOSSES.iter().map(|loss| 1e3 * f64::from(loss - 500)).sum::<f64>();
    let mut typed = renewal::study();
    typed.pricing.portfolio.set_loss_ratio(capped / 90e6 / below);
    all_near(&costs(&study), &costs(&typed), 0.003);
}
