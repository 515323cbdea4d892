//! Levels without a claim, whose own estimate would be a price of 0.
//!
//! A band takes the coefficient of its neighbour, in interactions too. Any other level is left out of the fit, and then
//! gets (1 − Z)·r̄ by Bühlmann and Straub's credibility on top of a GLM (Ohlsson, Scandinavian Actuarial Journal, 2008):
//!
//! Z = w·τ² / (w·τ² + φ),  τ² = [Σ wⱼ·(rⱼ / r̄ − 1)² − (J − 1)·φ] / (Σ wⱼ − Σ wⱼ² / Σ wⱼ)
//!
//! over the J levels with the relativities rⱼ and their mean r̄. φ is the dispersion, and wⱼ = Σ weight·μ^(2−p) over a
//! level's rows, with μ their means at r̄: for counts, the claims expected.

use super::crossing::Merge;
use super::{Factor, Factors, Glm, Policies};
use crate::notation::listed;
use crate::note::{Note, Notes};
use rayon::prelude::*;

/// However much exposure has gone without a claim, some price is left.
const MOST_CREDIBILITY: f64 = 0.99;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    Nothing,
    Rows,
    Claims,
}

#[derive(Debug, Clone, Copy)]
struct Shrunk {
    factor: usize,
    level: usize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct IdleLevels {
    pub merges: Vec<Merge>,
    shrunk: Vec<Shrunk>,
    /// The levels whose rows are left out. Each is a parameter all the same, estimated at a rate of 0, at which its rows
    /// add nothing to the likelihood.
    pub parameters: usize,
    pub rows: Vec<u32>,
    pub notes: Notes,
}

impl IdleLevels {
    /// Takes the rows of the shrunk levels out of `rows`. `y` is positive where a row has a claim.
    pub fn take(factors: &Factors, used: &[usize], rows: &mut Vec<u32>, y: &[f64]) -> Self {
        let seen: Vec<Vec<Seen>> = used.par_iter().map(|factor| survey(&factors.all[*factor], rows, y)).collect();
        let mut idle = Self::default();
        for (&position, seen) in used.iter().zip(seen) {
            let factor = &factors.all[position];
            let is_idle = |level: &usize| seen[*level] < Seen::Claims && factor.can_be_idle(*level);
            let mut shrunk = Vec::new();
            for level in (0..seen.len()).filter(is_idle) {
                let following = factor.crossing.and_then(|crossing| crossing.follow(level, &idle.merges));
                match following.filter(|pair| seen[*pair] == Seen::Claims).or_else(|| neighbour(factor, &seen, level)) {
                    Some(neighbour) => idle.merge(factor, Merge { factor: position, band: level, neighbour }),
                    None => shrunk.push(level),
                }
            }
            if !shrunk.is_empty() {
                idle.leave_out(factor, &shrunk, &seen, rows);
                idle.shrunk.extend(shrunk.into_iter().map(|level| Shrunk { factor: position, level }));
            }
        }
        idle
    }

    fn merge(&mut self, factor: &Factor, merge: Merge) {
        self.notes.push(Note::done(format!(
            "In {}, \"{}\" has no claim, and is merged with \"{}\".",
            factor.name, factor.levels[merge.band].name, factor.levels[merge.neighbour].name
        )));
        self.merges.push(merge);
    }

    fn leave_out(&mut self, factor: &Factor, levels: &[usize], seen: &[Seen], rows: &mut Vec<u32>) {
        let level_of = |row: &u32| usize::from(factor.column.codes[*row as usize]);
        let out: Vec<u32> = rows.extract_if(.., |row| levels.binary_search(&level_of(row)).is_ok()).collect();
        // An interaction's cell without a coefficient counts too, as another is then aliased.
        let is_parameter = |level: &&usize| {
            seen[**level] == Seen::Rows
                && (factor.is_estimated(**level) || out.iter().any(|row| level_of(row) == **level))
        };
        self.parameters += levels.iter().filter(is_parameter).count();
        self.rows.extend(out);
        self.notes.push(format!(
            "In {}, {}{} has no claim. It is rated below the factor's mean as far as its exposure is credible.",
            factor.name,
            if levels.len() > 1 { "each of " } else { "" },
            listed(levels.iter().map(|level| format!("\"{}\"", factor.levels[*level].name)))
        ));
    }

    /// Gives the shrunk levels their relativities in a model that was fitted on the rows `fitted`.
    pub fn rate(&self, glm: &mut Glm, policies: &Policies, factors: &Factors, fitted: &[u32]) {
        for levels in self.shrunk.chunk_by(|a, b| a.factor == b.factor) {
            let Some(term) = glm.predictors[0].terms.iter().position(|term| term.factor == levels[0].factor) else {
                continue;
            };
            let mut evidence = weigh(glm, term, policies, factors, &[fitted, &self.rows].concat());
            levels.iter().for_each(|idle| evidence[idle.level].relativity = 0.0);
            let credibility = Credibility::of(&evidence, glm.spec.variance_power(), glm.dispersion);
            for idle in levels {
                glm.predictors[0].terms[term].given[idle.level] = credibility.relativity(evidence[idle.level]).ln();
            }
        }
    }
}

fn survey(factor: &Factor, rows: &[u32], y: &[f64]) -> Vec<Seen> {
    let mut seen = vec![Seen::Nothing; factor.levels.len()];
    if factor.has_levels() {
        for row in rows.iter().map(|row| *row as usize) {
            let level = &mut seen[usize::from(factor.column.codes[row])];
            *level = (*level).max(if y[row] > 0.0 { Seen::Claims } else { Seen::Rows });
        }
    }
    seen
}

/// The nearest band with a claim; of two, the one with fewer for its exposure.
fn neighbour(factor: &Factor, seen: &[Seen], band: usize) -> Option<usize> {
    let is_band = |level: usize| factor.edges.is_some() && Some(level) != factor.missing();
    let distance = |other: usize| {
        let level = &factor.levels[other];
        (other.abs_diff(band), if level.count > 0.0 { level.count } else { level.cost } / level.exposure)
    };
    let others = (0..seen.len()).filter(|other| is_band(band) && is_band(*other) && seen[*other] == Seen::Claims);
    others.min_by(|a, b| distance(*a).partial_cmp(&distance(*b)).unwrap_or(std::cmp::Ordering::Equal))
}

#[derive(Debug, Clone, Copy)]
struct Evidence {
    /// Σ weight·μ^(2−p), with μ at the relativity 1.
    volume: f64,
    relativity: f64,
}

/// The evidence for each level of the mean's `term`-th factor.
fn weigh(glm: &Glm, term: usize, policies: &Policies, factors: &Factors, rows: &[u32]) -> Vec<Evidence> {
    let term = &glm.predictors[0].terms[term];
    let columns = factors.columns();
    let seen = glm.spec.observations(policies, rows);
    let unweighed = |level: usize| Evidence { volume: 0.0, relativity: term.of_level(&glm.coefficients, level).exp() };
    let mut levels: Vec<Evidence> = (0..term.levels.len()).map(unweighed).collect();
    for (position, row) in rows.iter().map(|row| *row as usize).enumerate() {
        let level = &mut levels[usize::from(columns[term.factor].codes[row])];
        let mean = glm.rate(glm.linear(&columns, row)) / level.relativity * seen.offsets[position].exp();
        level.volume += seen.weights[position] * mean.powf(2.0 - glm.spec.variance_power());
    }
    levels
}

struct Credibility {
    /// The mean relativity r̄.
    mean: f64,
    /// w·τ² / φ for a unit of volume.
    odds: f64,
}

impl Credibility {
    fn of(levels: &[Evidence], power: f64, dispersion: f64) -> Self {
        let sum = |of: &dyn Fn(&Evidence) -> f64| levels.iter().filter(|level| level.volume > 0.0).map(of).sum::<f64>();
        let volume = sum(&|level| level.volume);
        let mean = sum(&|level| level.volume * level.relativity) / volume;
        let to_weight = mean.powf(2.0 - power);
        let scatter = to_weight * sum(&|level| level.volume * (level.relativity / mean - 1.0).powi(2));
        let divisor = to_weight * (volume - sum(&|level| level.volume.powi(2)) / volume);
        let variance = ((scatter - (sum(&|_| 1.0) - 1.0) * dispersion) / divisor).max(0.0);
        Self { mean, odds: (to_weight * variance / dispersion).max(0.0) }
    }

    fn relativity(&self, level: Evidence) -> f64 {
        let odds = if level.volume > 0.0 { self.odds * level.volume } else { 0.0 };
        self.mean * (1.0 / (1.0 + odds)).max(1.0 - MOST_CREDIBILITY)
    }
}
