//! Bayes's rule on the grid.
//!
//! A claim in the cell (a, b] has the intensity h = N(a) − N(b), and the years expect Λ = Σ Vₜ·N(uₜ) claims, for their
//! volumes Vₜ and thresholds uₜ. With n claims, a point of the grid whose level has a gamma prior of shape α gets
//!
//! weight ∝ prior × Π h × α^α Γ(α + n) / (Γ(α) (α + Λ)^(α + n)),
//!
//! and its level becomes a gamma law of shape α + n and mean (α + n) / (α + Λ). Where thresholds are weighed, the cells
//! are [soft](super::soft_cells).

use super::evidence::Evidence;
use super::grid::{Between, ByTilt, Grid, GridCurve};
use super::listing::{ListedClaim, Listing};
use super::priors::{Priors, TILTS};
use super::risks::TypicalRisk;
use super::soft_cells::SoftCells;
use statrs::function::gamma::ln_gamma;
use std::collections::BTreeMap;

/// Hypotheses with less than e^−16 of the best one's weight move no figure, and are dropped.
const NEGLIGIBLE: f64 = 16.0;

/// A point of the grid, with one of the two priors of the level.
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

/// What the listing says of one curve.
struct Likelihood {
    /// Σ ln h.
    ln_intensity: ByTilt,
    /// Λ.
    expected: ByTilt,
}

impl Belief {
    pub fn before(grid: &Grid, priors: Priors) -> Self {
        Self::given(grid, priors, 0.0, |_| Likelihood { ln_intensity: [0.0; TILTS], expected: [0.0; TILTS] })
    }

    pub fn after(grid: &Grid, priors: Priors, listing: &Listing) -> Self {
        if let Some(evidence) = &listing.evidence {
            return Self::after_weighing(grid, priors, evidence);
        }
        let mut cells: BTreeMap<Cell, f64> = BTreeMap::new();
        for claim in &listing.claims {
            if let Some(cell) = Cell::of(claim, grid) {
                *cells.entry(cell).or_default() += claim.times;
            }
        }
        let likelihood = |curve: &GridCurve| Likelihood {
            ln_intensity: std::array::from_fn(|tilt| {
                cells.iter().map(|(cell, claims)| claims * cell.intensity(curve, tilt).ln()).sum()
            }),
            expected: std::array::from_fn(|tilt| expected_claims(grid, curve, tilt, listing)),
        };
        Self::given(grid, priors, cells.values().sum(), likelihood)
    }

    fn after_weighing(grid: &Grid, priors: Priors, evidence: &Evidence) -> Self {
        let cells = SoftCells::of(grid, evidence);
        let windows = pooled_windows(grid, evidence);
        let likelihood = |curve: &GridCurve| Likelihood {
            ln_intensity: cells.ln_intensity(curve),
            expected: std::array::from_fn(|tilt| {
                windows.iter().map(|(place, volume)| volume * place.count(curve, tilt)).sum()
            }),
        };
        Self::given(grid, priors, evidence.count(), likelihood)
    }

    fn given(grid: &Grid, priors: Priors, claims: f64, likelihood: impl Fn(&GridCurve) -> Likelihood) -> Self {
        let mut hypotheses = Vec::new();
        for (position, curve) in grid.curves.iter().enumerate() {
            let Likelihood { ln_intensity, expected } = likelihood(curve);
            for prior in priors.levels() {
                let shape = prior.shape + claims;
                let of_level =
                    prior.weight.ln() + prior.shape * prior.shape.ln() + ln_gamma(shape) - ln_gamma(prior.shape);
                hypotheses.extend((0..TILTS).map(|tilt| {
                    let rate = prior.shape + expected[tilt];
                    let ln_prior = curve.shift.ln_prior + grid.tilts[tilt].ln_prior;
                    let ln_weight = ln_prior + ln_intensity[tilt] + of_level - shape * rate.ln();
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

/// Λ: the claims that the listing's years expect at q = 1.
fn expected_claims(grid: &Grid, curve: &GridCurve, tilt: usize, listing: &Listing) -> f64 {
    listing.years.iter().map(|year| year.volume * curve.counts[grid.position_of(year.threshold)].above[tilt]).sum()
}

/// The volume at each mean place between two amounts of the grid. N is linear there, so pooling changes nothing.
fn pooled_windows(grid: &Grid, evidence: &Evidence) -> Vec<(Between, f64)> {
    let mut pools: BTreeMap<usize, (Between, f64)> = BTreeMap::new();
    let largest = grid.amounts[grid.amounts.len() - 1];
    for window in evidence.windows.iter().filter(|window| window.volume > 0.0 && window.threshold < largest) {
        let place = grid.between(window.threshold);
        let (pool, volume) = pools.entry(place.position).or_insert((place, 0.0));
        *volume += window.volume;
        pool.part += window.volume / *volume * (place.part - pool.part);
    }
    pools.into_values().collect()
}

/// Its edges, as positions among the grid's amounts. At the last of those N is 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    from: usize,
    to: usize,
}

impl Cell {
    /// `None` for a claim of a year whose threshold no risk reaches.
    fn of(claim: &ListedClaim, grid: &Grid) -> Option<Self> {
        let next = grid.cell_edges.partition_point(|edge| *edge < claim.amount);
        let from = grid.position_of(grid.cell_edges[next.saturating_sub(1)].max(claim.year_threshold));
        let to = grid.position_of(grid.cell_edges.get(next).copied().unwrap_or(f64::INFINITY));
        (from < to).then_some(Self { from, to })
    }

    fn intensity(self, curve: &GridCurve, tilt: usize) -> f64 {
        (curve.counts[self.from].above[tilt] - curve.counts[self.to].above[tilt]).max(f64::MIN_POSITIVE)
    }
}
