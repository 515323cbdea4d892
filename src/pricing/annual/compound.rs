//! The annual loss to a layer: by Panjer's recursion (ASTIN Bulletin 12, 1981), or by the fast Fourier transform.
//!
//! With nⱼ claims a year that cost j steps, n = Σ nⱼ and the contagion c, the chance of a total of s steps is
//! pₛ = Σ [c + (1 − c)·j / s]·nⱼ·pₛ₋ⱼ / (1 + c·n). The transform of p is (1 + c·(n − n̂))^(−1/c), with n̂ that of the nⱼ; at
//! c = 0 it is e^(n̂ − n).

use crate::choice::choice;
use crate::error::{Result, ensure, internal};
use crate::numerics::Span;
use crate::numerics::elementary::geometrically;
use crate::numerics::linear::quick_dot;
use crate::pricing::{Distribution, Lattice};
use crate::progress::Progress;
use realfft::{RealFftPlanner, num_complex::Complex64};
use std::cell::RefCell;

/// A longer grid is made coarser.
const MOST_POINTS: f64 = 4_194_304.0;
/// A grid longer than this is slow to price on, and is made coarser where that does no harm.
const MANY_POINTS: f64 = 262_144.0;

/// One point of the transform costs about as much as this many products of the recursion.
const PRODUCTS_PER_POINT: f64 = 100.0;
/// At a smaller yearly count, the transform's rounding blurs years of several claims, so the recursion is preferred.
const LEAST_FOR_FFT: f64 = 1e-7;
/// Such years are not worth more products than this, which take a few milliseconds.
const MOST_PRODUCTS_FOR_RARE_CLAIMS: f64 = 2e7;
/// The mean and the standard deviation may stray this far from their exact values.
const TOLERANCE: f64 = 1e-4;

choice! {
    pub enum Algorithm {
        Automatic = "auto", "The faster";
        Panjer = "panjer", "Panjer";
        Fft = "fft", "FFT";
    }
}

pub fn compound(lattice: &Lattice, algorithm: Algorithm, progress: &Progress) -> Result<Distribution> {
    progress.check()?;
    let count = lattice.moment(0);
    ensure!(count <= 1e9, "More than a billion claims a year reach the layer, which is too many to compound.");
    if count < 1e-200 {
        return Ok(Distribution::new([(0.0, 1.0)]));
    }
    let Span { low: first, high: last } = support(lattice);
    if last - first > MANY_POINTS && lattice.is_needlessly_fine() {
        return compound(&lattice.coarser(), algorithm, progress);
    }
    if !(0.0..=MOST_POINTS).contains(&(last - first)) {
        ensure!(
            lattice.counts.len() > 3,
            "The annual loss is too widely spread to compute. Lower the claim count or its variance."
        );
        return compound(&lattice.coarser(), algorithm, progress);
    }
    let first = first as usize;
    let last = last as usize;
    let products = last as f64 * lattice.counts.len() as f64;
    let recursion = match algorithm {
        Algorithm::Automatic if count < LEAST_FOR_FFT && products < MOST_PRODUCTS_FOR_RARE_CLAIMS => true,
        Algorithm::Automatic => products < PRODUCTS_PER_POINT * (last - first) as f64,
        Algorithm::Panjer => {
            ensure!(products < 2e10, "Panjer's recursion would take too long for so many claims. Use the FFT.");
            true
        }
        Algorithm::Fft => false,
    };
    let probabilities = if recursion {
        panjer(lattice, last, progress)?.split_off(first)
    } else {
        fourier(lattice, first, last, progress)?
    };
    let annual =
        Distribution::new(probabilities.into_iter().enumerate().map(|(k, p)| ((first + k) as f64 * lattice.step, p)));
    let agrees = |found: f64, exact: f64| (found / exact - 1.0).abs() < TOLERANCE;
    if !(agrees(annual.mean(), lattice.moment(1)) && agrees(annual.standard_deviation(), lattice.variance().sqrt())) {
        return Err(internal!("The annual loss fails its check against the exact mean and variance."));
    }
    Ok(annual)
}

/// The steps between which all but about 1e-11 of the probability lies, by Chernoff's bound on each side.
fn support(lattice: &Lattice) -> Span {
    let count = lattice.moment(0);
    let budget = 25.0 - count.min(1.0).ln();
    let steps = (lattice.counts.len() - 1) as f64;
    let bound = |t: f64| {
        let growth = t.exp();
        let excess = lattice.counts.iter().rev().fold(0.0, |sum, count| sum * growth + count) - count;
        let cumulant =
            if lattice.contagion > 0.0 { -(-lattice.contagion * excess).ln_1p() / lattice.contagion } else { excess };
        (cumulant + budget) / t
    };
    let scale = (lattice.step / lattice.variance().sqrt()).min(1.0 / steps);
    let tilts = geometrically(0.02 * scale, 50.0 / steps, 24);
    let last = tilts.clone().map(bound).fold(f64::INFINITY, f64::min);
    let first = if count > budget { tilts.map(|t| bound(-t)).fold(0.0, f64::max) } else { 0.0 };
    Span::new(first.floor(), last.ceil().max(steps))
}

/// It starts from 1 and rescales as it goes, since P(S = 0) underflows for large counts.
fn panjer(lattice: &Lattice, last: usize, progress: &Progress) -> Result<Vec<f64>> {
    let c = lattice.contagion;
    let divisor = 1.0 + c * lattice.moment(0);
    // p(s) = Σ (a + b·k / s)·f(k)·p(s − k), with both coefficients stored by falling k.
    let weights = |of: &dyn Fn(f64) -> f64| -> Vec<f64> {
        lattice.counts.iter().enumerate().skip(1).rev().map(|(k, count)| of(k as f64) * count / divisor).collect()
    };
    let flat = weights(&|_| c);
    let sloped = weights(&|k| (1.0 - c) * k);
    let mut p = vec![1.0];
    for s in 1..=last {
        progress.check()?;
        let reach = s.min(flat.len());
        let sum = |weights: &[f64]| quick_dot(&weights[weights.len() - reach..], &p[s - reach..]);
        let next = sum(&sloped) / s as f64 + if c > 0.0 { sum(&flat) } else { 0.0 };
        p.push(next.max(0.0));
        if next > 1e200 {
            p.iter_mut().for_each(|p| *p = if *p > 1e-50 { *p * 1e-200 } else { 0.0 });
        }
    }
    Ok(p)
}

/// The transform spans only `first..=last`: what wraps around is unwrapped, as nothing else lies there.
fn fourier(lattice: &Lattice, first: usize, last: usize, progress: &Progress) -> Result<Vec<f64>> {
    thread_local!(static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new()));
    let needed = (last + 1 - first).max(lattice.counts.len()).max(16);
    let eighth = needed.next_power_of_two() / 8;
    let size = [5, 6].into_iter().map(|eighths| eighths * eighth).find(|size| *size >= needed).unwrap_or(8 * eighth);
    let (forward, inverse) =
        PLANNER.with_borrow_mut(|planner| (planner.plan_fft_forward(size), planner.plan_fft_inverse(size)));
    let mut values = forward.make_input_vec();
    let mut spectrum = forward.make_output_vec();
    values[..lattice.counts.len()].copy_from_slice(&lattice.counts);
    let failed = |error| internal!("The FFT failed: {error}.");
    forward.process(&mut values, &mut spectrum).map_err(failed)?;
    progress.check()?;
    let count = spectrum[0].re;
    let c = lattice.contagion;
    let logarithm = |z: Complex64| {
        if c == 0.0 {
            return z - count;
        }
        let w = (count - z) * c;
        Complex64::new(0.5 * (w.re * (2.0 + w.re) + w.im * w.im).ln_1p(), w.im.atan2(1.0 + w.re)) / -c
    };
    // For few claims the mass at 0 is set aside, so that rounding stays small beside the rest.
    let ln_none = logarithm(Complex64::ZERO).re;
    let set_aside = if count < 1.0 { ln_none.exp() } else { 0.0 };
    for z in &mut spectrum {
        let ln = logarithm(*z);
        *z = if set_aside > 0.0 {
            exp_m1(if c == 0.0 { *z } else { ln - ln_none }) * set_aside
        } else if ln.re > -45.0 {
            ln.exp()
        } else {
            Complex64::ZERO
        };
    }
    progress.check()?;
    spectrum[0].im = 0.0;
    spectrum[size / 2].im = 0.0;
    inverse.process(&mut spectrum, &mut values).map_err(failed)?;
    values[0] += set_aside * size as f64;
    values.rotate_left(first % size);
    values.truncate(last + 1 - first);
    values.iter_mut().for_each(|p| *p = p.max(0.0));
    Ok(values)
}

/// e^z − 1, by its series where that is short.
fn exp_m1(z: Complex64) -> Complex64 {
    const TERMS: [f64; 7] = [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0];
    if z.norm_sqr() < 1e-3 { TERMS.iter().fold(Complex64::ZERO, |sum, term| (sum + term) * z) } else { z.exp() - 1.0 }
}
