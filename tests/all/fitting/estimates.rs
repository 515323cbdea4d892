//! The estimators find what the claims were drawn from.

use crate::support::*;
use firstloss::choice::Choice;
use firstloss::curves::{ExposureCurve, Family, Mbbefd};
use firstloss::fitting::*;
use firstloss::numerics::random::stream;
use firstloss::numerics::search::nelder_mead;
use firstloss::numerics::statistics::Regression;
use firstloss::progress::Progress;
use firstloss::records::{ReportingThreshold, TableKind};
use firstloss::study::steps;
use rand::RngExt;
use rayon::prelude::*;

fn whole(method: Method) -> FitSettings {
    FitSettings { method, threshold: 0.0, ..FitSettings::default() }
}

/// Each estimate lies within four of its standard errors of the truth, on the scale on which it was fitted.
fn assert_recovers(sample: &Sample, truth: &Mbbefd) {
    let found = fit(sample, Family::Mbbefd, &whole(Method::Likelihood), &Progress::default()).unwrap();
    for (parameter, (truth, origin)) in found.parameters.iter().zip([(truth.b(), 0.0), (truth.g(), 1.0)]) {
        let error = parameter.standard_error.unwrap() / (parameter.value - origin);
        assert!(error < 2.5, "{parameter:?} is hardly known");
        within((parameter.value - origin).ln(), (truth - origin).ln(), 4.0 * error);
    }
}

#[test]
fn known_parameters_are_recovered() {
    for (seed, (b, g)) in
        [1e-4, 0.05, 1.0, 20.0, 1e3].into_iter().flat_map(|b| [1.5, 30.0, 1e3, 1e5].map(|g| (b, g))).enumerate()
    {
        let truth = Mbbefd::new(b, g).unwrap();
        let rates = draw(&truth, if g > 1e4 { 1_000_000 } else { 30_000 }, seed as u64);
        assert_recovers(&sample(&rates), &truth);
        let mut random = stream(seed as u64, 1);
        let seen = rates.iter().filter_map(|rate| {
            let entry = truth.rate_exceeded_with(random.random_range(0.7..1.0));
            let limit = if random.random() { entry.midpoint(1.0) } else { 1.0 };
            (*rate > entry).then(|| Observation {
                entry,
                censored: *rate > limit,
                ..Observation::complete(rate.min(limit))
            })
        });
        assert_recovers(&Sample::new(seen.collect(), Weighting::PerClaim).unwrap(), &truth);
    }
}

/// Bernegger's density, written apart from the product's.
fn textbook_likelihood(rates: &[f64], b: f64, g: f64) -> f64 {
    let term = |x: &f64| {
        if *x >= 1.0 {
            -g.ln()
        } else {
            let power = b.powf(1.0 - x);
            ((b - 1.0) * (g - 1.0) * b.ln() * power / ((g - 1.0) * (power - b) + 1.0 - b).powi(2)).ln()
        }
    };
    rates.iter().map(term).sum()
}

#[test]
fn no_multi_start_search_beats_the_fit() {
    (0..300_u64).into_par_iter().for_each(|seed| {
        let mut random = stream(seed, 2);
        let truth = Mbbefd::from_logarithms(random.random_range(-9.0..7.0), random.random_range(-0.7..11.0)).unwrap();
        let mut rates = draw(&truth, random.random_range(20..150), seed);
        // Every third sample is of another shape than the family's.
        if seed % 3 == 0 {
            rates.iter_mut().step_by(4).for_each(|rate| *rate = random.random_range(0.01..1.0));
        }
        let found = estimate(&sample(&rates), Family::Mbbefd, Method::Likelihood, 0.0).unwrap();
        let cost = |at: &[f64]| {
            if (1e-4..300.0).contains(&at[0].abs()) {
                Some(-textbook_likelihood(&rates, at[0].exp(), 1.0 + at[1].exp()))
                    .filter(|cost| cost.is_finite())
                    .unwrap_or(f64::NAN)
            } else {
                f64::NAN
            }
        };
        for start in [[-12.0, 12.0], [-3.0, 2.0], [0.5, 7.0], [6.0, 0.0], [15.0, 5.0]] {
            let best = -cost(&nelder_mead(&cost, &start, 1.0, 1e-8).0);
            assert!(
                best.is_nan() || best < found.log_likelihood() + 1e-4,
                "seed {seed}: {best} beats {}",
                found.log_likelihood()
            );
        }
    });
}

#[test]
fn the_likelihood_is_the_textbooks() {
    let rates = draw(&Mbbefd::swiss_re(2.5).unwrap(), 500, 1);
    let found = estimate(&sample(&rates), Family::Mbbefd, Method::Likelihood, 0.0).unwrap();
    near(found.log_likelihood(), textbook_likelihood(&rates, found.parameters()[0], found.parameters()[1]), 1e-11);
}

#[test]
fn every_estimator_finds_the_curve() {
    let truth = Mbbefd::swiss_re(3.0).unwrap();
    let claims = sample(&draw(&truth, 40_000, 3));
    for (method, family, threshold) in Method::ALL.iter().flat_map(|method| {
        [(*method, Family::Mbbefd, 0.0), (*method, Family::SwissRe, 0.0), (*method, Family::Mbbefd, 0.03)]
    }) {
        within(
            estimate(&claims, family, method, threshold).unwrap().curve.retained_share(0.2),
            truth.retained_share(0.2),
            0.01,
        );
    }
}

#[test]
fn the_other_families_are_recovered() {
    let normal =
        |u: f64| statrs::distribution::ContinuousCDF::inverse_cdf(&statrs::distribution::Normal::standard(), u);

    type Quantile<'a> = &'a dyn Fn(f64) -> f64;
    let cases: [(Family, f64, &[f64], Quantile); 4] = [
        (Family::CappedPareto, 0.02, &[0.9], &|u| 0.02 * u.powf(-1.0 / 0.9)),
        (Family::Pareto, 0.02, &[-0.4], &|u| (1.0 + u * (0.02_f64.powf(0.4) - 1.0)).powf(2.5)),
        (Family::Lognormal, 0.0, &[-3.0, 1.6], &|u| (-3.0 + 1.6 * normal(u)).exp()),
        (Family::Weibull, 0.0, &[0.1, 0.5], &|u| 0.1 * u.ln().powi(2)),
    ];
    for (family, threshold, truth, quantile) in cases {
        let rates: Vec<f64> = (0..4000).map(|i| quantile((f64::from(i) + 0.5) / 4000.0).min(1.0)).collect();
        for method in Method::ALL {
            let found = estimate(&sample(&rates), family, *method, threshold).unwrap().parameters();
            found.iter().zip(truth).for_each(|(found, truth)| near(*found, *truth, 0.02));
        }
    }
}

#[test]
fn the_empirical_curve_weights_by_claim_or_by_amount() {
    let claims = load(TableKind::Claims, "loss,sum_insured\n10,100\n500,1000\n300,200\n0,100\n").unwrap().records;
    let by = |weighting| {
        Sample::of(
            &claims,
            &ReportingThreshold::of(&claims, &Default::default()).unwrap(),
            SampleSettings { weighting, ..SampleSettings::default() },
        )
        .unwrap()
    };
    near(by(Weighting::PerClaim).empirical.retained_share(0.2), 0.5 / 1.6, 1e-12);
    near(by(Weighting::ByAmount).empirical.retained_share(0.2), 250.0 / 710.0, 1e-12);
    says(by(Weighting::PerClaim).notes.text(), &["1 claim with no positive loss", "1 claim above the sum insured"]);
}

#[test]
fn a_total_loss_net_of_its_deductible_stays_total() {
    let claims = load(TableKind::Claims, "loss,sum_insured,deductible\n0.7,0.8,0.1\n").unwrap().records;
    assert_eq!(
        Sample::of(
            &claims,
            &ReportingThreshold::of(&claims, &Default::default()).unwrap(),
            SampleSettings { deductibles: Deductibles::Net, ..SampleSettings::default() }
        )
        .unwrap()
        .observations[0]
            .rate,
        1.0
    );
}

#[test]
fn a_maximum_at_the_edge_and_a_small_sample_are_announced() {
    let notes = |rates: &[f64]| {
        fit(&sample(rates), Family::Mbbefd, &whole(Method::Likelihood), &Progress::default()).unwrap().notes.text()
    };
    says(notes(&[0.3; 20]), &["edge of the family"]);
    says(notes(&[0.01, 0.02, 0.05, 0.2, 0.6, 1.0]), &["too few for a band"]);
}

#[test]
fn the_recommendation_sees_through_a_flood_of_small_claims() {
    let mut rates = draw(&Mbbefd::swiss_re(2.0).unwrap(), 400, 4);
    rates.extend(draw(&Mbbefd::swiss_re(2.0).unwrap(), 4000, 5).iter().map(|rate| rate / 300.0));
    let claims = sample(&rates);
    let above = |curve: &dyn ExposureCurve| 1.0 - curve.retained_share(0.25);
    near(
        above(&*recommend(&claims, Method::Likelihood, None, 1, &Progress::default()).unwrap().winner().curve),
        above(&*claims.empirical),
        0.1,
    );
    says(
        fit(&claims, Family::SwissRe, &whole(Method::Likelihood), &Progress::default()).unwrap().notes.text(),
        &["too cheap"],
    );
}

#[test]
fn the_dependence_on_size_is_recovered() {
    let mut random = stream(6, 0);
    let truth = |size: f64| Mbbefd::swiss_re(3.0 + 0.3 * (size / 1e6).ln()).unwrap();
    let claims = (0..20_000).map(|_| {
        let size = 1e6 * random.random_range(-2.5..2.5_f64).exp();
        Observation {
            sum_insured: size,
            ..Observation::complete(truth(size).rate_exceeded_with(1.0 - random.random::<f64>()))
        }
    });
    let claims = Sample::new(claims.collect(), Weighting::PerClaim).unwrap();
    for model in SizeModel::ALL {
        let found = analyse_size(
            &claims,
            &SizeSettings { model: *model, has_local_body: false, ..SizeSettings::default() },
            &FitSettings::default(),
            &Progress::default(),
        )
        .unwrap();
        // Only the joint model in c is the true one, and the best must come near it. The scaling formula is the roughest likeness of it.
        let tolerance = match model {
            SizeModel::JointC => 0.01,
            SizeModel::Scaled => 0.06,
            _ => 0.04,
        };
        within(
            found.fit.unwrap().curves.at(7e6).unwrap().retained_share(0.1),
            truth(7e6).retained_share(0.1),
            tolerance,
        );
        let joint = found.joint.unwrap();
        assert!(
            joint.p_value < 1e-9
                && found.regressions.unwrap()[1].line.r_squared > 0.9
                && found.scaling.unwrap().a > 0.0
        );
        if *model == SizeModel::JointC {
            within(joint.slope, 0.3, 3.0 * joint.slope_error.unwrap());
        }
    }
}

#[test]
fn a_very_large_sample_keeps_its_curve_and_its_band() {
    let rates = draw(&Mbbefd::swiss_re(3.0).unwrap(), 300_000, 5);
    let text: String = rates.iter().map(|rate| format!("{rate:.12}\n")).collect();
    let mut study = firstloss::study::Study::of_first_release();
    study.sources.insert(TableKind::Claims, firstloss::import::Source::from_bytes("rates", format!("rate\n{text}")));
    let runner = firstloss::study::Immediate::default();
    let analysis = firstloss::study::Analysis::new(&study, &runner);
    let large = steps::sample(&analysis).unwrap();
    let band = steps::empirical_band(&analysis).unwrap();
    assert!(large.observations.is_sorted_by_key(|claim| claim.rate) && large.claims() == rates.len());
    let total: f64 = rates.iter().sum();
    for d in [0.01, 0.1, 0.5] {
        let share = rates.iter().map(|rate| rate.min(d)).sum::<f64>() / total;
        within(large.empirical.retained_share(d), share, 1e-7);
        // The standard error of a ratio of sums.
        let error = rates.iter().map(|rate| (rate.min(d) - share * rate).powi(2)).sum::<f64>().sqrt() / total;
        let [lower, upper]: [f64; 2] =
            band.as_deref().map(|band| band.band(d, share)).map(|band| [band.lower, band.upper]).unwrap();
        near((upper - lower) / (2.0 * 1.959_964), error, 2e-3);
    }
}

/// The check is against the estimates from 300 samples, whose correlation has a standard error of (1 − ρ²) / √300.
#[test]
fn the_correlation_of_b_and_g_is_that_of_repeated_samples() {
    let truth = Mbbefd::new(0.05, 12.0).unwrap();
    let fitted = |seed: u64, method| {
        let band = BandSettings { method, resamples: 300, ..BandSettings::default() };
        let settings = FitSettings { threshold: 0.0, band, ..FitSettings::default() };
        fit(&sample(&draw(&truth, 3000, seed)), Family::Mbbefd, &settings, &Progress::default()).unwrap()
    };
    let fits: Vec<Fit> = (0..300).map(|seed| fitted(seed, BandMethod::Delta)).collect();
    let line =
        Regression::of(&fits.iter().map(|fit| [0, 1].map(|k| fit.parameters[k].value)).collect::<Vec<_>>()).unwrap();
    let seen = line.r_squared.sqrt().copysign(line.slope);
    within(fits[0].correlation.unwrap(), seen, 0.15);
    within(fitted(0, BandMethod::Bootstrap).correlation.unwrap(), fits[0].correlation.unwrap(), 0.15);
}

/// Small and large risks have truncated Paretos above 5%, at their exact quantiles.
#[test]
fn a_pareto_can_be_the_reference_of_the_scaling() {
    let rate = |alpha: f64, rank: u32| {
        ((f64::from(rank) + 0.5) / 2000.0 * (0.05_f64.powf(-alpha) - 1.0) + 1.0).powf(-1.0 / alpha)
    };
    let claims = [(1e6, 0.8), (1e7, 1.4)].into_iter().flat_map(|(sum_insured, alpha)| {
        (0..2000).map(move |rank| Observation { sum_insured, ..Observation::complete(rate(alpha, rank)) })
    });
    let sample = Sample::new(claims.collect(), Weighting::PerClaim).unwrap();
    let settings =
        SizeSettings { banding: Banding::Edges, edges: vec![3e6], pareto_reference: true, ..SizeSettings::default() };
    let scaling = analyse_size(
        &sample,
        &settings,
        &FitSettings { threshold: 0.05, ..FitSettings::default() },
        &Progress::default(),
    )
    .unwrap()
    .scaling
    .unwrap();
    near(scaling.alpha.unwrap(), 0.8, 1e-3);
    let pareto = firstloss::curves::Pareto::new(0.8, 0.05).unwrap();
    near(scaling.tail_share(1e6, 0.2), pareto.retained_share(0.2), 1e-3);
}
