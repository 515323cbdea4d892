//! The tail plots, the envelope of the quantiles, and the tests of fit.

use crate::support::renewal::with;
use crate::support::*;
use firstloss::curves::{Family, Mbbefd};
use firstloss::exhibits::curves::{self, CurvesInView};
use firstloss::fitting::*;
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use rand::RngExt;

/// The quantiles of the beta law, by scipy.
#[test]
fn the_envelope_is_that_of_the_order_statistics() {
    for (rank, count, ends) in [
        (1.0, 50.0, [0.00050623, 0.07112174]),
        (2.0, 50.0, [0.00488143, 0.10646955]),
        (25.0, 50.0, [0.355273, 0.62584805]),
        (50.0, 50.0, [0.92887826, 0.99949377]),
        (10.0, 1000.0, [0.00480551, 0.01701578]),
        (500.0, 1000.0, [0.46854917, 0.53045372]),
    ] {
        let found = envelope(rank, count, 0.95);
        all_near(&[found.low, found.high], &ends, 0.015);
    }
}

#[test]
fn hill_leaves_out_a_claim_that_could_not_be_seen_and_does_not_count_one_cut_off() {
    let mut claims = [64.0, 32.0, 16.0, 16.0, 8.0, 4.0, 4.0, 2.0].map(Exceedance::complete);
    claims[0].is_cut_off = true;
    claims[1].entry = 3.0;
    let at_two = hill_and_mean_excess(&claims)[0];
    // Over 2, the six that count are 32, 8, 8, 4, 2 and 2 times as large, and five of them end.
    assert_eq!(at_two.threshold, 2.0);
    all_near(&[at_two.alpha, at_two.mean_excess], &[5.0 / (15.0 * 2f64.ln()), 112.0 / 6.0 - 2.0], 1e-12);
}

/// The statistics and the p-value are by scipy's `goodness_of_fit`, on the logarithms.
#[test]
fn the_test_of_a_pareto_agrees_with_scipy() {
    let amounts = [1.1, 1.3, 1.4, 1.9, 2.2, 2.9, 3.5, 5.2, 8.0, 21.0];
    let test = test_of_pareto(&amounts, 1.0, 1, &Progress::default()).unwrap();
    all_near(&[test.anderson_darling.value, test.kolmogorov.value], &[0.183_341_171, 0.135_796_388], 1e-7);
    within(test.anderson_darling.p_value, 0.9816, 0.025);
}

/// Of 30 true hypotheses, more than 5 are refused at 5% once in 300 tries.
#[test]
fn the_test_keeps_the_true_family_with_total_losses_and_deductibles_and_refuses_another() {
    let p_value = |family: Family, seed: u64| {
        let rates =
            draw(&Mbbefd::new(0.5, 12.0).unwrap(), 200, seed).into_iter().zip([0.0, 0.02, 0.06].into_iter().cycle());
        let seen = rates
            .filter(|(rate, entry)| rate > entry)
            .map(|(rate, entry)| Observation { entry, ..Observation::complete(rate) });
        let sample = Sample::new(seen.collect(), Weighting::PerClaim).unwrap();
        test_of_rates(&sample, family, 0.03, seed, &Progress::default()).unwrap().anderson_darling.p_value
    };
    let p_values: Vec<f64> = (0..30).map(|seed| p_value(Family::Mbbefd, seed)).collect();
    assert!(p_values.iter().filter(|p| **p < 0.05).count() <= 5 && p_values.iter().filter(|p| **p < 0.5).count() >= 8);
    assert!(p_value(Family::CappedPareto, 0) < 0.01);
}

/// Nine claims in ten are spread evenly below 100k, and the rest follow a Pareto with α = 1.5 from there.
fn ground_up() -> Study {
    let mut random = stream(3, 0);
    let mut amount = |position: u32| {
        let chance = 1.0 - random.random::<f64>();
        1e5 * if position.is_multiple_of(10) { chance.powf(-1.0 / 1.5) } else { chance }
    };
    let rows: String = (0..20_000).map(|position| format!("{:.2}\n", amount(position))).collect();
    with(Study::default(), TableKind::Claims, &format!("loss\n{rows}"))
}

#[test]
fn the_pareto_of_a_ground_up_file_starts_where_its_tail_does() {
    let (study, runner) = (ground_up(), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let tail = steps::pareto_tail(&analysis, steps::Listed::Whole).unwrap();
    let pareto = tail.pareto.unwrap();
    assert!(tail.start >= 95e3);
    within(pareto.alpha, 1.5, 3.0 * pareto.standard_error);
    let shown = format!("{:.2}", pareto.alpha);
    assert_eq!(curves::against_burning_cost(&analysis).unwrap().figures[2].value.to_string(), shown);
    let shapes = &steps::tail_of_amounts(&analysis).unwrap().shapes;
    let first = shapes.iter().find(|point| point.start >= 100e3).unwrap();
    within(first.shape, 1.0 / 1.5, 3.0 * first.standard_error);
}

#[test]
fn a_pareto_that_is_dragged_into_the_body_is_refused() {
    let mut study = ground_up();
    let mut verdict = |start: f64| {
        study.curves.pareto_start = Some(start);
        let exhibit = curves::tail(&Analysis::new(&study, &Immediate::default()), &CurvesInView::default()).unwrap();
        (figures(&exhibit)[0], exhibit.figures[2].value.to_string())
    };
    assert_eq!(verdict(100e3), (2000.0, "Not rejected".into()));
    assert_eq!(verdict(10e3).1, "Rejected");
}

#[test]
fn the_parameter_and_the_price_of_the_true_family_do_not_follow_the_threshold() {
    let mut random = stream(4, 0);
    let rows: String = (0..20_000)
        .map(|_| format!("{:.10}\n", (0.001 * (1.0 - random.random::<f64>()).powf(-1.25)).min(1.0)))
        .collect();
    let mut study = with(Study::default(), TableKind::Claims, &format!("rate\n{rows}"));
    study.curves.examined = Family::CappedPareto;
    let paths = steps::threshold_paths(&Analysis::new(&study, &Immediate::default())).unwrap();
    let path = paths.iter().find(|path| path.family == Family::CappedPareto).unwrap();
    assert!(path.fits.len() > 20);
    // For α = 0.8 from 0.1%, the mean is t + t^α·(1 − t^(1 − α)) / (1 − α).
    let above = |d: f64| 0.001_f64.powf(0.8) * (1.0 - d.powf(0.2)) / 0.2;
    for fit in &path.fits {
        within(fit.parameters[0].value, 0.8, 3.5 * fit.parameters[0].standard_error.unwrap());
        near(fit.curve.share_above(0.1), above(0.1) / (0.001 + above(0.001)), 0.12);
    }
}

#[test]
fn the_true_family_keeps_to_its_envelope_on_a_listing() {
    let entries = [0.02, 0.1, 0.3].into_iter().cycle();
    let rates =
        draw(&Mbbefd::swiss_re(4.0).unwrap(), 6000, 5).into_iter().zip(entries).filter(|(rate, entry)| rate > entry);
    let listed = rates.map(|(rate, entry)| Observation { entry, ..Observation::complete(rate) });
    let sample = Sample::new(listed.collect(), Weighting::PerClaim).unwrap();
    let compared =
        diagnostics::comparisons(&sample, &estimate(&sample, Family::SwissRe, Method::Likelihood, 0.0).unwrap());
    let widest =
        compared.claims.iter().map(|claim| (claim.probability - claim.fitted_probability).abs()).fold(0.0, f64::max);
    // Kolmogorov's distance exceeds this once in a hundred samples.
    assert!(compared.are_restated && widest < 1.63 / (compared.among as f64).sqrt(), "{widest}");
}

#[test]
fn the_plots_reach_down_through_a_long_file() {
    let claims: Vec<Exceedance> =
        (1..=50_000).map(|rank| Exceedance::complete((50_000.0 / f64::from(rank)).sqrt())).collect();
    let lowest = hill_and_mean_excess(&claims)[0];
    assert!(lowest.threshold < 1.01);
    near(lowest.alpha, 2.0, 1e-3);
}
