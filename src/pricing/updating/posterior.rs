//! Bayes's rule on the grid.
//!
//! With n claims, their intensities h and the Λ that the years expect, a point of the grid whose level has a gamma prior of
//! shape α and rate β gets
//!
//! weight ∝ prior × Π h × β^α Γ(α + n) / (Γ(α) (β + Λ)^(α + n)),
//!
//! and its level becomes a gamma law of shape α + n and mean (α + n) / (β + Λ).

use super::grid::{Grid, GridCurve};
use super::likelihood::{Likelihood, Likelihoods};
use super::listing::Listing;
use super::priors::{Priors, TILTS};
use super::risks::TypicalRisk;
use super::weights::prior_parts;
use statrs::function::gamma::ln_gamma;

/// Hypotheses with less than e^−16 of the best one's weight move no figure, and are dropped.
const NEGLIGIBLE: f64 = 16.0;

/// A point of the grid, with one of the priors of its level.
#[derive(Debug, Clone, Copy)]
pub struct Hypothesis {
    pub curve: usize,
    pub tilt: usize,
    pub weight: f64,
    /// The mean of q.
    pub level: f64,
    /// The shape of the gamma law of q.
    pub shape: f64,
}

/// The weights add up to 1.
#[derive(Debug, Clone)]
pub struct Belief(pub Vec<Hypothesis>);

/// The means of the model's unknowns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unknowns {
    pub level: f64,
    /// The curve's c at the typical size.
    pub c: f64,
    pub rise: f64,
    /// What stands for c in a limits profile: the factor on the number of large claims.
    pub large_claims: f64,
    /// The geometric mean of γ.
    pub tilt: f64,
}

impl Belief {
    pub fn before(grid: &Grid, priors: Priors) -> Self {
        Self::given(grid, priors, 0.0, |_| Likelihood { ln_intensity: [0.0; TILTS], expected: [0.0; TILTS] })
    }

    pub fn after(grid: &Grid, priors: Priors, listing: &Listing) -> Self {
        let likelihoods = Likelihoods::of(grid, listing);
        Self::given(grid, priors, likelihoods.claims, |curve| likelihoods.of_curve(curve))
    }

    fn given(grid: &Grid, priors: Priors, claims: f64, likelihood: impl Fn(&GridCurve) -> Likelihood) -> Self {
        let mut hypotheses = Vec::new();
        for (position, (curve, parts)) in grid.curves.iter().zip(prior_parts(grid, priors)).enumerate() {
            let Likelihood { ln_intensity, expected } = likelihood(curve);
            for prior in parts {
                let shape = prior.shape + claims;
                let of_shape = ln_gamma(shape) - ln_gamma(prior.shape);
                hypotheses.extend((0..TILTS).map(|tilt| {
                    let prior_rate = prior.shape / prior.levels[tilt];
                    let rate = prior_rate + expected[tilt];
                    let of_level = of_shape + prior.shape * prior_rate.ln() - shape * rate.ln();
                    let ln_weight = prior.ln_weights[tilt] + ln_intensity[tilt] + of_level;
                    Hypothesis { curve: position, tilt, weight: ln_weight, level: shape / rate, shape }
                }));
            }
        }
        Self::from_logarithms(hypotheses)
    }

    /// Normalises hypotheses whose weights are logarithms, up to a constant.
    fn from_logarithms(mut hypotheses: Vec<Hypothesis>) -> Self {
        let best = hypotheses.iter().map(|hypothesis| hypothesis.weight).fold(f64::MIN, f64::max);
        hypotheses.retain(|hypothesis| hypothesis.weight > best - NEGLIGIBLE);
        let total: f64 = hypotheses.iter().map(|hypothesis| (hypothesis.weight - best).exp()).sum();
        hypotheses.iter_mut().for_each(|hypothesis| hypothesis.weight = (hypothesis.weight - best).exp() / total);
        Self(hypotheses)
    }

    pub fn mean(&self, of: impl Fn(&Hypothesis) -> f64) -> f64 {
        self.0.iter().map(|hypothesis| hypothesis.weight * of(hypothesis)).sum()
    }

    /// The posterior after one more claim, whose intensity at q = 1 is given.
    pub fn with_claim(&self, intensity: impl Fn(&Hypothesis) -> f64) -> Self {
        let update = |old: &Hypothesis| Hypothesis {
            weight: (old.weight * old.level * intensity(old)).ln(),
            level: old.level * (old.shape + 1.0) / old.shape,
            shape: old.shape + 1.0,
            ..*old
        };
        Self::from_logarithms(self.0.iter().map(update).collect())
    }

    /// The posterior after a time without a claim, in which `expected` were due at q = 1.
    pub fn without_claims(&self, expected: impl Fn(&Hypothesis) -> f64) -> Self {
        let update = |old: &Hypothesis| {
            let growth = 1.0 + old.level * expected(old) / old.shape;
            Hypothesis { weight: old.weight.ln() - old.shape * growth.ln(), level: old.level / growth, ..*old }
        };
        Self::from_logarithms(self.0.iter().map(update).collect())
    }

    pub fn unknowns(&self, grid: &Grid, typical: &TypicalRisk) -> Unknowns {
        let shift = |hypothesis: &Hypothesis| grid.curves[hypothesis.curve].shift;
        Unknowns {
            level: self.mean(|hypothesis| hypothesis.level),
            c: self.mean(|hypothesis| typical.c(&shift(hypothesis))),
            large_claims: self.mean(|hypothesis| typical.frequency_factor(&shift(hypothesis)).ln()).exp(),
            rise: self.mean(|hypothesis| shift(hypothesis).usual_rise + shift(hypothesis).extra_rise),
            tilt: self.mean(|hypothesis| grid.tilts[hypothesis.tilt].gamma.ln()).exp(),
        }
    }
}
