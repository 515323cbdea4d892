//! Pareto laws of the rate x above a threshold t, as curves of y = (x − t) / (1 − t), after Saunier.
//!
//! Truncated at 1, S(x) = (x^−α − 1) / (t^−α − 1). Capped at 1, S(x) = (t / x)^α. The curve is E[min(x, d) − t] / E[x − t].

use super::ExposureCurve;
use crate::error::{Result, ensure};
use crate::numerics::elementary::exprel;

/// ln(x / t) at y.
fn log_excess(threshold: f64, y: f64) -> f64 {
    (y * (1.0 - threshold) / threshold).ln_1p()
}

fn check_threshold(threshold: f64) -> Result<()> {
    ensure!(threshold > 0.0 && threshold < 1.0, "A Pareto curve needs a threshold above 0% and below 100%.");
    Ok(())
}

/// Truncated at 1: no total losses, and α may be zero or negative.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pareto {
    alpha: f64,
    threshold: f64,
    /// ln(1 / t).
    span: f64,
    /// ∫ e^(−αs) ds over the span.
    mass: f64,
    /// E[x − t] / t.
    excess: f64,
}

impl Pareto {
    pub fn new(alpha: f64, threshold: f64) -> Result<Self> {
        check_threshold(threshold)?;
        let span = -threshold.ln();
        ensure!(alpha * span > -600.0 && alpha.is_finite(), "A Pareto α of {alpha} is out of range.");
        let law = Self { alpha, threshold, span, mass: span * exprel(-alpha * span), excess: 1.0 };
        Ok(Self { excess: law.limited_excess(span), ..law })
    }

    fn survival_at(&self, s: f64) -> f64 {
        let rest = (self.span - s).max(0.0);
        (-self.alpha * s).exp() * rest * exprel(-self.alpha * rest) / self.mass
    }

    /// E[min(x, t·e^s) − t] / t.
    fn limited_excess(&self, s: f64) -> f64 {
        let below = s * (exprel((1.0 - self.alpha) * s) - exprel(-self.alpha * s)) / self.mass;
        below + s.exp_m1() * self.survival_at(s)
    }
}

impl ExposureCurve for Pareto {
    fn share_inside(&self, y: f64) -> f64 {
        self.limited_excess(log_excess(self.threshold, y)) / self.excess
    }

    fn survival_inside(&self, y: f64) -> f64 {
        self.survival_at(log_excess(self.threshold, y))
    }

    fn mean(&self) -> f64 {
        self.excess * self.threshold / (1.0 - self.threshold)
    }

    fn total_loss_probability(&self) -> f64 {
        0.0
    }
}

/// Capped at 1: the mass t^α beyond it becomes total losses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CappedPareto {
    alpha: f64,
    threshold: f64,
    /// E[x − t] / t.
    excess: f64,
}

impl CappedPareto {
    pub fn new(alpha: f64, threshold: f64) -> Result<Self> {
        check_threshold(threshold)?;
        ensure!(alpha > 0.0 && alpha.is_finite(), "A capped Pareto needs a positive α, not {alpha}.");
        let law = Self { alpha, threshold, excess: 1.0 };
        Ok(Self { excess: law.limited_excess(1.0), ..law })
    }

    fn limited_excess(&self, y: f64) -> f64 {
        let s = log_excess(self.threshold, y);
        s * exprel((1.0 - self.alpha) * s)
    }
}

impl ExposureCurve for CappedPareto {
    fn share_inside(&self, y: f64) -> f64 {
        self.limited_excess(y) / self.excess
    }

    fn survival_inside(&self, y: f64) -> f64 {
        (-self.alpha * log_excess(self.threshold, y)).exp()
    }

    fn mean(&self) -> f64 {
        self.excess * self.threshold / (1.0 - self.threshold)
    }
}
