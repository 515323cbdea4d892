//! The gamma law of scale 1, in a bounded number of steps for any shape a.
//!
//! P(a, x) is the chance of at most x, and Q = 1 − P. Below x = a + 1 they come from the series 8.7.1 and 8.7.3 of the
//! NIST Digital Library of Mathematical Functions, and above it from the continued fraction 8.9.2 by Lentz's method.
//! Those of statrs have no bound on their steps, and lose Q to rounding at the tiny shapes of a truncated fit.

use super::elementary::ln_normal_cdf;
use super::search::root;
use statrs::function::gamma::ln_gamma;
use std::f64::consts::{EULER_GAMMA, PI};

/// From this shape on, the cube root of the variable is taken as normal (Wilson and Hilferty, 1931).
const NEARLY_NORMAL: f64 = 1e6;
/// Below that shape, neither the series nor the fraction needs half as many terms.
const MOST_TERMS: u32 = 20_000;
/// ζ(3), Apéry's constant.
const ZETA_3: f64 = 1.202_056_903_159_594;

/// ln Q(shape, x), which stays accurate where Q underflows.
pub fn ln_gamma_tail(shape: f64, x: f64) -> f64 {
    if x <= 0.0 {
        0.0
    } else if x == f64::INFINITY {
        f64::NEG_INFINITY
    } else if !(shape > 0.0 && x > 0.0) {
        f64::NAN
    } else if shape >= NEARLY_NORMAL {
        ln_normal_cdf(3.0 * shape.sqrt() * (1.0 - (x / shape).cbrt() - 1.0 / (9.0 * shape)))
    } else if x >= shape + 1.0 {
        shape * x.ln() - x - ln_gamma(shape) + continued_fraction(shape, x).ln()
    } else if shape < 0.01 {
        tail_of_small_shape(shape, x).ln()
    } else {
        (-rising_series(shape, x)).ln_1p()
    }
}

/// P(shape, x).
pub fn gamma_probability(shape: f64, x: f64) -> f64 {
    -ln_gamma_tail(shape, x).exp_m1()
}

/// The chance that a chi-squared variable exceeds a statistic.
pub fn chi_squared_tail(freedom: f64, statistic: f64) -> f64 {
    ln_gamma_tail(freedom / 2.0, statistic / 2.0).exp()
}

/// The x at which P(shape, x) is `probability`. It is 0 where that x underflows, or the shape is not positive.
pub fn gamma_quantile(shape: f64, probability: f64) -> f64 {
    let excess = |ln_ratio: f64| gamma_probability(shape, shape * ln_ratio.exp()) - probability;
    let highest = (10.0 + 50.0 / shape).ln();
    let found = root(&excess, -2.0, 1.0, 1e-13).or_else(|| root(&excess, -600.0, highest, 1e-13));
    found.filter(|_| shape > 0.0).map_or(0.0, |ln_ratio| shape * ln_ratio.exp())
}

/// P = xᵃ·e⁻ˣ·Σ xⁿ / Γ(a + n + 1).
fn rising_series(shape: f64, x: f64) -> f64 {
    let terms = (1..MOST_TERMS).scan(1.0, |term, n| {
        *term *= x / (shape + f64::from(n));
        (*term > 1e-17).then_some(*term)
    });
    (shape * x.ln() - x - ln_gamma(shape + 1.0)).exp() * (1.0 + terms.sum::<f64>())
}

/// Q = 1 − u − u·a·Σ (−x)ⁿ / (n!·(a + n)), with u = xᵃ / Γ(1 + a) and n from 1. No 1 − P is formed, as P is almost 1.
fn tail_of_small_shape(shape: f64, x: f64) -> f64 {
    let ln_factorial = if shape < 1e-4 {
        shape * (-EULER_GAMMA + shape * (PI * PI / 12.0 - shape * ZETA_3 / 3.0))
    } else {
        ln_gamma(1.0 + shape)
    };
    let ln_u = shape * x.ln() - ln_factorial;
    let terms = (1..20).map(f64::from).scan(1.0, |power, n| {
        *power *= -x / n;
        Some(*power / (shape + n))
    });
    -ln_u.exp_m1() - ln_u.exp() * shape * terms.sum::<f64>()
}

/// Q·Γ(a) / (xᵃ·e⁻ˣ).
fn continued_fraction(shape: f64, x: f64) -> f64 {
    let mut denominator = x + 1.0 - shape;
    let mut upward = f64::INFINITY;
    let mut downward = denominator.recip();
    let mut value = downward;
    for n in (1..MOST_TERMS).map(f64::from) {
        let numerator = n * (shape - n);
        denominator += 2.0;
        downward = (denominator + numerator * downward).recip();
        upward = denominator + numerator / upward;
        value *= upward * downward;
        if (upward * downward - 1.0).abs() < 1e-15 {
            break;
        }
    }
    value
}
