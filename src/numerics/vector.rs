//! Branch-free exp and ln, and loops over them that use the widest vector instructions the processor has.
//!
//! The lane count is fixed and nothing is fused, so every processor gives the same bits.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// As many doubles as the widest vector register holds.
const LANES: usize = 8;
const BLOCK: usize = 128;
/// Adding this rounds to a whole number and leaves it in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// ln 2 in two parts, the first with enough zero bits for its multiples to be exact.
const LN_2_HIGH: f64 = 6.931_471_803_691_238e-1;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// The coefficients of an even power and of the next.
pub type EvenOdd = [f64; 2];

/// Σ coefficients[k]·x^k, as two interleaved Horner chains to halve the latency.
#[inline(always)]
pub fn polynomial<const N: usize>(x: f64, coefficients: &[EvenOdd; N]) -> f64 {
    let square = x * x;
    let [mut even, mut odd] = coefficients[N - 1];
    let mut k = N - 1;
    while k > 0 {
        k -= 1;
        even = even * square + coefficients[k][0];
        odd = odd * square + coefficients[k][1];
    }
    even + x * odd
}

/// The coefficients 1 / (k!·(step·k + shift)), in pairs; without `factorial`, 1 / (step·k + shift).
pub const fn series<const N: usize>(factorial: bool, step: f64, shift: f64) -> [EvenOdd; N] {
    let mut coefficients = [[0.0; 2]; N];
    let mut k = 0;
    let mut product = 1.0;
    while k < 2 * N {
        if factorial && k > 0 {
            product *= k as f64;
        }
        coefficients[k / 2][k % 2] = 1.0 / (product * (step * k as f64 + shift));
        k += 1;
    }
    coefficients
}

/// e^x for |x| < 700.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    const TAYLOR: [EvenOdd; 7] = series(true, 0.0, 1.0);
    let shifted = x * LOG2_E + ROUNDER;
    let twos = shifted - ROUNDER;
    let rest = x - twos * LN_2_HIGH - twos * LN_2_LOW;
    polynomial(rest, &TAYLOR) * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// ln x for positive, normal x.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const ATANH: [EvenOdd; 5] = series(false, 2.0, 1.0);
    const ORIGIN: u64 = FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(1.0_f64.to_bits() - ORIGIN);
    let twos = f64::from_bits(ROUNDER.to_bits() | (bits >> 52)) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((bits & ((1 << 52) - 1)) + ORIGIN);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    twos * LN_2 + 2.0 * s * polynomial(s * s, &ATANH)
}

/// Σ weight·base^exponent, for each of some positive exponents. The bases lie in (0, 1].
pub fn power_sums<const K: usize>(bases: &[f64], exponents: &[f64; K], weights: &[f64]) -> [f64; K] {
    pulp::Arch::new().dispatch(PowerSums { bases, exponents, weights })
}

struct PowerSums<'a, const K: usize> {
    bases: &'a [f64],
    exponents: &'a [f64; K],
    weights: &'a [f64],
}

impl<const K: usize> pulp::WithSimd for PowerSums<'_, K> {
    type Output = [f64; K];

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> [f64; K] {
        let mut sums = [0.0; K];
        for (base, weight) in self.bases.iter().zip(self.weights) {
            let ln_base = ln(base.max(f64::MIN_POSITIVE));
            for (sum, exponent) in sums.iter_mut().zip(self.exponents) {
                *sum += weight * exp((exponent * ln_base).max(-690.0));
            }
        }
        sums
    }
}

/// `K` functions of one point, written without branches or calls so that they vectorise.
pub trait Kernel<const K: usize> {
    /// Implementations must be `#[inline(always)]`, to be compiled for each instruction set.
    fn at(&self, point: f64) -> [f64; K];
}

/// Σ weight·kernel(point), for each of the kernel's functions.
pub fn weighted_sums<const K: usize>(kernel: &impl Kernel<K>, points: &[f64], weights: &[f64]) -> [f64; K] {
    pulp::Arch::new().dispatch(Sums { kernel, points, weights })
}

struct Sums<'a, F, const K: usize> {
    kernel: &'a F,
    points: &'a [f64],
    weights: &'a [f64],
}

impl<F: Kernel<K>, const K: usize> pulp::WithSimd for Sums<'_, F, K> {
    type Output = [f64; K];

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> [f64; K] {
        let mut lanes = [[0.0; LANES]; K];
        let mut terms = [[0.0; BLOCK]; K];
        for (points, weights) in self.points.chunks(BLOCK).zip(self.weights.chunks(BLOCK)) {
            let count = points.len().min(weights.len()).min(BLOCK);
            if count < BLOCK {
                terms = [[0.0; BLOCK]; K];
            }
            for i in 0..count {
                let values = self.kernel.at(points[i]);
                for k in 0..K {
                    terms[k][i] = weights[i] * values[k];
                }
            }
            for (sums, terms) in lanes.iter_mut().zip(&terms) {
                for group in terms.as_chunks::<LANES>().0 {
                    for lane in 0..LANES {
                        sums[lane] += group[lane];
                    }
                }
            }
        }
        lanes.map(|sums| sums.iter().sum())
    }
}
