//! The lesson on the exposure curve, and on reading a layer off it.

use super::drawing::{claims_and_layer, layer_between, layer_on_curve, share_in};
use super::exercise::{Exercise, LIMIT_AS_TOP, draw, mistake};
use super::{Dial, Lesson};
use crate::curves::{ExposureCurve, Mbbefd};
use crate::error::Result;
use crate::exhibits::{Axis, Exhibit, Format};
use crate::fitting::{Observation, Sample, Weighting};
use crate::notation::{compact, rough_percent, typed_percent};
use crate::numerics::random::Stream;
use crate::pricing::Layer;

const CLAIMS: usize = 10;

const fn rate(label: &'static str, start: f64) -> Dial {
    Dial::new(label, start, [0.01, 1.0], Format::Percent)
}

pub const LESSON: Lesson = Lesson {
    key: "curve",
    text: include_str!("../../../assets/lessons/curve.txt"),
    dials: &[
        rate("Claim 1", 0.02),
        rate("Claim 2", 0.03),
        rate("Claim 3", 0.05),
        rate("Claim 4", 0.07),
        rate("Claim 5", 0.1),
        rate("Claim 6", 0.15),
        rate("Claim 7", 0.2),
        rate("Claim 8", 0.3),
        rate("Claim 9", 0.5),
        rate("Claim 10", 0.9),
        rate("Retention", 0.2),
        rate("Top", 0.6),
    ],
    dragged: CLAIMS + 2,
    picture,
    exercise,
};

pub(super) fn sample_of(rates: &[f64]) -> Result<Sample> {
    Sample::new(rates.iter().map(|rate| Observation::complete(*rate)).collect(), Weighting::PerClaim)
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let curve = sample_of(&dials[..CLAIMS])?.empirical;
    let layer = layer_between(dials[CLAIMS], dials[CLAIMS + 1]);
    let mut exhibit = Exhibit::default();
    for (label, edge) in [("G at the top", layer.exhaustion()), ("G at the retention", layer.retention)] {
        exhibit.figure(label, Format::Percent.of(curve.retained_share(edge)), format!("G({})", typed_percent(edge)));
    }
    exhibit.figure("The layer's share", Format::Percent.of(share_in(&*curve, layer)), "the difference");
    exhibit.summary = "Drag a claim or an edge of the layer, and watch the curve.".into();
    exhibit.charts = vec![
        claims_and_layer("Ten claims and a layer", Axis::new("Destruction rate", Format::Percent), dials, 1.0),
        layer_on_curve("Their exposure curve", &*curve, layer),
    ];
    Ok(exhibit)
}

/// A layer on one risk, with the three readings of a curve that an exercise gives. One of them is a decoy.
pub(super) struct Reading {
    pub value: f64,
    pub layer: Layer,
    at_retention: f64,
    at_limit: f64,
    at_top: f64,
}

impl Reading {
    pub fn drawn(random: &mut Stream) -> Result<Self> {
        let value = [5e6, 10e6, 20e6][draw(random, 0.0, 2.0, 1.0) as usize];
        let (retention, limit) = (draw(random, 0.1, 0.2, 0.05), draw(random, 0.3, 0.5, 0.1));
        let curve = Mbbefd::swiss_re(draw(random, 2.0, 4.0, 0.5))?;
        let [at_retention, at_limit, at_top] =
            [retention, limit, retention + limit].map(|rate| (100.0 * curve.retained_share(rate)).round() / 100.0);
        let layer = Layer { retention: (retention * value).round(), limit: (limit * value).round() };
        Ok(Self { value, layer, at_retention, at_limit, at_top })
    }

    pub fn share(&self) -> f64 {
        self.at_top - self.at_retention
    }

    pub fn in_words(&self) -> String {
        let Self { value, layer, .. } = *self;
        let at = |amount: f64, share: f64| format!("G({}) = {}", typed_percent(amount / value), rough_percent(share));
        format!(
            "The curve has {}, {} and {}.",
            at(layer.retention, self.at_retention),
            at(layer.limit, self.at_limit),
            at(layer.exhaustion(), self.at_top)
        )
    }

    /// The exercise of sharing out an expected loss. `first_steps` lead to that loss.
    pub fn exercise(&self, question: String, expected_loss: f64, first_steps: Vec<String>) -> Exercise {
        let Self { value, layer, at_retention, at_limit, at_top } = *self;
        let [retention, top] = [layer.retention, layer.exhaustion()];
        let [share, upper, lower] = [self.share(), at_top, at_retention].map(rough_percent);
        let steps = [
            format!(
                "The layer runs from {} to {}, which is {} to {} of the sum insured.",
                compact(retention),
                compact(top),
                typed_percent(retention / value),
                typed_percent(top / value)
            ),
            format!("Its share is {upper} − {lower} = {share}."),
            format!("It costs {share} × {} = {}.", compact(expected_loss), compact(self.share() * expected_loss)),
        ];
        Exercise {
            question,
            answer: self.share() * expected_loss,
            format: Format::Estimate,
            mistakes: vec![
                mistake((at_limit - at_retention) * expected_loss, LIMIT_AS_TOP),
                mistake(
                    (1.0 - at_retention) * expected_loss,
                    "That is all the loss above the retention. The layer stops at its top.",
                ),
                mistake(
                    at_top * expected_loss,
                    "That is all the loss below the top. Take off what lies below the retention.",
                ),
                mistake(self.share(), "That is the layer's share. Multiply the expected loss by it."),
            ],
            hint: "Turn the retention and the top into shares of the sum insured, and read the curve at both.",
            working: first_steps.into_iter().chain(steps).collect(),
        }
    }
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (reading, expected_loss) = (Reading::drawn(random)?, draw(random, 20e3, 90e3, 10e3));
    let question = format!(
        "A risk insured for {} has an expected loss of {} a year. {} What is the expected loss of {}?",
        compact(reading.value),
        compact(expected_loss),
        reading.in_words(),
        reading.layer
    );
    Ok(reading.exercise(question, expected_loss, Vec::new()))
}
