//! What a tariff is checked with: components, F tests, residuals and two periods. The figures on small tables were
//! worked out apart from Firstloss, with numpy, scipy and statsmodels.

use crate::support::renewal::with;
use crate::support::*;
use crate::tariff::models::simulated;
use firstloss::exhibits::{Mark, tariff};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, TariffModel};
use firstloss::tariff::{FactorSpec, Family, Treatment};

pub const POLICIES: &str = "year,zone,trade,exposure,count,cost\n\
    2021,east,mill,15,3,268\n2021,east,shop,8,0,0\n2021,north,mill,11,4,280\n\
    2021,north,shop,8,2,86\n2021,west,mill,7,1,79\n2021,west,shop,9,2,140\n\
    2022,east,mill,12,4,147\n2022,east,shop,8,0,0\n2022,north,mill,9,6,699\n\
    2022,north,shop,8,1,23\n2022,west,mill,10,2,52\n2022,west,shop,9,0,0\n\
    2023,east,mill,11,5,651\n2023,east,shop,12,4,299\n2023,north,mill,8,2,160\n\
    2023,north,shop,5,3,162\n2023,west,mill,11,10,1132\n2023,west,shop,4,1,38\n\
    2024,east,mill,11,4,585\n2024,east,shop,12,0,0\n2024,north,mill,8,9,1290\n\
    2024,north,shop,7,2,127\n2024,west,mill,10,7,557\n2024,west,shop,6,1,30\n";

/// A study with a tariff on these factors alone, with no row held out.
pub fn study(policies: &str, factors: &[&str], model: TariffModel) -> Study {
    let mut study = with(Study::of_first_release(), TableKind::Policies, policies);
    let used = FactorSpec { used: Some(true), ..FactorSpec::default() };
    study.tariff.factors = factors.iter().map(|name| (name.to_string(), used.clone())).collect();
    study.tariff.other_factors = false;
    study.tariff.policies.held_out = 0.0;
    study.tariff.model = model;
    study
}

#[test]
fn principal_components_are_the_eigenvectors_of_the_correlations() {
    let policies = "age,floor,staff,count\n12,300,2,1\n25,420,3,0\n31,380,7,2\n44,610,4,1\n50,560,9,0\n58,900,5,1\n\
                    63,720,12,3\n80,1100,6,1\n";
    let mut study = study(policies, &["age", "floor", "staff"], TariffModel::Count);
    study.tariff.factors.values_mut().for_each(|factor| factor.treatment = Treatment::Linear);
    let exhibit = tariff::components(&Analysis::new(&study, &Immediate::default())).unwrap();
    let components = table(&exhibit, "Principal components");
    assert_eq!(components.headers, ["Component", "Share of variance", "age", "floor", "staff"]);
    all_near(&numbers_in(components, 0), &[0.7467452, 0.6620750, 0.6047758, 0.4426092], 1e-6);
    all_near(&numbers_in(components, 1), &[0.2504576, -0.1337664, -0.4857423, 0.8638061], 1e-6);
    all_near(&numbers_in(components, 2), &[0.0027972, 0.7374030, -0.6311107, -0.2406992], 1e-4);
    // The first number's correlations with two components are its loadings times the roots of 3 × their shares.
    let Mark::Points(tip) = &exhibit.charts[1].legend().next().unwrap().mark else { panic!("the tip is no point") };
    all_near(&tip[0], &[0.6620750 * 2.2402356_f64.sqrt(), -0.1337664 * 0.7513728_f64.sqrt()], 1e-6);
}

#[test]
fn dropping_a_factor_of_a_cost_model_gives_an_f_test() {
    let folder = Folder::new();
    folder.write("p.csv", POLICIES);
    let call = "tariff p.csv --response cost --count count --exposure exposure --factors zone,trade --tests";
    for (family, zone, trade) in [
        ("gamma", [0.55115534, 2.0, 0.58684246], [9.4848713, 1.0, 0.0071778395]),
        ("tweedie:1.5", [1.2319669, 2.0, 0.31292615], [14.218546, 1.0, 0.0012017934]),
    ] {
        let found = folder.json(&format!("{call} --family {family}"));
        let test = |factor: &str| ["statistic", "freedom", "p_value"].map(|key| number(&found["tests"][factor][key]));
        all_near(&test("zone"), &zone, 1e-6);
        all_near(&test("trade"), &trade, 1e-6);
    }
}

#[test]
fn two_periods_are_fitted_apart_and_each_change_gets_a_wald_test() {
    let study = study(POLICIES, &["zone", "trade"], TariffModel::Count);
    let exhibit = tariff::periods(&Analysis::new(&study, &Immediate::default()), "zone").unwrap();
    let both = table(&exhibit, "Side by side");
    assert_eq!(both.headers[2..4], ["2021 to 2022", "2023 to 2024"]);
    for (level, early, late, p_value) in [
        ("north", 2.3754744, 1.8751607, 0.6935998),
        ("west", 1.0087646, 1.8577986, 0.3766907),
        ("shop", 0.3175294, 0.4157798, 0.6584560),
    ] {
        all_near(&numbers_in(both, row_of(both, level)), &[early, late, late / early - 1.0, p_value], 1e-6);
    }
    says(&exhibit.figures[0].value, &["0.2182"]);
    says(&exhibit.figures[1].value, &["0.4065"]);
    says(&exhibit.summary, &["No relativity differs"]);
}

/// Each normal quantile with its residual, from the lowest.
fn quantile_residuals(study: &Study) -> Vec<[f64; 2]> {
    let exhibit = tariff::residuals(&Analysis::new(study, &Immediate::default())).unwrap();
    let chart = exhibit.charts.iter().find(|chart| chart.title.starts_with("Quantile residuals")).unwrap();
    let Mark::Points(points) = &chart.legend().next().unwrap().mark else { panic!("the residuals are not points") };
    points.clone()
}

#[test]
fn quantile_residuals_of_mean_costs_are_their_normal_scores() {
    let mut study = study(POLICIES, &["zone", "trade"], TariffModel::MeanCost);
    for (family, expected) in [
        (Family::Gamma, [-2.53150, -0.44337, 0.64769, 1.29520]),
        (Family::Lognormal, [-2.24712, -0.50784, 0.64479, 1.09067]),
    ] {
        study.tariff.cost_family = family;
        let found = quantile_residuals(&study);
        assert_eq!(found.len(), 20);
        within(found[0][0], -1.959964, 1e-6);
        all_near(&[0, 4, 14, 19].map(|rank| found[rank][1]), &expected, 1e-4);
    }
}

/// The furthest that a residual lies from its normal quantile, between −2 and 2.
fn distance_from_diagonal(study: &Study) -> f64 {
    let inner = quantile_residuals(study).into_iter().filter(|[quantile, _]| quantile.abs() < 2.0);
    inner.map(|[quantile, residual]| (residual - quantile).abs()).reduce(f64::max).unwrap()
}

/// Among 2,000 normal values, the one at ±2 has a standard error of 0.06.
#[test]
fn randomised_residuals_follow_the_diagonal_only_under_the_true_model() {
    let factors = ["level", "age"];
    let costs = study(&simulated(2000, 6, None, [0.0; 2]), &factors, TariffModel::Tweedie);
    let mut counts = study(&simulated(2000, 7, Some(0.7), [0.0; 2]), &factors, TariffModel::Count);
    assert!(distance_from_diagonal(&counts) > 0.5);
    counts.tariff.count_family = Family::NegativeBinomial;
    within(distance_from_diagonal(&counts), 0.0, 0.2);
    within(distance_from_diagonal(&costs), 0.0, 0.2);
}

/// The rates are 2, 0 and 1 against a mean of 1, so the statistic is 8 ln 2, and χ² with two degrees gives 1/16.
#[test]
fn a_level_without_a_claim_counts_as_a_parameter() {
    let folder = Folder::new();
    folder.write("zones.csv", "zone,claims\na,1\na,3\nb,0\nb,0\nc,1\nc,1\n");
    let found = folder.json("tariff zones.csv --response claims --family poisson --factors zone --tests");
    assert_eq!(found["tests"]["zone"]["freedom"], 2);
    near(number(&found["tests"]["zone"]["p_value"]), 1.0 / 16.0, 1e-7);
    let misfit = -2.0 * number(&found["log_likelihood"]);
    all_near(&["aic", "bic"].map(|key| number(&found[key])), &[misfit + 6.0, misfit + 3.0 * 6f64.ln()], 1e-9);
}

/// With one factor each level gets its own mean, whose logarithm has the variance Σ (y / mean − 1)² / n².
#[test]
fn the_errors_that_are_shown_are_robust_and_a_thin_level_gets_the_larger() {
    let calm: Vec<f64> = (0..40).map(|row| 90.0 + f64::from(row % 5) * 5.0).collect();
    let wild: Vec<f64> = (0..40).map(|row| if row == 0 { 4000.0 } else { 100.0 }).collect();
    let levels = [("a", calm.repeat(2)), ("b", calm.clone()), ("c", wild), ("d", vec![120.0; 3])];
    let rows = levels.iter().flat_map(|(zone, costs)| costs.iter().map(move |cost| format!("{zone},1,1,{cost}\n")));
    let policies = format!("zone,exposure,count,cost\n{}", rows.collect::<String>());
    let variance = |level: usize| {
        let costs = &levels[level].1;
        let mean = costs.iter().sum::<f64>() / costs.len() as f64;
        costs.iter().map(|cost| (cost / mean - 1.0).powi(2)).sum::<f64>() / (costs.len() as f64).powi(2)
    };
    let folder = Folder::new();
    folder.write("zones.csv", policies);
    let found =
        folder.json("tariff zones.csv --response cost --count count --exposure exposure --factors zone --family gamma");
    let error = |key: &str, zone: &str| number(&found[key]["zone"][zone]);
    for (level, zone) in [(1, "b"), (2, "c")] {
        near(error("robust_standard_errors", zone), ((variance(0) + variance(level)) * 163.0 / 159.0).sqrt(), 1e-6);
    }
    let pearson = (0..4).map(|level| variance(level) * (levels[level].1.len() as f64).powi(2)).sum::<f64>() / 159.0;
    near(error("standard_errors", "b"), (pearson * (1.0 / 80.0 + 1.0 / 40.0)).sqrt(), 1e-6);
    assert_eq!(error("robust_standard_errors", "d"), error("standard_errors", "d"));
}
