//! Fitting, beside insurance-ilf.

use crate::{Outcome, against, peer, timed, within_frame};
use firstloss::curves::{Family, Mbbefd};
use firstloss::fitting::*;
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use rand::RngExt;
use std::path::Path;

/// Draws destruction rates, and writes them for the peer.
fn draw(count: usize, path: &Path) -> Outcome<Vec<Observation>> {
    let (curve, mut random) = (Mbbefd::swiss_re(4.0)?, stream(count as u64, 0));
    let rates: Vec<f64> = (0..count).map(|_| curve.rate_exceeded_with(1.0 - random.random::<f64>())).collect();
    std::fs::write(path, rates.iter().flat_map(|rate| rate.to_le_bytes()).collect::<Vec<u8>>())?;
    Ok(rates.into_iter().map(Observation::complete).collect())
}

pub fn run(folder: &Path) -> Outcome {
    let (path, progress) = (folder.join("rates.bin"), Progress::default());
    let claims = draw(1_000_000, &path)?;
    let weights = vec![1.0; claims.len()];
    let (seconds, best) = timed(9, |_| Ok(maximum_likelihood(Family::Mbbefd, &Tail::new(&claims, &weights, 0.0)?)))?;
    let theirs = peer("fit_mbbefd", &path)?;
    against("MBBEFD on a million unsorted claims", seconds, "insurance-ilf", theirs.get("seconds")?);
    println!("  log-likelihood, less the peer's: {:+.6}", best.jet.value - theirs.get("log_likelihood")?);

    let sample = Sample::new(draw(1823, &path)?, Weighting::PerClaim)?;
    let settings = FitSettings {
        threshold: 0.0,
        band: BandSettings { method: BandMethod::Bootstrap, ..BandSettings::default() },
        ..FitSettings::default()
    };
    let (seconds, _) = timed(5, |_| fit(&sample, Family::Mbbefd, &settings, &progress))?;
    against(
        "1,000 bootstrap refits of 1,823 claims",
        seconds,
        "1,000 fits of insurance-ilf",
        1000.0 * peer("fit_mbbefd", &path)?.get("seconds")?,
    );

    let sample = Sample::new(draw(10_000, &path)?, Weighting::PerClaim)?;
    let refit = |threshold: f64| {
        [Family::Mbbefd, Family::SwissRe, Family::Pareto].into_iter().try_for_each(|family| {
            fit(&sample, family, &FitSettings { threshold, ..FitSettings::default() }, &progress).map(drop)
        })
    };
    for from in [0.03, 0.0001] {
        let (seconds, ()) = timed(21, |run| refit(from * (1.0 + 0.01 * run as f64)))?;
        within_frame(&format!("three fits with bands, 10,000 claims, threshold near {from}"), seconds, 16.0);
    }
    Ok(())
}
