//! The empirical curve, from the product-limit survival function, and how each claim moves it.
//!
//! With no deductible, threshold or limit this is exactly Σ w·min(x, d) / Σ w·x.

use super::uncertainty::KNOTS;
use super::{Observation, Sample};
use crate::curves::{ExposureCurve, Polyline};
use crate::numerics::linear::{Matrix, dot, times};
use std::array::from_fn;

/// While claims have yet to enter, a step among fewer than this many is skipped: it could end the curve early.
const LEAST_AT_RISK: usize = 5;

/// A rate at which some claims end.
#[derive(Debug, Clone, Copy)]
struct Step {
    rate: f64,
    /// The share of the weight at risk that ends here.
    hazard: f64,
    /// The weight that goes on.
    surviving: f64,
}

pub struct ProductLimit {
    steps: Vec<Step>,
}

impl ProductLimit {
    /// `observations` rise by rate, and `late_entries` lists those with an entry by falling entry.
    pub fn of(observations: &[Observation], late_entries: &[usize], weights: &[f64]) -> Self {
        let mut steps = Vec::new();
        let mut entries = late_entries.iter().filter(|i| weights[**i] > 0.0).peekable();
        let mut weight = 0.0;
        let mut count = 0;
        let mut later = 0;
        let mut end = observations.len();
        for tied in observations.chunk_by(|a, b| a.rate == b.rate).rev() {
            let rate = tied[0].rate;
            while let Some(&absent) = entries.next_if(|i| observations[**i].entry > rate) {
                weight = if count > 1 { weight - weights[absent] } else { 0.0 };
                count -= 1;
                later += 1;
            }
            end -= tied.len();
            let mut ending = 0.0;
            let mut surviving = weight;
            for (claim, w) in tied.iter().zip(&weights[end..]).filter(|(_, w)| **w > 0.0) {
                *(if claim.censored { &mut surviving } else { &mut ending }) += w;
                count += 1;
            }
            weight = surviving + ending;
            if ending > 0.0 && rate < 1.0 && (later == 0 || (count >= LEAST_AT_RISK && surviving > 0.0)) {
                steps.push(Step { rate, hazard: ending / weight, surviving });
            }
        }
        steps.reverse();
        Self { steps }
    }

    pub fn curve(&self) -> Polyline {
        let starts = [0.0].into_iter().chain(self.steps.iter().map(|step| step.rate)).collect();
        let survival = self.steps.iter().scan(1.0, |survival, step| {
            *survival *= 1.0 - step.hazard;
            Some(*survival)
        });
        Polyline::from_steps(starts, [1.0].into_iter().chain(survival).collect(), 1.0)
    }
}

/// From one knot on, a claim adds `vector · basis(d)` to the limited mean L(d) = E[min(x, d)].
#[derive(Debug, Clone, Copy)]
struct Event {
    knot: usize,
    vector: [f64; 3],
}

/// The sampling variation of the empirical curve at the knots.
///
/// A claim's influence on L(d) is Σ (L(d) − L(x_j))·(hazard_j if at risk − 1 if it ends there) / surviving_j over the
/// steps x_j ≤ d. With C and E the running sums of hazard / surviving and of that times L, the influence is a
/// combination of the basis (L·C − E, L, 1) which changes only where the claim enters and where it ends. So all
/// covariances follow from one pass over the claims.
#[derive(Debug)]
pub struct Variation {
    steps: Vec<Step>,
    /// L at each step.
    limited: Vec<f64>,
    /// C and E before each step, and after the last.
    running: Vec<[f64; 2]>,
    basis: Vec<[f64; 3]>,
    /// G at the knots.
    shares: Vec<f64>,
    mean: f64,
    /// Of G at the knots, row-major.
    pub covariance: Vec<f64>,
}

impl Variation {
    pub fn of(sample: &Sample) -> Self {
        let curve = &sample.empirical;
        let steps = sample.product_limit(&sample.weights).steps;
        let limited: Vec<f64> = steps.iter().map(|step| curve.limited_mean(step.rate)).collect();
        let mut running = vec![[0.0; 2]];
        for (step, limited) in steps.iter().zip(&limited) {
            let [c, e] = running[running.len() - 1];
            let term = step.hazard * per_survivor(step);
            running.push([c + term, e + term * limited]);
        }
        let basis = KNOTS.iter().map(|&d| {
            let [c, e] = running[steps.partition_point(|step| step.rate <= d)];
            let l = curve.limited_mean(d);
            [l * c - e, l, 1.0]
        });
        let basis = basis.collect();
        let shares = KNOTS.iter().map(|d| curve.retained_share(*d)).collect();
        let mut variation = Self { steps, limited, running, basis, shares, mean: curve.mean(), covariance: Vec::new() };
        variation.covariance = variation.covariance_of(sample);
        variation
    }

    /// Each claim's entry and end, in the order of the sample from claim `first` on.
    fn events<'a>(&'a self, sample: &'a Sample, first: usize) -> impl Iterator<Item = [Event; 2]> + 'a {
        let mut next = 0;
        let mut knot = 0;
        sample.observations.iter().zip(&sample.weights).skip(first).map(move |(claim, w)| {
            next += self.steps[next..].iter().take_while(|step| step.rate <= claim.rate).count();
            knot += KNOTS[knot..].iter().take_while(|d| **d < claim.rate).count();
            let [mut c, mut e] = self.running[next];
            if let Some(own) = next.checked_sub(1).filter(|own| !claim.censored && self.steps[*own].rate == claim.rate)
            {
                c -= per_survivor(&self.steps[own]);
                e -= per_survivor(&self.steps[own]) * self.limited[own];
            }
            let entry = if claim.entry > 0.0 {
                let [c, e] = self.running[self.steps.partition_point(|step| step.rate < claim.entry)];
                Event { knot: KNOTS.partition_point(|d| *d < claim.entry), vector: [*w, -w * c, w * e] }
            } else {
                Event { knot: 0, vector: [*w, 0.0, 0.0] }
            };
            [entry, Event { knot, vector: [-w, w * c, -w * e] }]
        })
    }

    fn covariance_of(&self, sample: &Sample) -> Vec<f64> {
        let size = KNOTS.len();
        let mut sums: Vec<Matrix<3>> = vec![[[0.0; 3]; 3]; size * size];
        let add = |to: &mut Matrix<3>, more: Matrix<3>| *to = from_fn(|i| from_fn(|j| to[i][j] + more[i][j]));
        for events in self.events(sample, 0) {
            for (a, b) in events.iter().flat_map(|a| events.iter().map(move |b| (a, b))) {
                add(&mut sums[a.knot * size + b.knot], a.vector.map(|u| b.vector.map(|v| u * v)));
            }
        }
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

    /// At each knot, Σ (a claim's influence on G) × (its `other` influence), over the claims from `first` on.
    pub fn covariance_with(&self, sample: &Sample, first: usize, other: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut sums = vec![[[0.0; 3]; 2]; KNOTS.len()];
        for (events, other) in self.events(sample, first).zip(other) {
            for event in events {
                sums[event.knot] = from_fn(|p| from_fn(|i| sums[event.knot][p][i] + other[p] * event.vector[i]));
            }
        }
        let mut total = [[0.0; 3]; 2];
        let of_means: Vec<[f64; 2]> = sums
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

fn per_survivor(step: &Step) -> f64 {
    if step.surviving > 0.0 { step.surviving.recip() } else { 0.0 }
}
