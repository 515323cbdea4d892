//! The empirical curve up to a threshold t, and a fitted tail above it, after Saunier.
//!
//! G(x) = A + (1 − A)·H((x − t) / (1 − t)) above t, where A is the empirical curve at t and H the tail's own curve.

use super::{Curve, ExposureCurve};

/// G(x) = A + (1 − A)·H((x − t) / (1 − t)) above t, with A the body's share at t and H the tail's curve.
#[derive(Debug, Clone)]
pub struct Spliced {
    body: Curve,
    tail: Curve,
    threshold: f64,
    body_share: f64,
}

impl Spliced {
    pub fn new(body: Curve, threshold: f64, tail: Curve) -> Self {
        Self { body_share: body.retained_share(threshold), body, tail, threshold }
    }

    fn on_tail(&self, d: f64) -> f64 {
        (d - self.threshold) / (1.0 - self.threshold)
    }

    /// The P(x > t) that the tail's share of the loss implies. It is near the body's own, but not equal to it.
    fn tail_probability(&self) -> f64 {
        (1.0 - self.body_share) * self.mean() / ((1.0 - self.threshold) * self.tail.mean())
    }
}

impl ExposureCurve for Spliced {
    fn share_inside(&self, d: f64) -> f64 {
        if d <= self.threshold {
            return self.body.retained_share(d);
        }
        self.body_share + (1.0 - self.body_share) * self.tail.retained_share(self.on_tail(d))
    }

    fn survival_inside(&self, d: f64) -> f64 {
        if d < self.threshold {
            return self.body.survival(d);
        }
        self.tail_probability() * self.tail.survival_inside(self.on_tail(d))
    }

    fn mean(&self) -> f64 {
        self.body.mean()
    }

    fn total_loss_probability(&self) -> f64 {
        self.tail_probability() * self.tail.total_loss_probability()
    }
}
