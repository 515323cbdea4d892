//! Bernegger's MBBEFD curves (ASTIN Bulletin 27, 1997).
//!
//! G(d) = ln(1 + (gb − 1)·v) / ln(gb), with v = (b^d − 1) / (b − 1), is the share of the loss below the retention d. A
//! loss is total with probability 1 / g. Swiss Re's curve c has b = e^(3.1 − 0.15·c·(1 + c)) and g = e^(c·(0.78 + 0.12·c)).
//! Both quotients in G are 0/0 at b = 1 and gb = 1, so they are computed through exprel(x) = (e^x − 1) / x.

use super::ExposureCurve;
use crate::error::{Result, ensure};
use crate::numerics::elementary::{exprel, softplus};
use crate::numerics::jet::Jet;
use crate::numerics::search::root;

/// Past this, e^x leaves the range of a double.
const LARGEST_LOGARITHM: f64 = 700.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mbbefd {
    /// ln b.
    beta: f64,
    /// g − 1.
    odds: f64,
    /// ln(gb).
    z: f64,
    exprel_beta: f64,
    exprel_minus_beta: f64,
    exprel_z: f64,
}

impl Mbbefd {
    /// b = 0 and g = 1 each give the diagonal: every loss is total.
    pub fn new(b: f64, g: f64) -> Result<Self> {
        ensure!(
            b >= 0.0 && g >= 1.0,
            "An MBBEFD curve needs b of at least 0 and g of at least 1, not b = {b}, g = {g}."
        );
        if b == 0.0 { Self::from_odds(0.0, 0.0) } else { Self::from_odds(b.ln(), g - 1.0) }
    }

    /// From Bernegger's first pair of parameters.
    pub fn from_a_b(a: f64, b: f64) -> Result<Self> {
        Self::new(b, (a + b) / ((a + 1.0) * b))
    }

    /// From ln b and ln(g − 1).
    pub fn from_logarithms(beta: f64, gamma: f64) -> Result<Self> {
        Self::from_odds(beta, gamma.exp())
    }

    /// Swiss Re's one-parameter family.
    pub fn swiss_re(c: f64) -> Result<Self> {
        ensure!((0.0..=60.0).contains(&c), "Swiss Re's c must lie between 0 and 60, not {c}.");
        let [beta, ln_g] = Self::swiss_re_logarithms(Jet::<0>::constant(c));
        Self::from_odds(beta.value, ln_g.value.exp_m1())
    }

    /// ln b and ln g of Swiss Re's curve c.
    pub fn swiss_re_logarithms<const N: usize>(c: Jet<N>) -> [Jet<N>; 2] {
        [c * (c + 1.0) * -0.15 + 3.1, c * (c * 0.12 + 0.78)]
    }

    fn from_odds(beta: f64, odds: f64) -> Result<Self> {
        let z = beta + odds.ln_1p();
        ensure!(
            beta.abs() <= LARGEST_LOGARITHM && z.abs() <= LARGEST_LOGARITHM,
            "An MBBEFD curve needs b and g·b between 1e-304 and 1e304."
        );
        Ok(Self { beta, odds, z, exprel_beta: exprel(beta), exprel_minus_beta: exprel(-beta), exprel_z: exprel(z) })
    }

    /// Its c, if it is a Swiss Re curve.
    pub fn c(&self) -> Option<f64> {
        let c = crate::numerics::elementary::round_significant(
            ((0.78 * 0.78 + 0.48 * self.odds.ln_1p()).sqrt() - 0.78) / 0.24,
            13,
        );
        Self::swiss_re(c).is_ok_and(|curve| (curve.beta - self.beta).abs() < 1e-9).then_some(c)
    }

    pub fn b(&self) -> f64 {
        self.beta.exp()
    }

    pub fn g(&self) -> f64 {
        1.0 + self.odds
    }

    /// The rate that a loss exceeds with probability `p`. Simulation draws claims with it.
    pub fn rate_exceeded_with(&self, p: f64) -> f64 {
        if p * self.g() <= 1.0 {
            return 1.0;
        }
        let w = (1.0 / p - 1.0) / self.odds;
        match self.beta {
            0.0 => w,
            beta if beta < -30.0 => softplus(w.ln() - beta) / -beta,
            beta => (w * (-beta).exp_m1()).ln_1p() / -beta,
        }
    }
}

impl ExposureCurve for Mbbefd {
    fn as_mbbefd(&self) -> Option<&Self> {
        Some(self)
    }
    fn share_inside(&self, d: f64) -> f64 {
        let Self { beta, z, .. } = *self;
        let v = d * exprel(beta * d) / self.exprel_beta;
        let growth = z * self.exprel_z * v;
        if z == 0.0 {
            v
        } else if growth > -0.5 {
            growth.ln_1p() / z
        } else {
            // For tiny gb, 1 + growth cancels: add 1 − v, computed directly, to gb·v.
            let rest = (beta * d).exp() * (1.0 - d) * exprel(beta * (1.0 - d)) / self.exprel_beta;
            (rest + z.exp() * v).ln() / z
        }
    }

    fn survival_inside(&self, d: f64) -> f64 {
        let w = d * exprel(-self.beta * d) / self.exprel_minus_beta;
        1.0 / (1.0 + self.odds * w)
    }

    fn mean(&self) -> f64 {
        self.exprel_beta / self.exprel_z
    }

    fn total_loss_probability(&self) -> f64 {
        1.0 / self.g()
    }
}

/// The c of the Swiss Re curve that retains as much as this one, on average over the retentions that layers have.
pub fn nearest_swiss_re(curve: &dyn ExposureCurve) -> f64 {
    curve.as_mbbefd().and_then(Mbbefd::c).unwrap_or_else(|| swiss_re_retaining(|d| curve.retained_share(d)))
}

/// The same, for any shares retained.
pub(super) fn swiss_re_retaining(share: impl Fn(f64) -> f64) -> f64 {
    const RETENTIONS: [f64; 5] = [0.025, 0.05, 0.1, 0.25, 0.5];
    /// Beyond it, a curve retains all but nothing at each of these retentions.
    const LIGHTEST: f64 = 25.0;
    let retained = |curve: Mbbefd| RETENTIONS.iter().map(|d| curve.retained_share(*d)).sum::<f64>();
    let target: f64 = RETENTIONS.map(share).iter().sum();
    let excess = |c: f64| Mbbefd::swiss_re(c).map_or(f64::NAN, |candidate| retained(candidate) - target);
    root(&excess, 0.0, LIGHTEST, 1e-6).unwrap_or(if excess(0.0) >= 0.0 { 0.0 } else { LIGHTEST })
}
