//! The lesson on increased limits.

use super::drawing::{CEDED, KEPT};
use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::curves::{LimitLaw, USUAL_BASE};
use crate::error::Result;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{compact, percent, trimmed, typed_percent};
use crate::numerics::elementary::evenly;
use crate::numerics::random::Stream;

pub const LESSON: Lesson = Lesson {
    key: "increased-limits",
    text: include_str!("../../../assets/lessons/increased-limits.txt"),
    dials: &[
        Dial::new("Doubling adds", 0.2, [0.05, 0.5], Format::Percent),
        Dial::new("Policy limit", 5e6, [1e6, 10e6], Format::Amount),
        Dial::new("Underlying amount", 0.0, [0.0, 5e6], Format::Amount),
        Dial::new("Retention", 1e6, [0.25e6, 5e6], Format::Amount),
    ],
    dragged: 0,
    picture,
    exercise,
};

fn picture(dials: &[f64]) -> Result<Exhibit> {
    Policy { z: dials[0], limit: dials[1], underlying: dials[2] }.exhibit(dials[3])
}

struct Policy {
    z: f64,
    limit: f64,
    underlying: f64,
}

impl Policy {
    /// Where the policy has paid an amount.
    fn factor(&self, paid: f64) -> f64 {
        LimitLaw::Riebesell { z: self.z }.factor(0.0, USUAL_BASE, self.underlying + paid.min(self.limit))
    }

    fn share_above(&self, retention: f64) -> f64 {
        (self.factor(self.limit) - self.factor(retention)) / (self.factor(self.limit) - self.factor(0.0))
    }

    fn exhibit(&self, retention: f64) -> Result<Exhibit> {
        let law = LimitLaw::Riebesell { z: self.z };
        law.check()?;
        let mut chart = Chart::new(
            "Increased-limit factors",
            Axis::new("Amount from the ground up", Format::Amount),
            Axis::new("Factor over a limit of 1m", Format::Number),
        );
        let limits: Vec<f64> = evenly(0.0, 1.0, 200).map(|share| 15e6 * share.powi(3)).collect();
        chart.trace(law.to_string(), ColourRole::Own, &limits, |limit| law.factor(0.0, USUAL_BASE, limit));
        let kept = retention.min(self.limit);
        for (name, colour, from, to) in [("Kept by the cedant", KEPT, 0.0, kept), ("Ceded", CEDED, kept, self.limit)] {
            let points = evenly(from, to, 80).map(|paid| [self.underlying + paid, self.factor(paid)]);
            chart.add(name, colour, Mark::Line(points.collect()));
        }
        let mut exhibit = Exhibit { charts: vec![chart], ..Exhibit::default() };
        exhibit.figure("Factor at the retention", Format::Decimals(3).of(self.factor(retention)), "");
        exhibit.figure("Factor at the limit", Format::Decimals(3).of(self.factor(self.limit)), "");
        exhibit.figure("Ceded", Format::Percent.of(self.share_above(retention)), "of the expected loss");
        exhibit.summary = format!(
            "Of this policy's expected loss, {} lies above {}.",
            percent(self.share_above(retention)),
            compact(retention)
        );
        Ok(exhibit)
    }
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (retention, z, loss) =
        (draw(random, 1e6, 3e6, 1e6), draw(random, 0.15, 0.3, 0.05), draw(random, 400e3, 900e3, 100e3));
    let (factor, share) =
        ((1.0 + z).powi(2), Policy { z, limit: 4.0 * retention, underlying: 0.0 }.share_above(retention));
    Ok(Exercise {
        question: format!(
            "Policies with a limit of {} have an expected loss of {}. Doubling a limit adds {}. How much of that loss lies above {}?",
            compact(4.0 * retention),
            compact(loss),
            typed_percent(z),
            compact(retention)
        ),
        answer: share * loss,
        format: Format::Estimate,
        mistakes: vec![
            mistake(loss / factor, "That is the loss below the retention."),
            mistake(loss * z / (1.0 + z), "That is one doubling. The limit is four times the retention."),
            mistake(
                loss * (factor - 1.0),
                "The doublings add their share to the loss at the retention, and not to the whole.",
            ),
        ],
        hint: "Count the doublings from the retention to the limit. Divide the loss by their factor to get the part below.",
        working: vec![
            format!("Two doublings give a factor of {}² = {}.", trimmed(1.0 + z, 3), trimmed(factor, 5)),
            format!(
                "So 1 − 1 ÷ {} = {} lies above, which is {}.",
                trimmed(factor, 5),
                percent(share),
                compact(share * loss)
            ),
        ],
    })
}
