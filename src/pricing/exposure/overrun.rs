//! A PML that fails. A loss that reaches the PML goes on with the chance p, evenly up to the sum insured.
//!
//! In units of the PML, let the sum insured be ρ, and the curve G have the mean m and the chance S(1) of a total loss. The
//! loss beyond the PML is T = S(1)·p·(ρ − 1) / 2m times that within it. Of the whole, the share below d is G(d) / (1 + T) up
//! to the PML, and 1 − T·((ρ − d) / (ρ − 1))² / (1 + T) beyond it.

use crate::curves::ExposureCurve;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Overrun {
    /// The p of the formula.
    pub chance: f64,
    /// The ρ, which exceeds 1.
    pub reach: f64,
}

impl Overrun {
    /// The T of the formula.
    fn beyond(self, curve: &dyn ExposureCurve) -> f64 {
        curve.total_loss_probability() * self.chance * (self.reach - 1.0) / (2.0 * curve.mean())
    }

    /// The share of the way from the PML to the sum insured that lies above a rate.
    fn left(self, rate: f64) -> f64 {
        ((self.reach - rate) / (self.reach - 1.0)).clamp(0.0, 1.0)
    }

    pub fn share_below(self, curve: &dyn ExposureCurve, rate: f64) -> f64 {
        let beyond = self.beyond(curve);
        (curve.retained_share(rate) + beyond * (1.0 - self.left(rate).powi(2))) / (1.0 + beyond)
    }

    /// The slope of [`Overrun::share_below`], from the right.
    pub fn slope(self, curve: &dyn ExposureCurve, rate: f64) -> f64 {
        let beyond = self.beyond(curve);
        let overrunning = if rate < 1.0 { 0.0 } else { 2.0 * beyond * self.left(rate) / (self.reach - 1.0) };
        (curve.slope(rate) + overrunning) / (1.0 + beyond)
    }
}
