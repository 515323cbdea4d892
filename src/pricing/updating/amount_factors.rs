//! A smooth factor f(x) on the number of claims of each amount, for what no curve of the family can follow.
//!
//! f has one value at each power of two, and is linear in ln x between them. It multiplies the density of the claims, so
//! N(x) still falls.
//!
//! Around the kth power the book has Aₖ claims, where its models expect Eₖ before the factor. Then θ = ln f maximises
//! Σ (Aₖ·θₖ − Eₖ·exp θₖ) − ½·θᵀK⁻¹θ, with the prior covariance Kⱼₖ = τ²·ρ^|j − k|. Several τ are tried, and
//! each counts by its evidence. So f stays at 1 where chance explains the gaps, and returns to 1 beyond the book's claims.

use crate::error::{Result, ensure};
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

/// The values of τ.
const DEVIATIONS: [f64; 6] = [0.02, 0.1, 0.2, 0.4, 0.8, 1.6];
/// The ρ of neighbouring powers of two.
const CORRELATION: f64 = 0.6;
/// Newton's method needs about five steps.
const MOST_STEPS: usize = 30;
/// No factor is learnt beyond these, so a file that has one is damaged.
const FACTORS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

/// The default is 1 at every amount.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct AmountFactors {
    /// The first factor holds at 2 to this power, and below.
    pub first_octave: i16,
    /// The last holds for all larger amounts too.
    pub factors: Vec<f64>,
}

/// An amount that lies a part of the way from one power of two to the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct InOctave {
    pub octave: i16,
    pub part: f64,
}

impl InOctave {
    pub fn of(amount: f64) -> Self {
        let place = amount.log2().clamp(-100.0, 100.0);
        Self { octave: place.floor() as i16, part: place - place.floor() }
    }
}

/// The claims around one power of two.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub actual: f64,
    pub expected: f64,
}

impl AmountFactors {
    pub fn at(&self, amount: f64) -> f64 {
        self.within(InOctave::of(amount))
    }

    pub(super) fn within(&self, InOctave { octave, part }: InOctave) -> f64 {
        (1.0 - part) * self.of_octave(octave) + part * self.of_octave(octave + 1)
    }

    pub(super) fn of_octave(&self, octave: i16) -> f64 {
        let position = (i32::from(octave) - i32::from(self.first_octave)).max(0) as usize;
        self.factors.get(position).or(self.factors.last()).copied().unwrap_or(1.0)
    }

    /// The amounts at which the factors stand.
    pub fn amounts(&self) -> impl Iterator<Item = f64> {
        (i32::from(self.first_octave)..).take(self.factors.len()).map(|octave| 2_f64.powi(octave))
    }

    pub fn check(&self) -> Result<()> {
        ensure!(
            self.factors.iter().all(|factor| FACTORS.contains(factor)),
            "A factor of the house curve is out of range."
        );
        Ok(())
    }

    /// The tallies start at `first_octave`.
    pub(super) fn fitted(first_octave: i16, tallies: &[Tally]) -> Self {
        let fits: Vec<Fit> = DEVIATIONS.into_iter().filter_map(|deviation| Fit::of(tallies, deviation)).collect();
        let best = fits.iter().map(|fit| fit.ln_evidence).fold(f64::MIN, f64::max);
        let weight = |fit: &Fit| (fit.ln_evidence - best).exp();
        let total: f64 = fits.iter().map(weight).sum();
        let factor = |octave: usize| {
            let logarithm: f64 = fits.iter().map(|fit| weight(fit) / total * fit.logarithms[octave]).sum();
            logarithm.exp().clamp(*FACTORS.start(), *FACTORS.end())
        };
        Self { first_octave, factors: (0..tallies.len()).map(factor).collect() }
    }
}

/// The best θ under one τ.
struct Fit {
    logarithms: DVector<f64>,
    /// The logarithm of the tallies' chance under that τ, by Laplace's approximation.
    ln_evidence: f64,
}

impl Fit {
    /// By Newton's method.
    fn of(tallies: &[Tally], deviation: f64) -> Option<Self> {
        let precision = prior_precision(tallies.len(), deviation);
        let actual = DVector::from_iterator(tallies.len(), tallies.iter().map(|tally| tally.actual));
        let mut logarithms = DVector::<f64>::zeros(tallies.len());
        for _ in 0..MOST_STEPS {
            let expected = DVector::from_fn(tallies.len(), |k, _| tallies[k].expected * logarithms[k].exp());
            let pull = &precision * &logarithms;
            let curvature = (&precision + DMatrix::from_diagonal(&expected)).cholesky()?;
            let step = curvature.solve(&(&actual - &expected - &pull));
            if step.amax() < 1e-6 {
                let height = actual.dot(&logarithms) - expected.sum() - 0.5 * pull.dot(&logarithms);
                let narrowing = curvature.ln_determinant() - precision.cholesky()?.ln_determinant();
                return Some(Self { logarithms, ln_evidence: height - 0.5 * narrowing });
            }
            // A full step overshoots where the book has far more claims than were expected.
            logarithms += &step / step.amax().max(1.0);
        }
        None
    }
}

/// K⁻¹, which has three diagonals.
fn prior_precision(octaves: usize, deviation: f64) -> DMatrix<f64> {
    let scale = (deviation * deviation * (1.0 - CORRELATION.powi(2))).recip();
    DMatrix::from_fn(octaves, octaves, |row, column| {
        let neighbours = f64::from(u8::from(row > 0) + u8::from(row + 1 < octaves));
        match row.abs_diff(column) {
            0 => scale * (1.0 + (neighbours - 1.0) * CORRELATION.powi(2)),
            1 => -scale * CORRELATION,
            _ => 0.0,
        }
    })
}
