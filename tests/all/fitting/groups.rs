//! Groups of claims: how they are pooled, and the test of whether they differ.

use crate::support::claims::{self, Claim, share};
use crate::support::*;
use firstloss::curves::{ExposureCurve, Mbbefd};
use firstloss::exhibits::curves::{self, CurvesInView};
use firstloss::fitting::Grouping;
use firstloss::study::{Analysis, Immediate, Study, steps};

fn p_value(study: &Study, grouping: Grouping) -> f64 {
    steps::grouped(&Analysis::new(study, &Immediate::default()), grouping).unwrap().difference.unwrap().p_value
}

fn names(all: &[Claim], grouping: Grouping) -> Vec<(String, usize)> {
    let grouped = steps::grouped(&Analysis::new(&claims::study(all), &Immediate::default()), grouping).unwrap();
    grouped.groups.iter().map(|group| (group.name.clone(), group.sample.claims())).collect()
}

#[test]
fn thin_classes_are_pooled_with_each_other_and_thin_years_with_the_next() {
    let mut all = claims::claims(200, 1, &["Homes"], |_, _| 3.0);
    for (position, claim) in all.iter_mut().enumerate() {
        (claim.class, claim.year) = match position {
            0..10 => ("Mills", 2020),
            10..30 => ("Shops", 2021),
            30..190 => ("Homes", 2022),
            _ => ("Homes", 2023),
        };
    }
    assert_eq!(names(&all, Grouping::Class), [("Homes".into(), 170), ("Shops and Mills".into(), 30)]);
    assert_eq!(names(&all, Grouping::Year), [("2020 to 2021".into(), 30), ("2022 to 2023".into(), 170)]);
}

/// Of 60 true hypotheses, more than 8 are refused at 5% once in 350 tries.
#[test]
fn groups_on_one_curve_are_seldom_said_to_differ_even_above_a_reporting_threshold() {
    let refusals = |least: Option<f64>, grouping: Grouping| {
        let refuses = |seed: &u64| {
            let all = claims::claims(600, *seed, &["A", "B", "B", "B", "C"], |_, _| 3.5);
            let listed: Vec<Claim> =
                all.into_iter().filter(|claim| Some(claim.rate * claim.sum_insured) > least).collect();
            let mut study = claims::study(&listed);
            study.pricing.experience.reporting_threshold = least;
            p_value(&study, grouping) < 0.05
        };
        (0..60).filter(refuses).count()
    };
    assert!(refusals(None, Grouping::Class) <= 8 && refusals(Some(5e3), Grouping::Size) <= 8);
}

#[test]
fn classes_on_other_curves_are_told_apart_and_each_has_its_share() {
    let all = claims::claims(4000, 2, &["Homes", "Mills"], |class, _| if class == "Homes" { 2.0 } else { 4.0 });
    let study = claims::study(&all);
    assert!(p_value(&study, Grouping::Class) < 0.002 && p_value(&study, Grouping::Year) > 0.05);
    let in_view = CurvesInView { grouping: Grouping::Class, ..CurvesInView::default() };
    let exhibit = curves::groups(&Analysis::new(&study, &Immediate::default()), &in_view).unwrap();
    let observed = ["Homes", "Mills"].map(|class| share(all.iter().filter(|claim| claim.class == class), 0.1, 1.0));
    all_near(&figures(&exhibit), &observed, 1e-6);
    let shares = table(&exhibit, "Loss above 10%");
    let [.., lower, upper, fitted, c] = numbers_in(shares, row_of(shares, "Homes"))[..] else { panic!("a short row") };
    let truth = Mbbefd::swiss_re(2.0).unwrap().share_above(0.1);
    assert!(lower < observed[0] && observed[0] < upper && upper - lower < 0.05);
    all_near(&[fitted, c], &[truth, 2.0], 0.06);
}
