//! Stops a severity at the profile's risks.
//!
//! A claim is the lesser of a draw from the severity S and the largest loss V of the risk that it hits. Risks are hit
//! in proportion to their expected loss, so P(claim > x) = S(x)·W(x) / W(min), where W(x) is the share of the expected
//! loss that comes from risks with V > x. The hazards of S and W add up, which the likelihood allows for.

use super::Severity;
use crate::pricing::Portfolio;

/// W's hazard is smoothed over this ratio to each side, since restated total losses scatter around their risks' sizes.
const SMOOTHING: f64 = 1.25;
/// Within that stretch, W is taken to fall to no less than this share.
const STEEPEST_FALL: f64 = 0.01;

#[derive(Debug, Clone, Copy, PartialEq)]
struct SizeStep {
    largest_loss: f64,
    /// W just below it.
    share: f64,
}

/// By rising size.
#[derive(Debug, Clone, PartialEq)]
pub struct Ceiling(Vec<SizeStep>);

impl Ceiling {
    /// From a portfolio with its bands spread.
    pub fn of(portfolio: &Portfolio) -> Self {
        let whole = portfolio.expected_loss();
        let mut share = 0.0;
        let mut steps = Vec::new();
        for alike in portfolio.by_size(0.0) {
            let loss: f64 = alike.iter().map(|risk| risk.expected_loss).sum();
            let weighted: f64 = alike.iter().map(|risk| risk.expected_loss * risk.largest_loss(1.0)).sum();
            share += loss / whole;
            steps.extend((loss > 0.0).then(|| SizeStep { largest_loss: weighted / loss, share }));
        }
        steps.reverse();
        Self(steps)
    }

    pub fn largest(&self) -> f64 {
        self.0.last().map_or(0.0, |step| step.largest_loss)
    }

    fn steps_above(&self, amount: f64) -> &[SizeStep] {
        &self.0[self.0.partition_point(|step| step.largest_loss <= amount)..]
    }

    /// W.
    fn share_above(&self, amount: f64) -> f64 {
        self.steps_above(amount).first().map_or(0.0, |step| step.share)
    }

    /// −W′ / W at a claim. One beyond the largest risk is taken as a total loss of that risk.
    pub fn hazard(&self, claim: f64) -> f64 {
        let amount = claim.min(self.largest());
        let fall = self.share_above(amount * SMOOTHING) / self.share_above(amount / SMOOTHING);
        -fall.max(STEEPEST_FALL).ln() / (2.0 * SMOOTHING.ln() * amount)
    }

    pub fn survival(&self, severity: &Severity, amount: f64) -> f64 {
        severity.survival(amount) * self.share_above(amount.max(severity.min)) / self.share_above(severity.min)
    }

    /// What one claim is expected to put between two amounts.
    pub fn between(&self, severity: &Severity, from: f64, to: f64) -> f64 {
        let mut start = from;
        let mut loss = 0.0;
        for step in self.steps_above(from.max(severity.min)) {
            let end = step.largest_loss.min(to);
            loss += step.share * severity.between(start, end);
            if end == to {
                break;
            }
            start = end;
        }
        loss / self.share_above(severity.min)
    }
}
