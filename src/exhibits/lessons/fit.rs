//! The lesson on fitting a curve.

use super::curve::sample_of;
use super::drawing::{chart_of_curves, with_handles};
use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::curves::{ExposureCurve, Family, Mbbefd};
use crate::error::Result;
use crate::exhibits::{ColourRole, Exhibit, Format, Mark};
use crate::fitting::{Fit, FitSettings, Sample, fit};
use crate::notation::{compact, percent, trimmed};
use crate::numerics::random::Stream;
use crate::numerics::random::stream;
use crate::numerics::search::root;
use crate::progress::Progress;
use rand::RngExt;

const TRUE_C: f64 = 3.0;
/// The learner's curve is held at this retention, and the figures are of the loss below it.
const RETENTION: f64 = 0.2;
const PARETO_THRESHOLD: f64 = 0.05;

pub const LESSON: Lesson = Lesson {
    key: "fit",
    text: include_str!("../../../assets/lessons/fit.txt"),
    dials: &[
        Dial::new("Your curve at 20%", 0.35, [0.25, 0.85], Format::Percent),
        Dial::new("Claims", 100.0, [40.0, 4000.0], Format::Count),
        Dial::new("Draw", 2.0, [1.0, 20.0], Format::Count),
    ],
    dragged: 1,
    picture,
    exercise,
};

fn drawn(truth: &Mbbefd, claims: usize, seed: u64) -> Result<Sample> {
    let mut random = stream(seed, 0);
    sample_of(&(0..claims).map(|_| truth.rate_exceeded_with(1.0 - random.random::<f64>())).collect::<Vec<_>>())
}

/// The c of the Swiss Re curve that retains this share.
fn c_through(share: f64) -> f64 {
    let gap = |c: f64| Mbbefd::swiss_re(c).map_or(f64::NAN, |curve| curve.retained_share(RETENTION) - share);
    root(&gap, 0.05, 9.0, 1e-9).unwrap_or(TRUE_C)
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let (truth, c) = (Mbbefd::swiss_re(TRUE_C)?, c_through(dials[0]));
    let (own, sample) = (Mbbefd::swiss_re(c)?, drawn(&truth, dials[1] as usize, dials[2] as u64)?);
    let fitted = |family, threshold| {
        fit(&sample, family, &FitSettings { threshold, ..FitSettings::default() }, &Progress::default())
    };
    let (mbbefd, pareto) = (fitted(Family::Mbbefd, 0.0)?, fitted(Family::Pareto, PARETO_THRESHOLD).ok());
    let below = |curve: &dyn ExposureCurve| Format::Percent.of(curve.retained_share(RETENTION));
    let band = mbbefd.band(RETENTION).map(|band| format!("{} to {}", percent(band.lower), percent(band.upper)));
    let mut exhibit = Exhibit::default();
    exhibit.figure("Your curve", below(&own), format!("c = {c:.1}"));
    exhibit.figure("MBBEFD", below(&*mbbefd.estimate.curve), band.unwrap_or_default());
    exhibit.figure("Pareto", pareto.as_ref().map(|fit| below(&*fit.estimate.curve)), "fitted above 5%");
    exhibit.figure("Truth", below(&truth), format!("c = {TRUE_C}"));
    exhibit.summary =
        "Each figure is G(20%), the share of the loss below 20% of the sum insured. Drag the handle of your curve."
            .into();
    let (mut chart, positions) = chart_of_curves("Curves through the same claims");
    chart.trace("The claims", ColourRole::Data, &positions, |rate| sample.empirical.retained_share(rate));
    let edges = |rate: &f64| mbbefd.band(*rate).map(|band| [*rate, band.lower, band.upper]);
    chart.add("MBBEFD", ColourRole::Family(Family::Mbbefd), Mark::Band(positions.iter().filter_map(edges).collect()));
    for Fit { estimate, .. } in [&mbbefd].into_iter().chain(&pareto) {
        let colour = ColourRole::Family(estimate.family);
        chart.trace(estimate.family.to_string(), colour, &positions, |rate| estimate.curve.retained_share(rate));
    }
    chart.add(
        "Truth",
        ColourRole::Faint,
        Mark::Dashes(positions.iter().map(|rate| [*rate, truth.retained_share(*rate)]).collect()),
    );
    chart.trace("Your curve", ColourRole::Recommended, &positions, |rate| own.retained_share(rate));
    exhibit.charts.push(with_handles(chart, vec![[RETENTION, dials[0]]], 1.0));
    Ok(exhibit)
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (count, threshold) = (draw(random, 8.0, 40.0, 4.0), draw(random, 250e3, 1e6, 250e3));
    let alpha = [1.5, 2.0, 2.5][draw(random, 0.0, 2.0, 1.0) as usize];
    let answer = count * 4_f64.powf(-alpha);
    Ok(Exercise {
        question: format!(
            "An account has {count} claims a year above {}, and they follow a Pareto with α = {alpha}. How many a year exceed {}?",
            compact(threshold),
            compact(4.0 * threshold)
        ),
        answer,
        format: Format::Number,
        mistakes: vec![
            mistake(count / 4.0, "You left out α. The number falls in proportion to the amount only where α is 1."),
            mistake(count / 2_f64.powf(alpha), "That is one doubling. The amount has doubled twice."),
            mistake(4_f64.powf(alpha), "That is how many times rarer they are. Divide the number of claims by it."),
            mistake(count / (4.0 * alpha), "α is a power, and not a factor."),
        ],
        hint: "How many times the threshold is the amount? Raise that to the power α, and divide by it.",
        working: vec![
            format!(
                "The amount is 4 times the threshold, and 4 to the power {alpha} is {}.",
                trimmed(4_f64.powf(alpha), 3)
            ),
            format!(
                "So the number a year above it is {count} ÷ {} = {}.",
                trimmed(4_f64.powf(alpha), 3),
                trimmed(answer, 3)
            ),
        ],
    })
}
