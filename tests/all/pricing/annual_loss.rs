//! The compound distribution, the severities, and the annual terms.

use crate::support::*;
use firstloss::choice::Choice;
use firstloss::pricing::*;
use firstloss::progress::Progress;
use statrs::distribution::{ContinuousCDF, DiscreteCDF, Gamma, LogNormal, NegativeBinomial, Weibull};
use std::cell::Cell;

fn model(count: f64, ratio: f64, severity: &str) -> FrequencyModel {
    FrequencyModel::typed(&[TypedClass { count, severity: severity.parse().unwrap() }], ratio).unwrap()
}

fn layer(text: &str) -> Layer {
    text.parse().unwrap()
}

#[test]
fn panjer_fft_and_simulation_agree() {
    for (count, ratio) in [0.001, 0.1, 5.0, 200.0, 5000.0].into_iter().flat_map(|count| [(count, 1.0), (count, 2.5)]) {
        let lattice = Lattice::with_steps(&model(count, ratio, "pareto:alpha=2,min=1"), layer("3 xs 1"), 32);
        let (mean, deviation) = (0.75 * count, lattice.variance().sqrt());
        let [panjer, fft] = [Algorithm::Panjer, Algorithm::Fft]
            .map(|algorithm| compound(&lattice, algorithm, &Progress::default()).unwrap());
        let years = (2e6 / count).clamp(1000.0, 400_000.0);
        let simulated = simulate(&lattice, years as usize, 1, &Progress::default()).unwrap();
        near(panjer.mean(), mean, 1e-8);
        for deductible in [0.0, mean, mean + deviation] {
            let excess = |annual: &Distribution| annual.map(|total| (total - deductible).max(0.0));
            near(excess(&fft).mean(), excess(&panjer).mean(), 1e-7);
            within(
                excess(&simulated).mean(),
                excess(&panjer).mean(),
                4.0 * excess(&panjer).standard_deviation() / years.sqrt(),
            );
        }
    }
}

/// A year has hardly ever more than one claim, so a deductible of 1 turns 3 xs 1 into 2 xs 2, which costs 1/2 − 1/4.
#[test]
fn a_remote_layer_on_a_fine_grid_costs_its_single_claims() {
    for (count, ratio) in [(1e-8, 1.0), (1e-9, 1.0 + 1e-9), (1e-40, 1.0), (1e-150, 1.0)] {
        let lattice = Lattice::with_steps(&model(count, ratio, "pareto:alpha=2,min=1"), layer("3 xs 1"), 30_000);
        let annual = compound(&lattice, Algorithm::Automatic, &Progress::default()).unwrap();
        near(annual.expectation(|total| (total - 1.0).max(0.0)) / count, 0.25, 1e-6);
    }
}

/// Each claim costs 10, so the annual loss has the law of the count, and would span millions of the layer's 256 steps.
#[test]
fn hundreds_of_claims_that_vary_together_need_no_long_grid() {
    let lattice = Lattice::of(&model(500.0, 501.0, "pareto:alpha=2,min=100"), layer("10 xs 5"), f64::INFINITY);
    let annual = compound(&lattice, Algorithm::Automatic, &Progress::default()).unwrap();
    let points = Cell::new(0);
    annual.expectation(|total| {
        points.set(points.get() + 1);
        total
    });
    assert!(points.get() < 1_000_000);
    // At a contagion of 1 the count is geometric, and its mean excess over k is 500·(500 / 501)^k.
    for claims in [1, 500, 3000] {
        let excess = annual.expectation(|total| (total - 10.0 * f64::from(claims)).max(0.0));
        near(excess, 5000.0 * (500.0_f64 / 501.0).powi(claims), 1e-6);
    }
}

#[test]
fn losses_right_through_a_layer_have_the_counts_own_law() {
    let annual = compound(
        &Lattice::of(&model(4.0, 2.0, "pareto:alpha=2,min=100"), layer("10 xs 5"), f64::INFINITY),
        Algorithm::Automatic,
        &Progress::default(),
    )
    .unwrap();
    for claims in [0, 3, 12] {
        near(
            annual.probability(|total| total < 10.0 * claims as f64 + 5.0),
            NegativeBinomial::new(4.0, 0.5).unwrap().cdf(claims),
            1e-9,
        );
    }
}

#[test]
fn the_moments_are_the_closed_forms() {
    let treaty = Treaty::new(layer("3 xs 1"), &AnnualTerms::default(), None).unwrap();
    let loadings = Loadings { interest: 0.05, delay: 2.0, expenses: 0.05, brokerage: 0.1, ..Loadings::default() };
    let price = LayerModel::new(&model(5.0, 1.5, "pareto:alpha=2,min=1"), treaty)
        .price(&loadings, Algorithm::Automatic, &Progress::default())
        .unwrap();
    let deviation = (5.0 * 2.0 * (4f64.ln() - 0.75) + 2.5 * 0.75_f64.powi(2)).sqrt();
    near(price.standard_deviation, deviation, 1e-6);
    near(price.premium.technical, (3.75 + 0.2 * deviation) / 1.05_f64.powi(2) / 0.85, 1e-6);
    near(price.attachment, 1.0 - 1.5_f64.powi(-10), 1e-12);
}

#[test]
fn a_layer_far_wider_than_its_claims_keeps_its_deviation() {
    let treaty = Treaty::new(layer("1bn xs 0"), &AnnualTerms::default(), None).unwrap();
    let price = LayerModel::new(&model(20.0, 1.0, "gamma:shape=2,scale=500"), treaty)
        .price(&Loadings::default(), Algorithm::Automatic, &Progress::default())
        .unwrap();
    near(price.expected_loss, 20_000.0, 1e-8);
    near(price.standard_deviation, (20.0_f64 * 6.0 * 500.0 * 500.0).sqrt(), 1e-4);
}

#[test]
fn a_small_deductible_on_a_wide_layer_is_resolved() {
    let recovery = |text: &str, terms: AnnualTerms| {
        LayerModel::new(&model(5.0, 1.0, "pareto:alpha=1.1,min=1"), Treaty::new(layer(text), &terms, None).unwrap())
            .expected_recovery(&Progress::default())
            .unwrap()
    };
    // What a deductible keeps does not depend on how far beyond it a claim goes.
    let kept = recovery("20 xs 1", AnnualTerms { limit: Some(20.0), ..AnnualTerms::default() });
    near(
        recovery("5000 xs 1", AnnualTerms { deductible: 20.0, ..AnnualTerms::default() }),
        recovery("5000 xs 1", AnnualTerms::default()) - kept,
        5e-4,
    );
}

/// The highest deductibles leave a recovery that is no more than the transform's rounding.
#[test]
fn a_blend_finds_its_number_of_claims_under_any_deductible() {
    let progress = Progress::default();
    let under = |terms: AnnualTerms| {
        LayerModel::new(&model(5.0, 1.0, "pareto:alpha=2,min=1"), Treaty::new(layer("3 xs 1"), &terms, None).unwrap())
    };
    for deductible in (5..60).map(f64::from) {
        let shape = under(AnnualTerms { deductible, ..AnnualTerms::default() });
        let target = 0.5 * shape.expected_recovery(&progress).unwrap();
        let found = shape.with_recovery(target, &progress).unwrap();
        within(found.expected_recovery(&progress).unwrap(), target, 1e-3 * target + 1e-8);
    }
    let capped = under(AnnualTerms { limit: Some(6.0), ..AnnualTerms::default() });
    assert!(capped.with_recovery(6.1, &progress).unwrap_err().to_string().contains("its terms allow less"));
}

#[test]
fn each_severity_has_its_textbook_mean() {
    for (text, mean) in [
        ("pareto:alpha=3,min=2", 3.0),
        ("gpd:xi=0.25,sigma=3,min=1", 5.0),
        ("gpd:xi=-0.5,sigma=3", 2.0),
        ("lognormal:mu=1,sigma=1", 1.5_f64.exp()),
        ("gamma:shape=0.5,scale=4", 2.0),
        ("weibull:shape=0.5,scale=3", 6.0),
        ("inverse-gaussian:mean=4,shape=2", 4.0),
    ] {
        near(text.parse::<Severity>().unwrap().between(0.0, 1e7), mean, 1e-7);
    }
}

#[test]
fn truncated_severities_are_recovered() {
    type Cdf<'a> = &'a dyn Fn(f64) -> f64;
    let (lognormal, gamma, weibull) =
        (LogNormal::new(1.0, 1.2).unwrap(), Gamma::new(2.0, 0.5).unwrap(), Weibull::new(0.8, 3.0).unwrap());
    let inverse_gaussian: Severity = "inverse-gaussian:mean=4,shape=3".parse().unwrap();
    let laws: [([f64; 2], Cdf); 6] = [
        ([1.4, 1.0], &|x| 1.0 - (x / 2.0).powf(-1.4)),
        ([0.4, 3.0], &|x| 1.0 - (1.0 + 0.4 * (x - 2.0) / 3.0).powf(-2.5)),
        ([1.0, 1.2], &|x| lognormal.cdf(x)),
        ([2.0, 2.0], &|x| gamma.cdf(x)),
        ([0.8, 3.0], &|x| weibull.cdf(x)),
        ([4.0, 3.0], &|x| 1.0 - inverse_gaussian.survival(x)),
    ];
    for (family, (truth, cdf)) in SeverityFamily::ALL.iter().zip(laws) {
        let quantile = |i: i32| {
            firstloss::numerics::search::root(
                &|x| (cdf(x) - cdf(2.0)) / (1.0 - cdf(2.0)) - (f64::from(i) + 0.5) / 2000.0,
                2.0,
                1e4,
                1e-10,
            )
            .unwrap()
        };
        let found =
            Severity::fit(*family, &(0..2000).map(quantile).collect::<Vec<_>>(), 2.0, &Progress::default()).unwrap();
        assert!(found.converged, "{family}");
        found.severity.parameters.iter().zip(truth).for_each(|(found, truth)| near(*found, truth, 0.02));
    }
}

#[test]
fn annual_terms_act_in_their_order() {
    let terms = AnnualTerms {
        deductible: 5.0,
        reinstatements: Some("100%,50%".parse().unwrap()),
        share: 0.5,
        corridor: Some(layer("4 xs 10")),
        ..AnnualTerms::default()
    };
    let treaty = Treaty::new(layer("10 xs 3"), &terms, None).unwrap();
    assert_eq!([4.0, 11.0, 17.0, 21.0, 99.0].map(|total| treaty.recovery(total)), [0.0, 3.0, 5.0, 6.0, 13.0]);
    assert_eq!([10.0, 20.0, 99.0].map(|total| treaty.reinstatement_cost(total)), [0.5, 1.25, 1.5]);
    let stop_loss = AnnualTerms { stop_loss: Some(layer("25% xs 75%")), ..AnnualTerms::default() };
    assert_eq!(Treaty::new(layer("10 xs 0"), &stop_loss, Some(200.0)).unwrap().recovery(170.0), 20.0);
    says(
        Treaty::new(layer("10 xs 0"), &AnnualTerms { deductible: 1.0, ..stop_loss }, Some(200.0)).unwrap_err(),
        &["not both"],
    );
    says(
        AnnualTerms { limit: Some(15.0), ..terms }.warnings(layer("10 xs 3")).text(),
        &["pays up to 30", "lower holds"],
    );
}

#[test]
fn patterns_come_from_a_triangle_or_a_curve() {
    let triangle =
        Pattern { triangle: vec![vec![100.0, 200.0, 250.0], vec![140.0, 280.0], vec![90.0]], ..Pattern::default() }
            .shares()
            .unwrap();
    assert_eq!(triangle.cumulative, [0.4, 0.8, 1.0]);
    near(triangle.mean_delay().unwrap(), 0.4 * 0.5 + 0.4 * 1.5 + 0.2 * 2.5, 1e-12);
    let typed = (1..=5).map(|year| 1.0 - (-0.3 * f64::from(year).powf(1.4)).exp()).collect();
    let smooth = Pattern { smooth_years: Some(8), ..Pattern::typed(typed) }.shares().unwrap();
    near(smooth.fitted.unwrap().a, 0.3, 1e-4);
    near(smooth.fitted.unwrap().b, 1.4, 1e-4);
    assert_eq!(smooth.cumulative[7..], [1.0]);
}

#[test]
fn the_tail_measures_and_the_cost_of_capital_of_a_poisson_count() {
    // Every claim fills the layer, so the year's loss is Poisson with mean 2, and P(N ≤ 6) = 99.55%.
    let flags = "--count 2 --severity pareto:alpha=2,min=10 --layer '1 xs 1' --cost-of-capital 10%";
    let (found, law) =
        (Folder::new().json(&format!("aggregate {flags}")), statrs::distribution::Poisson::new(2.0).unwrap());
    near(number(&found["value_at_risk"]), 6.0, 1e-9);
    near(number(&found["tail_value_at_risk"]), 6.0 + (6..40).map(|n| law.sf(n)).sum::<f64>() / 0.005, 1e-6);
    near(number(&found["technical_premium"]), 2.0 + 0.1 * 4.0, 1e-9);
}

#[test]
fn a_failed_self_check_is_not_blamed_on_the_data() {
    // No model gives a negative count, and no distribution has the moments that it implies.
    let broken = Lattice { step: 1.0, counts: vec![0.0, 0.5, -0.2, 0.1], contagion: 0.0, added_variance: 0.0 };
    let error = compound(&broken, Algorithm::Panjer, &Progress::default()).unwrap_err();
    assert!(matches!(error, firstloss::error::Error::Internal(_)));
    says(error, &["fails its check", "a fault in Firstloss, not in your data"]);
}
