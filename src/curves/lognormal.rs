//! A lognormal rate x, capped at 1 (Klugman, Panjer and Willmot, Loss Models, appendix A).
//!
//! G(d) = L(d) / L(1), with L(d) = E[min(x, d)] = e^(μ + σ²/2)·Φ((ln d − μ) / σ − σ) + d·Φ((μ − ln d) / σ).

use super::ExposureCurve;
use crate::error::{Result, ensure};
use crate::numerics::elementary::ln_normal_cdf;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lognormal {
    mu: f64,
    sigma: f64,
    mean: f64,
}

impl Lognormal {
    pub fn new(mu: f64, sigma: f64) -> Result<Self> {
        ensure!(
            mu.is_finite() && sigma > 0.0 && sigma.is_finite(),
            "A lognormal curve needs a finite μ and a positive σ."
        );
        let law = Self { mu, sigma, mean: 1.0 };
        let mean = law.limited_mean(1.0);
        ensure!(mean > 0.0, "A lognormal curve with μ = {mu} and σ = {sigma} has no loss to speak of.");
        Ok(Self { mean, ..law })
    }

    fn limited_mean(&self, d: f64) -> f64 {
        let Self { mu, sigma, .. } = *self;
        let below = mu + sigma * sigma / 2.0 + ln_normal_cdf((d.ln() - mu) / sigma - sigma);
        below.exp() + d * self.survival_inside(d)
    }
}

impl ExposureCurve for Lognormal {
    fn share_inside(&self, d: f64) -> f64 {
        self.limited_mean(d) / self.mean
    }

    fn survival_inside(&self, d: f64) -> f64 {
        ln_normal_cdf((self.mu - d.ln()) / self.sigma).exp()
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}
