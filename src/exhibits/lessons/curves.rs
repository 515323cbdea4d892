//! Lessons on exposure curves.

use super::{Dial, Lesson};
use crate::curves::{ExposureCurve, Family, Mbbefd, STANDARD_CURVES};
use crate::error::{Result, unusable};
use crate::exhibits::curves::curve_chart;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::fitting::{Fit, FitSettings, Observation, Sample, Weighting, fit};
use crate::notation::{compact, fixed, percent};
use crate::numerics::random::stream;
use crate::numerics::{Span, Xy};
use crate::pricing::Layer;
use crate::progress::Progress;
use rand::RngExt;

const fn retention(first: f64) -> Dial {
    Dial { label: "Retention", start: first, range: Span::new(0.01, 1.0), format: Format::Percent }
}
const fn claim(label: &'static str, rate: f64) -> Dial {
    Dial { label, start: rate, range: Span::new(0.01, 1.0), format: Format::Percent }
}

/// The Curves page's chart with its diagonal, and the positions to draw at.
fn chart_with_diagonal(title: &str) -> (Chart, Vec<f64>) {
    let (chart, positions) = curve_chart(title, false);
    (chart.with_diagonal([0.0, 1.0]), positions)
}

fn sample_of(rates: &[f64]) -> Result<Sample> {
    Sample::new(rates.iter().map(|rate| Observation::complete(*rate)).collect(), Weighting::PerClaim)
}

pub const RATES: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/1-destruction-rates.txt"),
    dials: &[
        Dial { label: "Sum insured", start: 10e6, range: Span::new(1e6, 20e6), format: Format::Amount },
        Dial { label: "Loss", start: 3e6, range: Span::new(0.1e6, 20e6), format: Format::Amount },
        Dial { label: "Retention", start: 1e6, range: Span::new(0.1e6, 10e6), format: Format::Amount },
    ],
    exhibit: |dials| {
        let value = dials[0];
        let loss = dials[1].min(dials[0]);
        let mut exhibit = Exhibit::default();
        let ceded = Layer { limit: f64::INFINITY, retention: dials[2] }.pays(loss);
        exhibit.figure(
            "Destruction rate",
            Format::Percent.of(loss / value),
            format!("{} of {}", compact(loss), compact(value)),
        );
        exhibit.figure("Retention", Format::Percent.of(dials[2] / value), "of the sum insured");
        exhibit.figure("Ceded", Format::Amount.of(ceded), "above the retention");
        exhibit.summary = format!("The loss destroys {} of the building.", percent(loss / value));
        let mut chart = Chart::new(
            "One loss on one risk",
            Axis::named("", ["The building"]),
            Axis::new("Share of the sum insured", Format::Percent),
        );
        for (name, colour, from, to) in [
            ("Kept", ColourRole::Nth(0), 0.0, loss - ceded),
            ("Ceded", ColourRole::Nth(1), loss - ceded, loss),
            ("Undamaged", ColourRole::Shade(20), loss, value),
        ] {
            let block = Block {
                caption: compact(to - from),
                ..Block::new([-0.2, 0.2], [from / value, to / value], format!("{name}: {}", compact(to - from)))
            };
            chart.add(name, colour, Mark::Blocks(vec![block]));
        }
        exhibit.charts.push(chart.with("Retention", ColourRole::Data, Mark::Horizontal((dials[2] / value).min(1.0))));
        Ok(exhibit)
    },
    answer: || Ok(Layer { limit: f64::INFINITY, retention: 1.5e6 }.pays(0.35 * 12e6)),
};

pub const EMPIRICAL: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/2-empirical-curve.txt"),
    dials: &[
        claim("Claim 1", 0.02),
        claim("Claim 2", 0.03),
        claim("Claim 3", 0.05),
        claim("Claim 4", 0.07),
        claim("Claim 5", 0.1),
        claim("Claim 6", 0.15),
        claim("Claim 7", 0.2),
        claim("Claim 8", 0.3),
        claim("Claim 9", 0.5),
        claim("Claim 10", 0.9),
        retention(0.2),
    ],
    exhibit: |dials| {
        let rates = &dials[..10];
        let retention = dials[10];
        let mut exhibit = Exhibit::default();
        let curve = sample_of(rates)?.empirical;
        let kept = rates.iter().map(|rate| rate.min(retention)).sum::<f64>();
        let total = rates.iter().sum::<f64>();
        exhibit.figure(
            "Share retained",
            Format::Percent.of(curve.retained_share(retention)),
            format!("{} ÷ {}", fixed(kept, 2), fixed(total, 2)),
        );
        exhibit.figure("Mean destruction rate", Format::Percent.of(curve.mean()), "of the ten claims");
        exhibit.summary = "Drag the top of a bar, and watch the curve.".into();
        let bars = |from: &dyn Fn(f64) -> f64, to: &dyn Fn(f64) -> f64| {
            Mark::Blocks(
                rates
                    .iter()
                    .enumerate()
                    .map(|(position, rate)| Block::column(position as f64, from(*rate), to(*rate), percent(*rate)))
                    .collect(),
            )
        };
        let spots: Vec<Xy> = rates.iter().enumerate().map(|(position, rate)| [position as f64, *rate]).collect();
        let claims =
            Chart::new("Ten claims", Axis::named("Claim", 1..=10), Axis::new("Destruction rate", Format::Percent))
                .with("Kept", ColourRole::Nth(0), bars(&|_| 0.0, &|rate| rate.min(retention)))
                .with("Ceded", ColourRole::Nth(1), bars(&|rate| rate.min(retention), &|rate| rate))
                .with("", ColourRole::Faint, Mark::Horizontal(1.0))
                .with("", ColourRole::Data, Mark::Points(spots.clone()));
        let (mut chart, positions) = chart_with_diagonal("Their curve");
        chart.add(
            "At the retention",
            ColourRole::Recommended,
            Mark::Ring([retention, curve.retained_share(retention)]),
        );
        chart.trace("", ColourRole::Nth(0), &positions, |d| curve.retained_share(d));
        exhibit.charts = vec![Chart { spots, draggable: true, ..claims }, chart];
        Ok(exhibit)
    },
    answer: || Ok(sample_of(&[0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.5, 1.0])?.empirical.retained_share(0.2)),
};

pub const SWISS_RE: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/3-what-c-does.txt"),
    dials: &[
        Dial { label: "Swiss Re c", start: 2.5, range: Span::new(0.0, 8.0), format: Format::Number },
        retention(0.1),
    ],
    exhibit: |dials| {
        let curve = Mbbefd::swiss_re(dials[0])?;
        let mut exhibit = Exhibit::default();
        let (mut chart, positions) = chart_with_diagonal("The Swiss Re curves");
        exhibit.figure(
            "Share retained",
            Format::Percent.of(curve.retained_share(dials[1])),
            format!("below {}", percent(dials[1])),
        );
        exhibit.figure("Total losses", Format::Percent.of(curve.total_loss_probability()), "of all claims");
        exhibit.figure("Mean destruction rate", Format::Percent.of(curve.mean()), "");
        exhibit.summary = format!(
            "The reinsurer is left with {} of the expected loss.",
            percent(1.0 - curve.retained_share(dials[1]))
        );
        for ((name, c), shade) in STANDARD_CURVES.into_iter().zip([60, 100, 140, 190, 250]) {
            let standard = Mbbefd::swiss_re(c)?;
            chart.trace(name, ColourRole::Shade(shade), &positions, |d| standard.retained_share(d));
        }
        chart.trace("Your c", ColourRole::Recommended, &positions, |d| curve.retained_share(d));
        exhibit.charts.push(chart.with(
            "",
            ColourRole::Recommended,
            Mark::Ring([dials[1], curve.retained_share(dials[1])]),
        ));
        Ok(exhibit)
    },
    answer: || Ok(1e5 * (1.0 - Mbbefd::swiss_re(4.0)?.retained_share(0.1))),
};

/// A fit of claims that are drawn from c = 3.
fn fitted(claims: f64, seed: f64) -> Result<Fit> {
    let truth = Mbbefd::swiss_re(3.0)?;
    let mut random = stream(seed as u64, 0);
    let rates: Vec<f64> =
        (0..claims as usize).map(|_| truth.rate_exceeded_with(1.0 - random.random::<f64>())).collect();
    fit(
        &sample_of(&rates)?,
        Family::Mbbefd,
        &FitSettings { threshold: 0.0, ..FitSettings::default() },
        &Progress::default(),
    )
}

fn width(fit: &Fit) -> Result<f64> {
    fit.band(0.2)
        .map(|band| band.upper - band.lower)
        .ok_or_else(|| unusable!("These claims are too few to give a band. Draw others, or more."))
}

pub const BAND: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/5-few-claims.txt"),
    dials: &[
        Dial { label: "Claims", start: 100.0, range: Span::new(30.0, 5000.0), format: Format::Count },
        Dial { label: "Draw", start: 2.0, range: Span::new(1.0, 20.0), format: Format::Count },
    ],
    exhibit: |dials| {
        let fit = fitted(dials[0], dials[1])?;
        let truth = Mbbefd::swiss_re(3.0)?;
        let mut exhibit = Exhibit::default();
        let curve = fit.estimate.spec().build()?;
        exhibit.figure(
            "Share retained",
            Format::Percent.of(curve.retained_share(0.2)),
            format!("at 20%; truly {}", percent(truth.retained_share(0.2))),
        );
        exhibit.figure("Width of the band", Format::Percent.of(width(&fit)?), "at 20%");
        exhibit.summary =
            "A 95% band misses the true curve in about one draw of twenty, and more often with very few claims.".into();
        let (mut chart, positions) = chart_with_diagonal("The fit and its band");
        let band = positions.iter().filter_map(|d| fit.band(*d).map(|band| [*d, band.lower, band.upper])).collect();
        chart.add("Fit", ColourRole::Nth(0), Mark::Band(band));
        chart.trace("Fit", ColourRole::Nth(0), &positions, |d| curve.retained_share(d));
        chart.trace("True curve", ColourRole::Recommended, &positions, |d| truth.retained_share(d));
        exhibit.charts.push(chart);
        Ok(exhibit)
    },
    answer: || Ok(50.0 * (0.3_f64 / 0.1).powi(2)),
};
