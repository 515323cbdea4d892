//! Fits in money, to claims that are censored at their limits and truncated at their deductibles.

use crate::support::*;
use firstloss::curves::LimitLaw;
use firstloss::exhibits::curves;
use firstloss::fitting::LimitFamily;
use firstloss::import::Source;
use firstloss::numerics::random::stream;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, Unavailable, steps};
use rand::RngExt;
use rand_distr::LogNormal;

const TRUTH: LimitLaw = LimitLaw::Lognormal { mu: 10.0, sigma: 1.8 };

/// Half have a deductible, and many reach their limit.
pub fn lognormal_claims(count: usize, seed: u64) -> String {
    let mut random = stream(seed, 0);
    let row = |claim: usize| {
        let deductible = [0.0, 10e3][claim % 2];
        let limit = [100e3, 500e3, 2e6][claim % 3];
        let size: f64 = random.sample(LogNormal::new(10.0, 1.8).unwrap());
        (size > deductible + 1.0).then(|| format!("{:.0},{deductible},{limit}\n", (size - deductible).min(limit)))
    };
    "Loss,Deductible,Policy limit\n".to_owned() + &(0..count).filter_map(row).collect::<String>()
}

pub fn study_of(claims: String) -> Study {
    let mut study = Study::default();
    study.sources.insert(TableKind::Claims, Source::from_bytes("claims.csv", claims));
    study
}

#[test]
fn the_true_curve_is_found_through_limits_and_deductibles() {
    let study = study_of(lognormal_claims(30_000, 1));
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let fits = steps::limit_fits(&analysis).unwrap();
    let LimitLaw::Lognormal { mu, sigma } = fits.get(None).unwrap().law else { panic!("{fits:?}") };
    all_near(&[mu, sigma], &[10.0, 1.8], 0.015);
    near(steps::amount_sample(&analysis).unwrap().survivors.limited_mean(1e6), TRUTH.limited_mean(1e6), 0.04);
}

#[test]
fn the_bands_hold_the_true_factor_as_often_as_they_say() {
    let factor = |law: &LimitLaw| law.factor(0.0, 100e3, 1e6);
    let holds = |seed: &u64| {
        let fits =
            steps::limit_fits(&Analysis::new(&study_of(lognormal_claims(300, *seed)), &Immediate::default())).unwrap();
        let band = fits.get(Some(LimitFamily::Lognormal)).unwrap().interval(0.8, factor).unwrap();
        (band.lower..band.upper).contains(&factor(&TRUTH))
    };
    let held = (0..100).filter(holds).count();
    assert!((69..=90).contains(&held), "{held}");
}

/// Five claims end, and ln(size / 100) adds up to 10 ln 2 over all six. So α = 1 / (2 ln 2).
#[test]
fn riebesells_rule_on_a_listing_by_hand() {
    let folder = Folder::new();
    folder.write("large.csv", "Loss,Limit\n200,800\n200,1600\n200,400\n400,800\n400,1600\n800,800\n");
    let fit = folder.json("fit large.csv --family riebesell --reporting-threshold 100 --base 200 --at 400");
    near(number(&fit["parameters"]["z"]), (1.0 - 0.5 / 2f64.ln()).exp2() - 1.0, 1e-9);
    assert_eq!(fit["censored"], 1);
    near(number(&fit["factors"][0]["empirical"]), 1.5, 1e-12);
}

/// Inflation makes the amounts differ, but it raises each claim's threshold with it.
#[test]
fn claims_that_all_lie_at_the_reporting_threshold_fit_no_curve() {
    let rows: String = (2019..=2025).map(|year| format!("{year},500,9000\n")).collect();
    let mut study = study_of("Year,Loss,Policy limit\n".to_owned() + &rows);
    let index: String = (2019..=2026).map(|year| format!("{year},{}\n", 5 * (year - 2000))).collect();
    study.sources.insert(TableKind::Index, Source::from_bytes("index.csv", "Year,Index\n".to_owned() + &index));
    study.pricing.experience.reporting_threshold = Some(500.0);
    let outcome = steps::limit_fits(&Analysis::new(&study, &Immediate::default()));
    let Err(Unavailable::Failed(refusal)) = outcome else { panic!("{outcome:?}") };
    assert!(refusal.to_string().contains("No claim of claims.csv lies above the reporting threshold"), "{refusal}");
}

#[test]
fn a_fit_is_saved_and_prices_with_an_interval() {
    let folder = Folder::new();
    folder.write("own.csv", lognormal_claims(2000, 2));
    folder.write("limits.csv", crate::curves::in_money::POLICIES);
    let fit = folder.json("fit own.csv --family lognormal --save fit.json");
    folder.json("fit own.csv --family lognormal --save table.csv");
    let rated = |curve: &str| {
        number(
            &folder.json(&format!("rate limits.csv --curve {curve} --loss-ratio 65% --layer '4m xs 1m'"))["layers"][0]
                ["expected_loss"],
        )
    };
    let typed = rated(&format!("lognormal:mu={},sigma={}", fit["parameters"]["mu"], fit["parameters"]["sigma"]));
    near(rated("fit.json"), typed, 1e-9);
    near(rated("table.csv"), typed, 0.01);

    let mut study = study_of(lognormal_claims(2000, 2));
    study.sources.insert(TableKind::Profile, Source::from_bytes("limits.csv", crate::curves::in_money::POLICIES));
    let layer = steps::exposure_rating(&Analysis::new(&study, &Immediate::default()))
        .unwrap()
        .layer("4m xs 1m".parse().unwrap());
    near(layer.loss, typed, 1e-6);
    let interval = layer.interval.unwrap();
    assert!(
        (interval.lower..interval.upper).contains(&rated("lognormal:mu=10,sigma=1.8"))
            && interval.upper < 1.4 * interval.lower,
        "{interval:?}"
    );
}

#[test]
fn the_figures_of_the_fits_their_diagnostics_and_the_library() {
    let mut study = study_of(lognormal_claims(30_000, 1));
    study.curves.base_limit = Some(100e3);
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let shown = curves::limit_fits(&analysis).unwrap();
    let rows = lognormal_claims(30_000, 1).lines().count() - 1;
    all_near(&figures(&shown), &[rows as f64, TRUTH.factor(0.0, 100e3, 1e6)], 0.02);
    let compared = numbers_in(table(&shown, "Fits compared"), 0);
    near(compared[2], 2.0 * (2.0 - compared[1]), 1e-12);
    // Kolmogorov's distance stays below 1.63 / √n in 99 samples of 100.
    assert!(compared[3] > 0.0 && compared[3] < 1.63 / 15_000f64.sqrt(), "{compared:?}");
    all_near(&figures(&curves::limit_diagnostics(&analysis).unwrap()), &compared[2..], 1e-12);
    let library = curves::limit_library(&analysis).unwrap();
    all_near(&figures(&library), &[0.2], 1e-9);
    all_near(&numbers_in(table(&library, "Factors"), 0)[..4], &[1.0 / 1.44, 1.0 / 1.2, 1.0, 1.2], 1e-9);
}
