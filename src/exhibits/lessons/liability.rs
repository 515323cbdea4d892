//! The lesson on increased limits.

use super::{Dial, Lesson};
use crate::curves::{LimitLaw, USUAL_BASE};
use crate::error::Result;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{compact, percent};
use crate::numerics::Span;
use crate::numerics::elementary::evenly;

pub const INCREASED_LIMITS: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/10-increased-limits.txt"),
    dials: &[
        Dial { label: "Doubling adds", start: 0.2, range: Span::new(0.05, 0.5), format: Format::Percent },
        Dial { label: "Policy limit", start: 5e6, range: Span::new(1e6, 10e6), format: Format::Amount },
        Dial { label: "Underlying amount", start: 0.0, range: Span::new(0.0, 5e6), format: Format::Amount },
        Dial { label: "Retention", start: 1e6, range: Span::new(0.25e6, 5e6), format: Format::Amount },
    ],
    exhibit: |dials| Policy { z: dials[0], limit: dials[1], underlying: dials[2] }.exhibit(dials[3]),
    answer: || Ok(600e3 * Policy { z: 0.2, limit: 4e6, underlying: 0.0 }.share_above(2e6)),
};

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
        for (name, colour, from, to) in
            [("Kept by the cedant", ColourRole::Down, 0.0, kept), ("Ceded", ColourRole::Up, kept, self.limit)]
        {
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
