//! A Weibull rate x, capped at 1 (Klugman, Panjer and Willmot, Loss Models, appendix A).
//!
//! S(d) = e^−h, with h = (d / scale)^shape. G(d) = L(d) / L(1), with L(d) = E[min(x, d)] = scale·Γ(1 + a)·P(a, h), where
//! a = 1 / shape and P is the regularised incomplete gamma function.

use super::ExposureCurve;
use crate::error::{Result, ensure};
use crate::numerics::gamma::gamma_probability;
use statrs::function::gamma::ln_gamma;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weibull {
    scale: f64,
    shape: f64,
    mean: f64,
}

impl Weibull {
    pub fn new(scale: f64, shape: f64) -> Result<Self> {
        ensure!(
            scale > 0.0 && scale.is_finite() && shape > 0.0 && shape.is_finite(),
            "A Weibull curve needs a positive scale and shape."
        );
        let law = Self { scale, shape, mean: 1.0 };
        let mean = law.limited_mean(1.0);
        ensure!(mean > 0.0 && mean.is_finite(), "A Weibull curve of scale {scale} and shape {shape} is out of range.");
        Ok(Self { mean, ..law })
    }

    fn hazard(&self, d: f64) -> f64 {
        (d / self.scale).powf(self.shape)
    }

    fn limited_mean(&self, d: f64) -> f64 {
        let a = self.shape.recip();
        let hazard = self.hazard(d);
        if hazard < a + 1.0 {
            // The incomplete gamma function underflows here; its series, scaled by d, does not.
            let terms = (1..500).scan(1.0, |term, n| {
                *term *= hazard / (a + f64::from(n));
                (*term > 1e-17).then_some(*term)
            });
            return d * (-hazard).exp() * (1.0 + terms.sum::<f64>());
        }
        (self.scale.ln() + ln_gamma(1.0 + a)).exp() * gamma_probability(a, hazard)
    }
}

impl ExposureCurve for Weibull {
    fn share_inside(&self, d: f64) -> f64 {
        self.limited_mean(d) / self.mean
    }

    fn survival_inside(&self, d: f64) -> f64 {
        (-self.hazard(d)).exp()
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}
