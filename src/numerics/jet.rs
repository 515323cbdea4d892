//! Exact first and second derivatives, carried through a formula by the chain rule.

use super::elementary::{ln_exprel, ln_normal_cdf, ln_normal_density, softplus};
use statrs::function::logistic::logistic;
use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

/// A value with its gradient and Hessian in `N` parameters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jet<const N: usize> {
    pub value: f64,
    pub gradient: [f64; N],
    pub hessian: [[f64; N]; N],
}

impl<const N: usize> Jet<N> {
    pub fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; N], hessian: [[0.0; N]; N] }
    }

    /// The parameters themselves, at `point`.
    pub fn variables(point: [f64; N]) -> [Self; N] {
        from_fn(|i| Self { gradient: from_fn(|j| if i == j { 1.0 } else { 0.0 }), ..Self::constant(point[i]) })
    }

    pub fn is_finite(&self) -> bool {
        self.value.is_finite() && self.gradient.iter().chain(self.hessian.as_flattened()).all(|d| d.is_finite())
    }

    /// f(self), given f, f′ and f″ at this value.
    #[inline]
    pub fn chain(self, value: f64, first: f64, second: f64) -> Self {
        let g = self.gradient;
        Self {
            value,
            gradient: g.map(|d| first * d),
            hessian: from_fn(|i| from_fn(|j| first * self.hessian[i][j] + second * g[i] * g[j])),
        }
    }

    /// Rewrites this jet in the `M` parameters on which its own parameters, `inner`, depend.
    pub fn compose<const M: usize>(self, inner: [Jet<M>; N]) -> Jet<M> {
        let mut outer = Jet::constant(self.value);
        for (a, u) in inner.iter().enumerate() {
            outer = outer + u.chain(0.0, self.gradient[a], 0.0);
            for (b, v) in inner.iter().enumerate() {
                for (row, du) in outer.hessian.iter_mut().zip(u.gradient) {
                    for (cell, dv) in row.iter_mut().zip(v.gradient) {
                        *cell += self.hessian[a][b] * du * dv;
                    }
                }
            }
        }
        outer
    }

    pub fn exp(self) -> Self {
        let e = self.value.exp();
        self.chain(e, e, e)
    }

    pub fn ln(self) -> Self {
        let r = self.value.recip();
        self.chain(self.value.ln(), r, -r * r)
    }

    pub fn softplus(self) -> Self {
        let p = logistic(self.value);
        self.chain(softplus(self.value), p, p * (1.0 - p))
    }

    pub fn ln_exprel(self) -> Self {
        let u = self.value;
        let (first, second) = if u.abs() < 0.05 {
            let s = u * u;
            (0.5 + u * (1.0 / 12.0 - s * (1.0 / 720.0 - s / 30240.0)), 1.0 / 12.0 - s * (1.0 / 240.0 - s / 6048.0))
        } else {
            let q = -(-u).exp_m1().recip();
            (q - u.recip(), (u * u).recip() + q * (1.0 - q))
        };
        self.chain(ln_exprel(u), first, second)
    }

    pub fn ln_normal_cdf(self) -> Self {
        let value = ln_normal_cdf(self.value);
        let mills = (ln_normal_density(self.value) - value).exp();
        self.chain(value, mills, -mills * (self.value + mills))
    }
}

impl<const N: usize> Add for Jet<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            gradient: from_fn(|i| self.gradient[i] + other.gradient[i]),
            hessian: from_fn(|i| from_fn(|j| self.hessian[i][j] + other.hessian[i][j])),
        }
    }
}

impl<const N: usize> Add<f64> for Jet<N> {
    type Output = Self;
    fn add(self, shift: f64) -> Self {
        Self { value: self.value + shift, ..self }
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "the product rule adds")]
impl<const N: usize> Mul for Jet<N> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let a = self;
        let b = other;
        let cross = |i: usize, j: usize| a.gradient[i] * b.gradient[j] + a.gradient[j] * b.gradient[i];
        Self {
            value: a.value * b.value,
            gradient: from_fn(|i| a.value * b.gradient[i] + b.value * a.gradient[i]),
            hessian: from_fn(|i| from_fn(|j| a.value * b.hessian[i][j] + b.value * a.hessian[i][j] + cross(i, j))),
        }
    }
}

impl<const N: usize> Mul<f64> for Jet<N> {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            gradient: self.gradient.map(|d| d * factor),
            hessian: self.hessian.map(|row| row.map(|d| d * factor)),
        }
    }
}

impl<const N: usize> Neg for Jet<N> {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> Sub for Jet<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const N: usize> std::iter::Sum for Jet<N> {
    fn sum<I: Iterator<Item = Self>>(jets: I) -> Self {
        jets.fold(Self::constant(0.0), Add::add)
    }
}
