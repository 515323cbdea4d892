//! The annual loss beside GEMAct and prospicio, and the repricing of a tower under a drag.

use crate::{Outcome, against, peer, timed, within_frame};
use firstloss::choice::Choice;
use firstloss::curves::LimitLaw;
use firstloss::exhibits;
use firstloss::import::{Source, read};
use firstloss::numerics::elementary::geometrically;
use firstloss::numerics::random::stream;
use firstloss::pricing::{Bases, QuoteUnit, Trend, TrendSource, *};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use rand::RngExt;
use std::path::Path;

/// Sundt's layer with one reinstatement at 100%, on a very fine grid.
const PURE_PREMIUM: f64 = 24.979_771_37;

pub fn run(folder: &Path) -> Outcome {
    let claims =
        |count: f64| FrequencyModel::typed(&[TypedClass { count, severity: Severity::pareto(1.2, 100.0) }], 1.0);
    let (layer, terms) = (
        Layer { limit: 100.0, retention: 100.0 },
        AnnualTerms { reinstatements: Some(Reinstatements(vec![1.0])), ..AnnualTerms::default() },
    );
    let (seconds, price) = timed(501, |_| {
        LayerModel::new(&claims(0.5)?, Treaty::new(layer, &terms, None)?).price(
            &Loadings::default(),
            Algorithm::Automatic,
            &Progress::default(),
        )
    })?;
    let theirs = peer("reinstatements", "256")?;
    against("a layer with a reinstatement", seconds, "GEMAct", theirs.get("seconds")?);
    println!(
        "  relative errors: {:.1e}; GEMAct {:.1e}",
        price.pure_premium / PURE_PREMIUM - 1.0,
        theirs.get("pure_premium")? / PURE_PREMIUM - 1.0
    );

    for count in [0.5, 50.0, 5000.0] {
        let (lattice, path) = (Lattice::of(&claims(count)?, layer, f64::INFINITY), folder.join("lattice.json"));
        let (seconds, annual) = timed(21, |_| compound(&lattice, Algorithm::Automatic, &Progress::default()))?;
        let points = (annual.largest() / lattice.step).round() as usize + 1;
        std::fs::write(
            &path,
            serde_json::json!({"step": lattice.step, "counts": lattice.counts, "points": points}).to_string(),
        )?;
        let theirs = peer("compound", &path)?;
        against(&format!("the annual loss at {count} claims a year"), seconds, "prospicio fft", theirs.get("seconds")?);
        println!(
            "  relative errors of the mean: {:.1e}; prospicio {:.1e}",
            annual.mean() / lattice.moment(1) - 1.0,
            theirs.get("mean")? / lattice.moment(1) - 1.0
        );
    }

    let bands: String = geometrically(1e5, 60e6, 50).map(|value| format!("900000,{value:.0}\n")).collect();
    within_frame("a drag of a five-layer tower, 50 bands", drag(sample_with_profile(&bands))?, 16.0);
    let hard = hard_account(&bands);
    within_frame("the same drag, with events, classes and PMLs", drag(hard.clone())?, 16.0);
    within_frame("an update of that account, from its claims", update_from_claims(hard)?, 100.0);
    let (mut random, sizes) = (stream(1, 0), rand_distr::LogNormal::new(1e6_f64.ln(), 1.25)?);
    let risks: String = (0..1_000_000).map(|_| format!("45,{:.0}\n", random.sample::<f64, _>(sizes))).collect();
    within_frame("the same, a million risks, half of which reach the tower", drag(sample_with_profile(&risks))?, 100.0);
    within_frame("an update of the 50 bands by the sample's claims", update(&bands)?, 50.0);
    within_frame("an update of the million risks", update(&risks)?, 200.0);
    renewal_desk()?;
    limits_profile(folder)
}

/// Times the way from the rows as read to one layer's expected loss, on a lognormal. Then a drag of the liability
/// sample.
fn limits_profile(folder: &Path) -> Outcome {
    let layer = Layer { limit: 4e6, retention: 1e6 };
    let law = LimitLaw::Lognormal { mu: 7.0, sigma: 2.4 };
    let mut random = stream(2, 0);
    let mut pick = |options: &[f64]| options[random.random_range(0..options.len())];
    let policy = |_| {
        format!(
            "{},{},{},{}\n",
            pick(&[0.5e6, 1e6, 2e6, 3e6, 5e6, 10e6, 25e6]),
            pick(&[0.0, 0.0, 10e3, 100e3, 1e6, 5e6]),
            pick(&[1.0, 1.0, 0.5, 0.25]),
            pick(&[1e3, 2.5e3, 8e3, 30e3])
        )
    };
    let path = folder.join("limits.csv");
    std::fs::write(
        &path,
        format!("policy_limit,deductible,share,premium\n{}", (0..100_000).map(policy).collect::<String>()),
    )?;
    let profile = read(&Source::from_path(&path)?, TableKind::Profile, &Default::default())?.loaded?.records;
    let curves = Curves {
        named: &str::parse,
        build: &|spec| spec.build().map(CurveModel::certain),
        common: None,
        are_proposed: false,
    };
    let (preparing, exposure) = timed(11, |_| {
        let portfolio = Portfolio::of(
            &profile,
            &PortfolioSettings::default(),
            Bases::default().netting(&profile, Inuring::default()),
            &curves,
        )?;
        Exposure::new(portfolio.into(), CurveModel::certain_in_money(law.clone()))
    })?;
    let (rating, loss) = timed(101, |_| Ok::<_, firstloss::error::Error>(exposure.layer(layer).loss))?;
    let theirs = peer("limits", &path)?;
    against("a layer on 100,000 liability policies", rating, "prospicio", theirs.get("rating")?);
    against(
        "the same, with the profile made ready",
        preparing + rating,
        "prospicio",
        theirs.get("preparing")? + theirs.get("rating")?,
    );
    println!("  relative difference: {:.1e}", loss / theirs.get("loss")? - 1.0);

    let mut study = Study::sample_liability();
    let runner = Immediate::default();
    let (seconds, _) = timed(51, |step| {
        study.pricing.tower_mut().covers[0].layer.retention = 0.8e6 + 1e3 * step as f64;
        steps::priced_tower(&Analysis::new(&study, &runner)).map_err(firstloss::error::Error::from)
    })?;
    within_frame("a drag of the liability sample, with expenses and an index clause", seconds, 16.0);
    Ok(())
}

/// Each view of the sample renewal, from a changed input to its exhibit.
fn renewal_desk() -> Outcome {
    type View = fn(&Analysis, usize) -> firstloss::study::Outcome<exhibits::Exhibit>;
    let views: [(&str, bool, View); 4] = [
        ("the tower's quotes after a changed layer", true, |analysis, _| {
            exhibits::pricing::quotes(analysis, QuoteUnit::RateOnLine)
        }),
        ("the rate change after a changed layer", true, |analysis, _| exhibits::renewal::rate_change(analysis, None)),
        ("why our price moved, after a changed layer", true, |analysis, _| {
            exhibits::renewal::price_change(analysis, None)
        }),
        ("another layer, dragged", false, |analysis, run| {
            exhibits::pricing::another_layer(analysis, Layer::between(1.5e6 + 1e4 * run as f64, 4e6))
        }),
    ];
    for (what, moves_the_tower, view) in views {
        let mut study = Study::sample_renewal();
        let runner = Immediate::default();
        let (seconds, _) = timed(31, |run| {
            if moves_the_tower {
                study.pricing.tower_mut().covers[0].layer = Layer::between(1e6 + 1e3 * run as f64, 3e6);
            }
            Ok(view(&Analysis::new(&study, &runner), run)?)
        })?;
        within_frame(what, seconds, 16.0);
    }
    Ok(())
}

fn sample_with_profile(rows: &str) -> Study {
    let mut study = Study::sample();
    study.sources.insert(TableKind::Profile, Source::from_bytes("profile.csv", format!("premium,sum_insured\n{rows}")));
    study
}

/// The sample with bands of PML in two classes, and 80 large losses of which half came in four storms.
fn hard_account(rows: &str) -> Study {
    let classes = ["Commercial", "Industrial"];
    let bands: String =
        rows.lines().zip(classes.iter().cycle()).map(|(row, class)| format!("{row},{class}\n")).collect();
    let claim = |number: u8| {
        let loss = 1e6 / (1.0 - f64::from(number) / 81.0).powf(0.7);
        let (year, day) =
            if number.is_multiple_of(2) { (17 + number % 8, 9) } else { (16 + number % 10, 2 + number / 4) };
        format!("20{year}-03-{day:02},{loss:.0},{}\n", classes[usize::from(number.is_multiple_of(3))])
    };
    let mut study = Study::sample();
    study.sources.insert(TableKind::Profile, Source::from_bytes("profile.csv", format!("premium,PML,class\n{bands}")));
    let claims = format!("date,loss,class\n{}", (0..80).map(claim).collect::<String>());
    study.sources.insert(TableKind::Claims, Source::from_bytes("claims.csv", claims));
    study
}

/// The seconds from a changed inflation to the updated model, with the thresholds weighed again.
fn update_from_claims(mut study: Study) -> Outcome<f64> {
    let runner = Immediate::default();
    let (seconds, _) = timed(21, |run| {
        study.pricing.experience.claims_trend =
            Trend { source: TrendSource::Flat, rate: 0.03 + 1e-4 * run as f64, ..Trend::default() };
        Ok(steps::updated_exposure(&Analysis::new(&study, &runner))?)
    })?;
    Ok(seconds)
}

/// The seconds from a changed prior to the updated model.
fn update(rows: &str) -> Outcome<f64> {
    let (mut study, runner) = (sample_with_profile(rows), Immediate::default());
    let (seconds, _) = timed(21, |run| {
        study.pricing.rules.priors.curve = Sureness::ALL[run % Sureness::ALL.len()];
        Ok(steps::updated_exposure(&Analysis::new(&study, &runner))?)
    })?;
    Ok(seconds)
}

/// The seconds from a moved edge to the Tower tab's exhibit, with every method, its range and the blend.
fn drag(mut study: Study) -> Outcome<f64> {
    let runner = Immediate::default();
    let terms = AnnualTerms { reinstatements: Some(Reinstatements(vec![1.0; 3])), ..AnnualTerms::default() };
    let cover =
        |edge: &[f64]| Cover { terms: terms.clone(), ..Layer { limit: edge[1] - edge[0], retention: edge[0] }.into() };
    let (seconds, _) = timed(31, |run| {
        study.pricing.tower_mut().covers =
            [1e6, 2e6 + 1e4 * run as f64, 5e6, 10e6, 20e6, 40e6].windows(2).map(cover).collect();
        Ok(exhibits::pricing::tower(&Analysis::new(&study, &runner), 0)?)
    })?;
    Ok(seconds)
}
