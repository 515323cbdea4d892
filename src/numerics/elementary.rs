//! Elementary functions that stay accurate where the textbook formulas cancel or overflow.

use statrs::function::erf::{erfc, erfc_inv};
use std::f64::consts::{PI, SQRT_2};

/// (e^u − 1) / u, which is 1 at 0.
pub fn exprel(u: f64) -> f64 {
    if u == 0.0 { 1.0 } else { u.exp_m1() / u }
}

/// ln(exprel(u)), without overflow.
pub fn ln_exprel(u: f64) -> f64 {
    u.max(0.0) + exprel(-u.abs()).ln()
}

/// ln(1 + e^u), without overflow.
pub fn softplus(u: f64) -> f64 {
    u.max(0.0) + (-u.abs()).exp().ln_1p()
}

pub fn ln_normal_density(z: f64) -> f64 {
    -0.5 * (z * z + (2.0 * PI).ln())
}

/// ln Φ(z). Below −30, where Φ nears underflow, its asymptotic series takes over.
pub fn ln_normal_cdf(z: f64) -> f64 {
    if z > -30.0 {
        return (0.5 * erfc(-z / SQRT_2)).ln();
    }
    let r = 1.0 / (z * z);
    ln_normal_density(z) - (-z).ln() + (-r * (1.0 - 3.0 * r * (1.0 - 5.0 * r))).ln_1p()
}

/// The z for which a standard normal variable lies within ±z with probability `level`.
pub fn two_sided_z(level: f64) -> f64 {
    SQRT_2 * erfc_inv(1.0 - level)
}

/// `count` evenly spaced values from `from` to `to`, both included.
pub fn evenly(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| if i + 1 == count { to } else { from + (to - from) * i as f64 / (count - 1) as f64 })
}

/// `count` values in constant ratio from `from` to `to`, both included.
pub fn geometrically(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    evenly(0.0, 1.0, count).map(move |s| if s == 1.0 { to } else { from * (to / from).powf(s) })
}

/// `value` to `digits` significant digits.
pub fn round_significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// The amounts that treaties use, around a positive value: 1, 1.5, 2, 2.5, 3, 4, 5, 6 and 7.5 times a power of ten.
fn round_amounts_around(value: f64) -> impl Iterator<Item = f64> {
    let decade = 10f64.powf(value.log10().floor());
    [0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.5, 10.0]
        .into_iter()
        .map(move |step| round_significant(step * decade, 2))
}

/// The greatest round amount that does not exceed a positive value.
pub fn round_amount_below(value: f64) -> f64 {
    round_amounts_around(value).filter(|amount| *amount <= value).last().unwrap_or(value)
}

/// The least round amount that is not below a positive value.
pub fn round_amount_above(value: f64) -> f64 {
    round_amounts_around(value).find(|amount| *amount >= value).unwrap_or(value)
}

/// The value at `x` on the straight lines through points whose x rises. Beyond them, that of the nearer end serves.
pub fn interpolated(points: &[[f64; 2]], x: f64) -> Option<f64> {
    let next = points.partition_point(|point| point[0] < x);
    let ([x0, y0], [x1, y1]) = (*points.get(next.saturating_sub(1))?, *points.get(next).or(points.last())?);
    Some(if x0 == x1 { y1 } else { y0 + (y1 - y0) * (x - x0) / (x1 - x0) })
}
