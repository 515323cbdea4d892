//! The curves by size: their choice, their band, and what they say of their own misses.

use crate::support::claims::{self, Claim, share};
use crate::support::*;
use firstloss::choice::Choice;
use firstloss::curves::{ExposureCurve, Mbbefd};
use firstloss::exhibits::curves::{self, CurvesInView};
use firstloss::fitting::*;
use firstloss::numerics::statistics::{mean, standard_deviation};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, Immediate, PricingCurve, Study, steps};
use proptest::prelude::*;

fn analysed(sample: &Sample, model: SizeModel, has_local_body: bool) -> SizeAnalysis {
    let settings = SizeSettings { model, has_local_body, ..SizeSettings::default() };
    analyse_size(sample, &settings, &FitSettings::default(), &Progress::default()).unwrap()
}

/// Nine in ten are petty, and the rest follow a heavy curve at every size. A fit to all claims follows the petty ones.
fn with_petty_claims() -> Vec<Claim> {
    let mut all = claims::claims(3000, 3, &["Fire"], |_, _| 2.0);
    all.iter_mut().enumerate().filter(|(position, _)| position % 10 != 0).for_each(|(_, claim)| claim.rate *= 0.004);
    all
}

#[test]
fn petty_claims_do_not_decide_the_tail() {
    let all = with_petty_claims();
    let sample = claims::sized(&all);
    let best = analysed(&sample, SizeModel::Best, true);
    let fit = best.fit.unwrap();
    assert!(fit.form.threshold == 0.03 && best.notes.is_empty(), "{:?}", best.notes);
    for (size, sizes) in [(215e3, 0.0..464e3), (1e6, 464e3..2154e3), (4642e3, 2154e3..2e7)] {
        let observed = share(all.iter().filter(|claim| sizes.contains(&claim.sum_insured)), 0.1, 1.0);
        near(fit.curves.at(size).unwrap().share_above(0.1), observed, 0.08);
    }
    let from_zero = analysed(&sample, SizeModel::JointC, false);
    assert!(from_zero.fit.unwrap().curves.at(1e6).unwrap().share_above(0.1) < 0.5 * share(&all, 0.1, 1.0));
    says(from_zero.notes.text(), &["For risks of 100k to", "above 10% of the value", "too cheap"]);
    let above = analysed(&sample, SizeModel::JointC, true);
    near(above.fit.unwrap().curves.at(1e6).unwrap().share_above(0.1), share(&all, 0.1, 1.0), 0.08);
}

#[test]
fn a_bend_in_the_dependence_is_followed_by_the_local_model() {
    let c = |ln_size: f64| 2.0 + 0.9 * ln_size * ln_size;
    let sample = claims::sized(&claims::claims(12_000, 4, &["Fire"], |_, ln_size| c(ln_size)));
    let fit = analysed(&sample, SizeModel::Best, true).fit.unwrap();
    assert!(fit.form.threshold > 0.0);
    for size in [250e3, 1e6, 4e6] {
        within(
            fit.curves.at(size).unwrap().share_above(0.1),
            Mbbefd::swiss_re(c((size / 1e6_f64).ln())).unwrap().share_above(0.1),
            0.1,
        );
    }
    let straight = analysed(&sample, SizeModel::JointC, false).fit.unwrap().curves;
    assert!(Mbbefd::swiss_re(2.0).unwrap().share_above(0.1) - straight.at(1e6).unwrap().share_above(0.1) > 0.15);
}

/// The standard deviation of 60 estimates is itself good to a tenth.
#[test]
fn the_band_of_the_local_model_is_that_of_repeated_samples() {
    let interval = |seed: u64| {
        let sample = claims::sized(&claims::claims(900, seed, &["Fire"], |_, _| 3.0));
        let fit = analysed(&sample, SizeModel::Local, true).fit.unwrap();
        (fit.curves.at(1e6).unwrap().share_above(0.1), fit.interval(1e6, 0.95, |curve| curve.share_above(0.1)).unwrap())
    };
    let (shares, intervals): (Vec<f64>, Vec<Interval>) = (100..160).map(interval).unzip();
    near(
        mean(&intervals.iter().map(|each| each.standard_error).collect::<Vec<_>>()),
        standard_deviation(&shares),
        0.25,
    );
    let truth = Mbbefd::swiss_re(3.0).unwrap().share_above(0.1);
    assert!(intervals.iter().filter(|each| each.lower <= truth && truth <= each.upper).count() >= 52);
}

#[test]
fn a_formula_that_wins_has_a_band_that_reaches_the_local_model() {
    let sample = claims::sized(&claims::claims(1500, 11, &["Fire"], |_, ln_size| 3.0 + 0.3 * ln_size));
    let [best, named, local] = [(SizeModel::Best, true), (SizeModel::JointC, false), (SizeModel::Local, true)]
        .map(|(model, has_local_body)| analysed(&sample, model, has_local_body).fit.unwrap());
    assert_eq!(best.form, named.form);
    let error = |fit: &SizeFit| fit.interval(4e6, 0.95, |curve| curve.share_above(0.1)).unwrap().standard_error;
    let share = |fit: &SizeFit| fit.curves.at(4e6).unwrap().share_above(0.1);
    near(error(&best), error(&named).hypot(share(&local) - share(&named)), 1e-9);
}

#[test]
fn the_scaled_curve_does_not_jump_at_the_edge_of_a_band() {
    let sample = claims::sized(&claims::claims(1500, 5, &["Fire"], |_, ln_size| 3.5 + 0.6 * ln_size));
    let largest_jump = |has_local_body: bool| {
        let curves = analysed(&sample, SizeModel::Scaled, has_local_body).fit.unwrap().curves;
        let shares: Vec<f64> = (0..=2000)
            .map(|step| curves.at(1e5 * 100f64.powf(f64::from(step) / 2000.0)).unwrap().share_above(0.1))
            .collect();
        shares.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
    };
    assert!(largest_jump(true) < 0.001 && largest_jump(false) > 0.02);
}

#[test]
fn a_listing_gets_no_empirical_part_and_keeps_its_true_curve() {
    let all = claims::claims(20_000, 6, &["Fire"], |_, _| 3.0);
    let large: Vec<Claim> = all.into_iter().filter(|claim| claim.rate * claim.sum_insured > 80e3).collect();
    let mut study = claims::study(&large);
    study.pricing.experience.reporting_threshold = Some(80e3);
    let fit = steps::size_analysis(&Analysis::new(&study, &Immediate::default())).unwrap().fit.clone().unwrap();
    assert_eq!(fit.form.threshold, 0.0);
    says(steps::size_analysis(&Analysis::new(&study, &Immediate::default())).unwrap().notes.text(), &["may be chance"]);
    within(fit.curves.at(1e6).unwrap().share_above(0.1), Mbbefd::swiss_re(3.0).unwrap().share_above(0.1), 0.03);
}

#[test]
fn the_command_line_takes_the_best_model_and_keeps_the_figures_of_a_named_one() {
    let (folder, all) = (Folder::new(), with_petty_claims());
    folder.write("petty.csv", claims::file(&all));
    let size = |flags: &str| folder.json(&format!("fit petty.csv --by-size 1m --at 10% {flags}"))["size"].clone();
    let (best, named) = (size(""), size("--size-model c"));
    let [share_retained, lower, upper] = ["curve", "lower", "upper"].map(|key| numbers(&best[key])[0]);
    assert!(lower < share_retained && share_retained < upper);
    near(1.0 - share_retained, share(&all, 0.1, 1.0), 0.08);
    let from_zero = analysed(&claims::sized(&all), SizeModel::JointC, false).fit.unwrap();
    near(numbers(&named["curve"])[0], from_zero.curves.at(1e6).unwrap().retained_share(0.1), 1e-5);
    assert_eq!(best["slope"], named["slope"]);
    near(1.0 - numbers(&size("--size-model c --threshold 3%")["curve"])[0], share(&all, 0.1, 1.0), 0.08);
}

#[test]
fn a_study_of_an_earlier_release_keeps_its_curves_by_size_until_it_adopts_the_new() {
    let mut study = Study { sources: claims::study(&with_petty_claims()).sources, ..Study::of_first_release() };
    study.curves.pricing_curve = PricingCurve::BySize;
    let form = |study: &Study| {
        steps::size_analysis(&Analysis::new(study, &Immediate::default())).unwrap().fit.as_ref().unwrap().form
    };
    assert_eq!((form(&study).model, form(&study).threshold), (SizeModel::JointC, 0.0));
    study.adopt_new_methods();
    assert_eq!(form(&study).threshold, 0.03);
}

#[test]
fn the_view_by_size_shows_the_model_with_its_range_and_each_bands_claims() {
    let all = claims::claims(6000, 7, &["Fire"], |_, ln_size| 3.0 + 0.5 * ln_size);
    let mut study = claims::study(&all);
    study.curves.sum_insured = Some(2e6);
    (study.curves.size.banding, study.curves.size.edges) = (Banding::Edges, vec![300e3, 1e6]);
    let runner = Immediate::default();
    let exhibit = curves::groups(&Analysis::new(&study, &runner), &CurvesInView::default()).unwrap();
    let c = 3.0 + 0.5 * 2f64.ln();
    all_near(&figures(&exhibit), &[Mbbefd::swiss_re(c).unwrap().share_above(0.1), c], 0.04);
    says(&exhibit.summary, &["The curve depends on the sum insured"]);
    let small: Vec<&Claim> = all.iter().filter(|claim| claim.sum_insured <= 300e3).collect();
    let reaching = small.iter().filter(|claim| claim.rate > 0.1).count();
    let bands = table(&exhibit, "Loss above 10%");
    all_near(&numbers_in(bands, 0)[..3], &[small.len() as f64, reaching as f64, share(small, 0.1, 1.0)], 1e-6);
    assert!(exhibit.charts[1].series.iter().all(|series| !series.name.starts_with("G on")));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_model_gives_a_curve_or_a_cause(seed in 0u64..1000, count in 8usize..300, sizes in 2u32..50) {
        let mut all = claims::claims(count, seed, &["Fire"], |_, ln_size| 3.5 + ln_size);
        all.iter_mut().zip(0..).for_each(|(claim, position)| claim.sum_insured = 1e5 * f64::from(1 + position % sizes).powi(2));
        for &model in SizeModel::ALL.iter().filter(|model| **model != SizeModel::Scaled) {
            let settings = SizeSettings { model, ..SizeSettings::default() };
            let found = analyse_size(&claims::sized(&all), &settings, &FitSettings::default(), &Progress::default());
            match found.and_then(|analysis| analysis.fit) {
                Ok(fit) => for size in [1.0, 3.3e5, 1e12] {
                    let curve = fit.curves.at(size).unwrap();
                    let shares = [0.001, 0.01, 0.1, 0.5, 0.99].map(|d| curve.retained_share(d));
                    prop_assert!(shares.is_sorted() && shares[2] >= 0.1 - 1e-9 && curve.slope(0.1).is_finite(), "{model}: {shares:?}");
                },
                Err(error) => prop_assert!(matches!(error, firstloss::error::Error::Unusable(_)), "{error}"),
            }
        }
    }
}
