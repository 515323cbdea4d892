//! The claims that the user selects, leaves out or excludes, and the figures of the workspace that follow them.

use crate::support::claims::{self, Claim, share};
use crate::support::renewal::with;
use crate::support::*;
use firstloss::curves::{ExposureCurve, Family, Mbbefd};
use firstloss::exhibits::curves::{self, CurvesInView};
use firstloss::exhibits::{self, Exhibit, Mark};
use firstloss::fitting::LeftOut;
use firstloss::numerics::Span;
use firstloss::pricing::{Adjustment, Treatment};
use firstloss::records::{ClaimIdentity, TableKind};
use firstloss::study::{Analysis, Immediate, PricingCurve, Shared, Study, steps};

fn workspace(study: &Study, in_view: &CurvesInView) -> Shared<Exhibit> {
    curves::workspace(&Analysis::new(study, &Immediate::default()), in_view).unwrap()
}

fn fitted_claims(study: &Study) -> usize {
    steps::sample(&Analysis::new(study, &Immediate::default())).unwrap().claims()
}

/// Petty claims, and one of twice its sum insured on line 7.
fn with_one_total_loss(count: usize) -> Vec<Claim> {
    let mut all = claims::claims(count, 2, &["Fire"], |_, _| 3.0);
    all.iter_mut().for_each(|claim| claim.rate *= 0.12);
    all[5] = Claim { rate: 2.0, sum_insured: 1e6, year: 2020, class: "Fire" };
    all
}

#[test]
fn the_figures_are_those_of_the_selected_claims_in_the_layer() {
    let all = claims::claims(8000, 1, &["Fire"], |_, _| 3.0);
    let mut study = claims::study(&all);
    study.curves.selection.sums_insured = Some(Span::new(200e3, 5e6));
    study.curves.selection.years = Some(Span::new(2018.0, 2023.0));
    let taken =
        || all.iter().filter(|claim| (200e3..=5e6).contains(&claim.sum_insured) && (2018..=2023).contains(&claim.year));
    let exhibit = workspace(&study, &CurvesInView { layer: Span::new(0.05, 0.25), ..CurvesInView::default() });
    let (shown, observed) = (figures(&exhibit), share(taken(), 0.05, 0.25));
    all_near(&shown[..2], &[taken().count() as f64, observed], 1e-6);
    all_near(&shown[2..], &[Mbbefd::swiss_re(3.0).unwrap().share_in(Span::new(0.05, 0.25)), 3.0], 0.05);
    // The standard error of a ratio of sums gives the range, which is nearly even about the share.
    let squares = taken().map(|claim| (claim.rate.min(0.25) - claim.rate.min(0.05) - observed * claim.rate).powi(2));
    let half = 1.96 * squares.sum::<f64>().sqrt() / taken().map(|claim| claim.rate).sum::<f64>();
    let ends: Vec<f64> =
        exhibit.figures[1].detail.split(" to ").map(|end| firstloss::notation::parse(end).unwrap()).collect();
    all_near(&ends, &[observed - half, observed + half], 0.003);
    study.curves.pareto_start = Some(100e3);
    study.pricing.experience.infer_threshold = false;
    let of_amounts = CurvesInView { is_tail_of_amounts: true, ..CurvesInView::default() };
    let tail = curves::tail(&Analysis::new(&study, &Immediate::default()), &of_amounts).unwrap();
    assert_eq!(figures(&tail)[0], taken().filter(|claim| claim.rate * claim.sum_insured >= 100e3).count() as f64);
    says(exhibit.notes.text(), &["of the 8,000 claims: only sums insured of 200k to 5m and the years 2018 to 2023"]);
}

#[test]
fn a_selection_of_nothing_keeps_the_claims_in_view() {
    let mut study = claims::study(&claims::claims(200, 1, &["Fire"], |_, _| 3.0));
    study.curves.selection.sums_insured = Some(Span::new(1.0, 2.0));
    let exhibit = workspace(&study, &CurvesInView::default());
    says(&exhibit.summary, &["leaves no claim"]);
    assert_eq!(exhibit.charts[1].spots.len(), 200);
}

#[test]
fn the_nearest_c_is_that_of_the_whole_curve_and_not_of_its_tail() {
    let mut study = claims::study(&claims::claims(20_000, 8, &["Fire"], |_, _| 4.0));
    study.curves.examined = Family::SwissRe;
    let tail =
        steps::family_fit(&Analysis::new(&study, &Immediate::default()), Family::SwissRe).unwrap().parameters[0].value;
    let exhibit = workspace(&study, &CurvesInView::default());
    assert!(tail < 3.0, "{tail}");
    within(figures(&exhibit)[3], 4.0, 0.25);
}

#[test]
fn the_claim_that_moves_the_curve_most_is_named_with_the_share_without_it() {
    let mut all = with_one_total_loss(600);
    let exhibit = workspace(&claims::study(&all), &CurvesInView::default());
    all[5].rate = 1.0;
    let with_it = share(&all, 0.1, 1.0);
    all.remove(5);
    let without = share(&all, 0.1, 1.0);
    let expected = [2e6, 1e6, 1.0, without, without / with_it - 1.0];
    all_near(&numbers_in(table(&exhibit, "Influence"), 0)[..5], &expected, 1e-6);
    says(exhibit.notes.text(), &["One claim takes the loss above 10% from", "line 7, 2020"]);
}

#[test]
fn a_claim_stays_left_out_when_it_moves_in_its_file_and_says_so_when_it_is_gone() {
    let mut all = with_one_total_loss(300);
    let mut study = claims::study(&all);
    study.curves.selection.left_out = vec![LeftOut { line: 7, rate: 2.0 }];
    let largest = |study: &Study| {
        steps::sample(&Analysis::new(study, &Immediate::default())).unwrap().observations.last().unwrap().rate
    };
    all.reverse();
    study = with(study, TableKind::Claims, &claims::file(&all));
    assert!(fitted_claims(&study) == 299 && largest(&study) < 0.13);
    all.retain(|claim| claim.rate < 2.0);
    study = with(study, TableKind::Claims, &claims::file(&all));
    assert_eq!(fitted_claims(&study), 299);
    says(workspace(&study, &CurvesInView::default()).notes.text(), &["No longer in the file"]);
}

#[test]
fn a_claim_excluded_under_pricing_leaves_the_fits_but_for_a_saved_study() {
    let mut study = claims::study(&with_one_total_loss(300));
    let claim = ClaimIdentity { number: None, date: None, year: Some(2020), loss: 2e6 };
    study.pricing.experience.adjustments =
        vec![Adjustment { claim, treatment: Treatment::Exclude, reason: "Arson".into() }];
    assert_eq!(fitted_claims(&study), 299);
    says(workspace(&study, &CurvesInView::default()).notes.text(), &["1 claim excluded under Pricing"]);
    study.curves = Study::of_first_release().curves;
    assert_eq!(fitted_claims(&study), 300);
}

#[test]
fn a_price_on_a_narrowed_fit_says_so() {
    let study = claims::study(&claims::claims(900, 1, &["Fire"], |_, _| 3.0));
    let mut study = with(study, TableKind::Profile, crate::support::renewal::PROFILE);
    study.curves.selection.years = Some(Span::new(2016.0, 2020.0));
    for curve in [PricingCurve::Automatic, PricingCurve::Fit(Family::Mbbefd), PricingCurve::BySize] {
        study.curves.pricing_curve = curve;
        let tower = exhibits::pricing::tower(&Analysis::new(&study, &Immediate::default()), 0).unwrap();
        says(tower.notes.text(), &["only the years 2016 to 2020"]);
    }
}

#[test]
fn thinning_keeps_the_one_loss_above_its_sum_insured() {
    let study = claims::study(&with_one_total_loss(30_000));
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let data = exhibits::data::table(&analysis, TableKind::Claims.into()).unwrap();
    let scatter = data.charts.iter().find(|chart| chart.title == "Loss against sum insured").unwrap();
    let Mark::Points(points) = &scatter.series[0].mark else { panic!("no points") };
    assert!(points.len() < 4000 && points.contains(&[1e6, 2e6]));
    let spots = &curves::workspace(&analysis, &CurvesInView::default()).unwrap().charts[1].spots;
    assert!(spots.len() < 4000 && spots.contains(&[1e6, 1.0]));
}
