//! The hot loop of every MBBEFD fit.
//!
//! With β = ln b, κ = f(0) and u = y·exprel(−βy), the survival function is 1 / (1 + κu) and the density κ·e^(−βy)·S².
//! So all that depends on each claim is ln(1 + κu).

use super::tail::Points;
use crate::numerics::jet::Jet;
use crate::numerics::statistics::map_chunks;
use crate::numerics::vector::{EvenOdd, Kernel, exp, ln, polynomial, series, weighted_sums};

struct NegativeLogSurvival {
    beta: f64,
    kappa: f64,
}

impl Kernel<6> for NegativeLogSurvival {
    /// The value, and its derivatives in β, ln κ, ββ, β ln κ and ln κ ln κ.
    #[inline(always)]
    fn at(&self, y: f64) -> [f64; 6] {
        const SECOND_DERIVATIVE: [EvenOdd; 6] = series(true, 1.0, 3.0);
        let a = -self.beta * y;
        let power = exp(a);
        // exprel and its two derivatives at a: downwards from a series near 0, where the closed forms cancel.
        let near_2 = polynomial(a, &SECOND_DERIVATIVE);
        let near_1 = 0.5 * (power - a * near_2);
        let near_0 = power - a * near_1;
        let inverse = 1.0 / a;
        let far_0 = (power - 1.0) * inverse;
        let far_1 = (power - far_0) * inverse;
        let far_2 = (power - 2.0 * far_1) * inverse;
        let near = a.abs() < 0.25;
        let e0 = if near { near_0 } else { far_0 };
        let e1 = if near { near_1 } else { far_1 };
        let e2 = if near { near_2 } else { far_2 };
        let whole = 1.0 + self.kappa * y * e0;
        let survival = 1.0 / whole;
        let scale = self.kappa * y * survival;
        let p = scale * e0;
        let q = -scale * y * e1;
        [ln(whole), q, p, scale * y * y * e2 - q * q, q * survival, p * survival]
    }
}

/// Σ weight·ln S(y), as a jet in (ln b, ln κ).
pub fn log_survival(points: &Points, beta: f64, ln_kappa: f64) -> Jet<2> {
    if points.y.is_empty() {
        return Jet::constant(0.0);
    }
    let kernel = NegativeLogSurvival { beta, kappa: ln_kappa.exp() };
    let parts = map_chunks(points.y.len(), |stretch| {
        let [value, b, k, bb, bk, kk] = weighted_sums(&kernel, &points.y[stretch.clone()], &points.weights[stretch]);
        -Jet { value, gradient: [b, k], hessian: [[bb, bk], [bk, kk]] }
    });
    parts.into_iter().sum()
}
