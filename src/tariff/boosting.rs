//! Friedman's gradient boosting (Annals of Statistics 29, 2001) on the Tweedie deviance: the yardstick for a GLM.
//!
//! ln(rate) is a constant plus a sum of trees, each fitted to what the earlier ones leave.

use super::banding::{band_of, quantile_edges};
use super::column::Column;
use super::factor::Factor;
use super::trees::{BINS, Grower, Shard, Tree};
use super::{Factors, GlmSpec, Policies};
use crate::error::{Result, ensure};
use crate::numerics::random::stream;
use crate::progress::Progress;
use crate::records::Role;
use rand::RngExt;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Boosting stops after this many trees without a gain on the rows set aside.
const PATIENCE: usize = 40;
/// Rows that one thread keeps to itself. The number is fixed, so sums are the same on any machine.
const SHARD: usize = 32_768;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct BoostingSettings {
    pub trees: usize,
    pub leaves: usize,
    pub learning_rate: f64,
    /// The share of the training policies that decides when to stop; 0 grows every tree.
    pub set_aside: f64,
}

impl BoostingSettings {
    pub fn check(&self) -> Result<()> {
        ensure!(
            (1..=5000).contains(&self.trees) && (2..=128).contains(&self.leaves),
            "Boosting takes from 1 to 5,000 trees of 2 to 128 leaves."
        );
        ensure!(
            self.learning_rate > 0.0 && self.learning_rate <= 1.0 && (0.0..=0.5).contains(&self.set_aside),
            "The learning rate must lie between 0 and 1, and at most half of the policies can be set aside."
        );
        Ok(())
    }
}

impl Default for BoostingSettings {
    fn default() -> Self {
        Self { trees: 200, leaves: 16, learning_rate: 0.05, set_aside: 0.2 }
    }
}

/// A number keeps far finer bands than in a GLM. Levels beyond the 255 largest share one bin.
#[derive(Debug, Clone)]
enum Binning {
    Edges(Vec<f64>),
    Levels(Vec<u8>),
}

impl Binning {
    fn for_factor(factor: &Factor) -> Self {
        if factor.edges.is_some() {
            return Self::Edges(quantile_edges(&factor.column.values, |_| 1.0, BINS - 1));
        }
        let mut order: Vec<usize> = (0..factor.levels.len()).collect();
        order.sort_by(|a, b| factor.levels[*b].exposure.total_cmp(&factor.levels[*a].exposure));
        let mut bins = vec![u8::MAX; factor.levels.len()];
        order.into_iter().zip(0..u8::MAX).for_each(|(level, bin)| bins[level] = bin);
        Self::Levels(bins)
    }

    fn of(&self, code: u16, value: f64) -> u8 {
        match self {
            Self::Edges(edges) if !value.is_nan() => band_of(edges, value) as u8,
            Self::Edges(_) => u8::MAX,
            Self::Levels(bins) => bins.get(usize::from(code)).copied().unwrap_or(u8::MAX),
        }
    }

    fn in_row(&self, column: &Column, row: usize) -> u8 {
        self.of(column.codes[row], column.values.get(row).copied().unwrap_or(0.0))
    }
}

#[derive(Debug, Clone)]
pub struct Boosted {
    pub spec: GlmSpec,
    binnings: Vec<Binning>,
    start: f64,
    trees: Vec<Tree>,
    /// The fall in the deviance of the rows set aside, after each tree.
    pub learning: Vec<f64>,
}

impl Boosted {
    /// Grows trees on the training rows, with the response, weights and power of `spec`.
    pub fn fit(
        policies: &Policies,
        factors: &Factors,
        spec: &GlmSpec,
        settings: &BoostingSettings,
        progress: &Progress,
    ) -> Result<Self> {
        // Trees find interactions by themselves.
        let spec = &GlmSpec { factors: factors.main_effects(&spec.factors), ..spec.clone() };
        ensure!(!spec.factors.is_empty(), "Boosting needs at least one factor.");
        settings.check()?;
        let binnings: Vec<Binning> =
            spec.factors.par_iter().map(|factor| Binning::for_factor(&factors.all[*factor])).collect();
        let power = spec.variance_power();
        let is_aside = |row: &u32| {
            settings.set_aside > 0.0
                && stream(
                    !policies.settings.seed,
                    policies.records().code(Role::Policy, *row as usize).unwrap_or(*row).into(),
                )
                .random_bool(settings.set_aside)
        };
        let (aside, grown): (Vec<u32>, Vec<u32>) =
            spec.usable(policies, &spec.training_rows(policies))?.into_iter().partition(is_aside);
        let pairs = |rows: &[u32], start: f64| {
            let seen = spec.observations(policies, rows);
            (0..rows.len())
                .map(|row| {
                    [(2.0 - power, 1.0), (1.0 - power, seen.y[row])]
                        .map(|(rate, y)| seen.weights[row] * y * (rate * (start + seen.offsets[row])).exp())
                })
                .collect::<Vec<_>>()
        };
        let [own, observed, claims] = pairs(&grown, 0.0).iter().fold([0.0; 3], |sums, pair| {
            [sums[0] + pair[0], sums[1] + pair[1], sums[2] + f64::from(u8::from(pair[1] > 0.0))]
        });
        ensure!(observed > 0.0, "The rows to fit have no claim.");
        let start = (observed / own).ln();
        let shard = |rows: &[u32]| {
            Shard::new(
                binnings
                    .iter()
                    .zip(&spec.factors)
                    .map(|(binning, factor)| {
                        rows.iter().map(|row| binning.in_row(&factors.all[*factor].column, *row as usize)).collect()
                    })
                    .collect(),
                pairs(rows, start),
            )
        };
        let [shards, watching]: [Vec<Shard>; 2] =
            [&grown, &aside].map(|rows| rows.par_chunks(SHARD).map(shard).collect());
        let grower = Grower {
            power,
            leaves: settings.leaves,
            learning_rate: settings.learning_rate,
            ordered: binnings.iter().map(|binning| matches!(binning, Binning::Edges(_))).collect(),
            claim: own * ((2.0 - power) * start).exp() / claims,
        };
        let (trees, learning) = grow(&grower, shards, watching, settings.trees, progress)?;
        Ok(Self { spec: spec.clone(), binnings, start, trees, learning })
    }

    pub fn trees(&self) -> usize {
        self.trees.len()
    }

    fn bins(&self, columns: &[&Column], row: usize) -> Vec<u8> {
        self.binnings
            .iter()
            .zip(&self.spec.factors)
            .map(|(binning, factor)| binning.in_row(columns[*factor], row))
            .collect()
    }

    fn rate_of(&self, bins: &[u8]) -> f64 {
        (self.start + self.trees.iter().map(|tree| tree.value(bins)).sum::<f64>()).exp()
    }

    pub(super) fn rate(&self, columns: &[&Column], row: usize) -> f64 {
        self.rate_of(&self.bins(columns, row))
    }

    /// Each factor's share of the splits' gain.
    pub fn importance(&self) -> Vec<f64> {
        let mut gains = vec![0.0; self.binnings.len()];
        self.trees.iter().flat_map(|tree| &tree.splits).for_each(|split| gains[split.feature] += split.gain);
        let total = gains.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        gains.iter().map(|gain| gain / total).collect()
    }

    /// The mean rate of some rows if they all had one level, for each level of the model's `feature`-th factor.
    pub(super) fn partial_dependence(&self, factors: &Factors, feature: usize, rows: &[u32]) -> Vec<f64> {
        let levels = &factors.all[self.spec.factors[feature]].levels;
        let columns = factors.columns();
        let sample: Vec<Vec<u8>> = rows
            .iter()
            .step_by(rows.len().div_ceil((8000 / levels.len()).clamp(1, 300)))
            .map(|row| self.bins(&columns, *row as usize))
            .collect();
        let mean = |(code, level): (usize, &super::factor::Level)| {
            let with_level = |bins: &Vec<u8>| {
                let mut bins = bins.clone();
                bins[feature] = self.binnings[feature].of(code as u16, level.value);
                self.rate_of(&bins)
            };
            sample.iter().map(with_level).sum::<f64>() / sample.len() as f64
        };
        levels.par_iter().enumerate().map(mean).collect()
    }
}

/// The trees up to the best one on the rows that are `watching`, and the fall in their deviance after each tree.
fn grow(
    grower: &Grower,
    mut shards: Vec<Shard>,
    mut watching: Vec<Shard>,
    most: usize,
    progress: &Progress,
) -> Result<(Vec<Tree>, Vec<f64>)> {
    let mut trees = Vec::new();
    let mut learning = vec![0.0];
    let mut best = 0;
    progress.begin(most);
    while trees.len() < most.min(best + PATIENCE) {
        let tree = grower.grow(&mut shards);
        let change: f64 =
            watching.par_iter_mut().map(|shard| shard.follow(&tree, grower.power)).collect::<Vec<_>>().iter().sum();
        learning.push(learning[trees.len()] - 2.0 * change);
        trees.push(tree);
        best = if learning[trees.len()] >= learning[best] { trees.len() } else { best };
        progress.advance(1)?;
    }
    trees.truncate(best);
    Ok((trees, learning))
}
