//! The variance of the empirical curve, as the sum of the claims' squared influences on it (Reid, Annals of
//! Statistics 9, 1981).

use super::Observation;
use super::empirical::Jump;
use super::likelihood::Theta;
use super::uncertainty::KNOTS;
use crate::curves::{ExposureCurve, Polyline};
use crate::numerics::linear::{Matrix, dot, times};
use std::array::from_fn;

/// A sample's claims by rising rate, and the weight of each.
#[derive(Clone, Copy)]
pub(super) struct WeightedClaims<'a> {
    pub observations: &'a [Observation],
    pub weights: &'a [f64],
}

/// The sampling variation of the empirical curve at the knots.
///
/// A claim's influence on L(d) is Σ (L(d) − L(x_j))·(hazard_j if at risk − 1 if it ends there) / surviving_j over the
/// steps x_j ≤ d. With C and E the running sums of hazard / surviving and of that times L, the influence is a
/// combination of the basis (L·C − E, L, 1) which changes only where the claim enters and where it ends. So all
/// covariances follow from one pass over the claims.
#[derive(Debug)]
pub struct Variation {
    steps: Vec<Jump>,
    /// L at each step.
    limited: Vec<f64>,
    /// C and E before each step, and after the last.
    running: Vec<Running>,
    basis: Vec<[f64; 3]>,
    /// G at the knots.
    shares: Vec<f64>,
    mean: f64,
    /// The covariance of G at the knots, row-major.
    pub covariance: Vec<f64>,
}

impl Variation {
    /// `curve` is the empirical curve of the claims, and `steps` are what it is made of.
    pub fn of(claims: WeightedClaims, curve: &Polyline, steps: Vec<Jump>) -> Self {
        let limited: Vec<f64> = steps.iter().map(|step| curve.limited_mean(step.rate)).collect();
        let mut running = vec![Running::default()];
        for (step, limited) in steps.iter().zip(&limited) {
            let Running { c, e } = running[running.len() - 1];
            let term = step.hazard * per_survivor(step);
            running.push(Running { c: c + term, e: e + term * limited });
        }
        let basis = KNOTS.iter().map(|&d| {
            let Running { c, e } = running[steps.partition_point(|step| step.rate <= d)];
            let l = curve.limited_mean(d);
            [l * c - e, l, 1.0]
        });
        let basis = basis.collect();
        let shares = KNOTS.iter().map(|d| curve.retained_share(*d)).collect();
        let mut variation = Self { steps, limited, running, basis, shares, mean: curve.mean(), covariance: Vec::new() };
        variation.covariance = variation.covariance_of(claims);
        variation
    }

    fn covariance_of(&self, claims: WeightedClaims) -> Vec<f64> {
        let size = KNOTS.len();
        let mut sums: Vec<Matrix<3>> = vec![[[0.0; 3]; 3]; size * size];

        let mut run = Run::default();
        let mut walk = Walk::along(self);
        for (claim, weight) in claims.observations.iter().zip(claims.weights) {
            let [entry, end] = walk.events_of(claim, *weight);
            if (entry.knot, end.knot) != (run.entry_knot, run.end_knot) {
                std::mem::replace(&mut run, Run { entry_knot: entry.knot, end_knot: end.knot, ..Run::default() })
                    .add_to(&mut sums);
            }
            run.take(entry.vector, end.vector);
        }
        run.add_to(&mut sums);
        for (stride, skip) in
            [(1, &(|at: usize| at.is_multiple_of(size)) as &dyn Fn(usize) -> bool), (size, &|at| at < size)]
        {
            for at in (0..size * size).filter(|at| !skip(*at)) {
                let before = sums[at - stride];
                add(&mut sums[at], before);
            }
        }
        let of_means = |k: usize, l: usize| dot(&self.basis[k], &times(&sums[k * size + l], &self.basis[l]));
        let with_last: Vec<f64> = (0..size).map(|k| of_means(k, size - 1)).collect();
        let g = &self.shares;
        let last = with_last[size - 1];
        let of_shares = |k: usize, l: usize| match g[k].max(g[l]) {
            1.0 => 0.0,
            _ => (of_means(k, l) - g[l] * with_last[k] - g[k] * with_last[l] + g[k] * g[l] * last) / self.mean.powi(2),
        };
        (0..size * size).map(|at| of_shares(at / size, at % size)).collect()
    }

    /// Gives at each knot Σ (a claim's influence on G) × (its `other` influence), over the claims from `first` on.
    pub fn covariance_with(&self, claims: WeightedClaims, first: usize, other: &[Theta]) -> Vec<Theta> {
        let mut sums = vec![[[0.0; 3]; 2]; KNOTS.len()];
        let mut walk = Walk::along(self);
        for ((claim, weight), other) in claims.observations[first..].iter().zip(&claims.weights[first..]).zip(other) {
            for event in walk.events_of(claim, *weight) {
                sums[event.knot] = from_fn(|p| from_fn(|i| sums[event.knot][p][i] + other[p] * event.vector[i]));
            }
        }
        let mut total = [[0.0; 3]; 2];
        let of_means: Vec<Theta> = sums
            .iter()
            .zip(&self.basis)
            .map(|(sum, basis)| {
                total = from_fn(|p| from_fn(|i| total[p][i] + sum[p][i]));
                total.map(|vector| dot(&vector, basis))
            })
            .collect();
        let last = of_means[of_means.len() - 1];
        of_means.iter().zip(&self.shares).map(|(here, g)| from_fn(|p| (here[p] - g * last[p]) / self.mean)).collect()
    }
}

/// A place among the steps and the knots, which follows the claims as their rates rise.
struct Walk<'a> {
    variation: &'a Variation,
    knots: &'a [f64],
    next_step: usize,
    knot: usize,
}

impl<'a> Walk<'a> {
    fn along(variation: &'a Variation) -> Self {
        Self { variation, knots: &KNOTS, next_step: 0, knot: 0 }
    }

    /// The entry and the end of the next claim.
    #[inline(always)]
    fn events_of(&mut self, claim: &Observation, w: f64) -> [Event; 2] {
        let Variation { steps, running, limited, .. } = self.variation;
        self.next_step += steps[self.next_step..].iter().take_while(|step| step.lowest <= claim.rate).count();
        self.knot += self.knots[self.knot..].iter().take_while(|d| **d < claim.rate).count();
        let Running { mut c, mut e } = running[self.next_step];
        let own = self.next_step.checked_sub(1).filter(|own| !claim.censored && steps[*own].highest >= claim.rate);
        if let Some(own) = own {
            c -= per_survivor(&steps[own]);
            e -= per_survivor(&steps[own]) * limited[own];
        }
        let entry = if claim.entry > 0.0 {
            let Running { c, e } = running[steps.partition_point(|step| step.rate < claim.entry)];
            Event { knot: self.knots.partition_point(|d| *d < claim.entry), vector: [w, -w * c, w * e] }
        } else {
            Event { knot: 0, vector: [w, 0.0, 0.0] }
        };
        [entry, Event { knot: self.knot, vector: [-w, w * c, -w * e] }]
    }
}

fn add(to: &mut Matrix<3>, more: Matrix<3>) {
    *to = from_fn(|i| from_fn(|j| to[i][j] + more[i][j]));
}

/// The sums of products of the events of neighbouring claims, which share their knots.
#[derive(Default)]
struct Run {
    entry_knot: usize,
    end_knot: usize,
    entries: Matrix<3>,
    crossed: Matrix<3>,
    ends: Matrix<3>,
}

impl Run {
    #[inline(always)]
    fn take(&mut self, entry: [f64; 3], end: [f64; 3]) {
        let product = |a: [f64; 3], b: [f64; 3]| from_fn(|i| from_fn(|j| a[i] * b[j]));
        add(&mut self.entries, product(entry, entry));
        add(&mut self.crossed, product(entry, end));
        add(&mut self.ends, product(end, end));
    }

    /// `sums` has a place for each pair of knots.
    fn add_to(self, sums: &mut [Matrix<3>]) {
        let at = |row: usize, column: usize| row * KNOTS.len() + column;
        add(&mut sums[at(self.entry_knot, self.entry_knot)], self.entries);
        add(&mut sums[at(self.entry_knot, self.end_knot)], self.crossed);
        add(&mut sums[at(self.end_knot, self.entry_knot)], from_fn(|i| from_fn(|j| self.crossed[j][i])));
        add(&mut sums[at(self.end_knot, self.end_knot)], self.ends);
    }
}

fn per_survivor(step: &Jump) -> f64 {
    if step.surviving > 0.0 { step.surviving.recip() } else { 0.0 }
}

/// The running sums C and E.
#[derive(Debug, Clone, Copy, Default)]
struct Running {
    c: f64,
    e: f64,
}

/// From one knot on, a claim adds `vector · basis(d)` to the limited mean L(d) = E[min(x, d)].
#[derive(Debug, Clone, Copy)]
struct Event {
    knot: usize,
    vector: [f64; 3],
}
