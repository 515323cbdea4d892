//! The frontier of treaty structures: the cedant's result against its net capital, on one set of simulated years.

use super::Measure;
use super::tail::Tail;
use crate::error::{Result, ensure, unusable};
use crate::numerics::elementary::{geometrically, round_significant};
use crate::numerics::random::stream;
use crate::numerics::statistics::mean;
use crate::pricing::{
    AnnualTerms, Approach, Basis, ClaimModel, Cover, Layer, LayerModel, Leading, Reinstatements, Rules, Tower, Treaty,
};
use crate::progress::Progress;
use rand::RngExt;
use rand_distr::{Gamma, Poisson, weighted::WeightedAliasIndex};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// An empty list of amounts is filled in around the current tower.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StructureGrid {
    pub retentions: Vec<f64>,
    pub limits: Vec<f64>,
    pub deductibles: Vec<f64>,
    /// Counts, each at 100%. Unlimited free reinstatements are always tried too.
    pub reinstatements: Vec<usize>,
    /// The cedant's own, as a share of the subject premium.
    pub expenses: f64,
    pub years: usize,
}

impl Default for StructureGrid {
    fn default() -> Self {
        Self {
            retentions: Vec::new(),
            limits: Vec::new(),
            deductibles: Vec::new(),
            reinstatements: vec![1, 3],
            expenses: 0.2,
            years: 50_000,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Structure {
    pub covers: Vec<Cover>,
    pub premium: f64,
    /// The cedant's expected result, after premiums and recoveries.
    pub result: f64,
    pub capital: f64,
    /// No other structure has as good a result with less capital.
    pub efficient: bool,
}

#[derive(Debug)]
pub struct Structures {
    pub approach: Approach,
    /// The current tower, no cover at all, and then the grid.
    pub all: Vec<Structure>,
    pub notes: Vec<String>,
}

/// One year's claims: the sum of those that reach no layer, and each of the others.
type Year = (f64, Vec<f64>);

impl StructureGrid {
    /// With every list filled in.
    pub fn around(&self, tower: &Tower) -> Self {
        let layers = || tower.covers.iter().map(|cover| cover.layer);
        let bottom = layers().map(|layer| layer.retention).fold(f64::MAX, f64::min);
        let top = layers().map(Layer::exhaustion).fold(0.0, f64::max);
        let bottom = if bottom > 0.0 && bottom < top { bottom } else { top / 10.0 };
        let or = |given: &Vec<f64>, base: f64, multiples: &[f64]| {
            if given.is_empty() {
                multiples.iter().map(|multiple| round_significant(base * multiple, 2)).collect()
            } else {
                given.clone()
            }
        };
        Self {
            retentions: or(&self.retentions, bottom, &[0.5, 0.75, 1.0, 1.5, 2.5, 4.0]),
            limits: or(&self.limits, top - bottom, &[0.25, 0.5, 0.75, 1.0]),
            deductibles: or(&self.deductibles, bottom, &[0.0, 1.0, 3.0]),
            ..self.clone()
        }
    }

    fn covers(&self) -> Vec<Cover> {
        let mut covers = Vec::new();
        for layer in self
            .retentions
            .iter()
            .flat_map(|&retention| self.limits.iter().map(move |&limit| Layer { limit, retention }))
        {
            for &deductible in &self.deductibles {
                let reinstatements =
                    self.reinstatements.iter().map(|count| Some(Reinstatements(vec![1.0; *count]))).chain([None]);
                covers.extend(reinstatements.map(|reinstatements| Cover {
                    terms: AnnualTerms { deductible, reinstatements, ..AnnualTerms::default() },
                    ..layer.into()
                }));
            }
        }
        covers
    }
}

/// Simulated years, and their exact mean. Claims up to `least` are many and small, so their sum is drawn from a gamma
/// law with its mean and variance.
fn simulate(
    model: &dyn ClaimModel,
    volume: f64,
    [least, most]: [f64; 2],
    years: usize,
    seed: u64,
    progress: &Progress,
) -> Result<(Vec<Year>, f64)> {
    const BATCH: usize = 500;
    let top = model.largest().min(1e3 * most).max(2.0 * least);
    let edges: Vec<f64> = [0.0]
        .into_iter()
        .chain(geometrically(1e-4 * least, least, 200))
        .chain(geometrically(least, top, 1500).skip(1))
        .collect();
    let above: Vec<f64> = model
        .slices(&edges)
        .iter()
        .zip(edges.windows(2))
        .map(|(loss, edge)| volume * loss / (edge[1] - edge[0]))
        .chain([0.0])
        .collect();
    // Sharing each claim between the edges on its two sides keeps the mean of every layer that ends on edges.
    let claims: Vec<(f64, f64)> =
        edges[1..].iter().zip(above.windows(2)).map(|(size, pair)| (*size, (pair[0] - pair[1]).max(0.0))).collect();
    let (small, large) = claims.split_at(claims.partition_point(|(size, _)| *size <= least));
    let moment =
        |claims: &[(f64, f64)], power: i32| claims.iter().map(|(size, count)| count * size.powi(power)).sum::<f64>();
    let count = moment(large, 0);
    let small_mean = moment(small, 1);
    let small_variance = moment(small, 2);
    ensure!(
        count * years as f64 <= 3e7,
        "More than 30 million claims would be simulated. Raise the lowest retention, or simulate fewer years."
    );
    let sizes = WeightedAliasIndex::new(large.iter().map(|(_, count)| *count).collect()).ok();
    let contagion = model.contagion();
    let batch = |batch: usize| {
        progress.check()?;
        let mut random = stream(seed, batch as u64);
        let year = |_| {
            let mixing = Gamma::new(contagion.recip(), contagion)
                .ok()
                .filter(|_| contagion > 0.0)
                .map_or(1.0, |law| random.sample(law));
            let small = Gamma::new(mixing * small_mean.powi(2) / small_variance, small_variance / small_mean)
                .map_or(0.0, |law| random.sample(law));
            let claims = Poisson::new(mixing * count).map_or(0, |law| random.sample::<f64, _>(law) as usize);
            (small, (0..claims).filter_map(|_| Some(large[random.sample(sizes.as_ref()?)].0)).collect())
        };
        Ok((0..BATCH.min(years - batch * BATCH)).map(year).collect::<Vec<Year>>())
    };
    Ok((
        (0..years.div_ceil(BATCH)).into_par_iter().map(batch).collect::<Result<Vec<_>>>()?.concat(),
        moment(&claims, 1),
    ))
}

/// The claims and every premium come from the basis's leading method, so that no structure gains from a gap between
/// methods.
pub fn structures(
    basis: &Basis,
    tower: &Tower,
    rules: &Rules,
    grid: &StructureGrid,
    measure: Measure,
    seed: u64,
    progress: &Progress,
) -> Result<Structures> {
    let Leading { approach, model, volume } =
        basis.leading(rules).ok_or_else(|| unusable!("No method has data to price with."))?;
    rules.loadings.check()?;
    ensure!(!tower.covers.is_empty(), "The tower has no layer. Add one on the Pricing page.");
    ensure!(grid.years <= 2_000_000, "At most two million years can be simulated.");
    ensure!((0.0..1.0).contains(&grid.expenses), "The cedant's expenses must be at least 0% and below 100%.");
    ensure!(grid.reinstatements.iter().all(|count| *count <= 100), "A structure has at most 100 reinstatements.");
    let tail = Tail::new(measure, rules.loadings.level, grid.years)?;
    let grid = grid.around(tower);
    ensure!(
        grid.retentions.len() * grid.limits.len() * grid.deductibles.len() * (grid.reinstatements.len() + 1) <= 5000,
        "The grid has more than 5,000 structures."
    );
    let candidates: Vec<Vec<Cover>> = [tower.covers.clone(), Vec::new()]
        .into_iter()
        .chain(grid.covers().into_iter().map(|cover| vec![cover]))
        .collect();
    let layers = || candidates.iter().flatten().map(|cover| cover.layer);
    layers().try_for_each(Layer::check)?;
    ensure!(layers().all(|layer| layer.retention > 0.0), "Every structure needs a retention above 0.");
    let reach = [
        layers().map(|layer| layer.retention).fold(f64::MAX, f64::min),
        layers().map(Layer::exhaustion).fold(0.0, f64::max),
    ];
    let (years, gross_loss) = simulate(model, volume, reach, grid.years, seed, progress)?;
    let gross: Vec<f64> = years.iter().map(|(small, large)| small + large.iter().sum::<f64>()).collect();
    let income = basis.subject_premium.unwrap_or(0.0) * (1.0 - grid.expenses);
    progress.begin(candidates.len());
    let structure = |covers: &Vec<Cover>| {
        let mut losses = gross.clone();
        let mut premium = 0.0;
        let mut result = income - gross_loss;
        for cover in covers {
            let treaty = Treaty::new(cover.layer, &cover.terms, basis.subject_premium)?;
            let price =
                LayerModel::new(model, treaty.clone()).scaled(volume).price(&rules.loadings, rules.algorithm)?;
            for (losses, (_, claims)) in losses.iter_mut().zip(&years) {
                let total = claims.iter().map(|claim| cover.layer.pays(*claim)).sum();
                *losses += price.premium.technical * treaty.reinstatement_cost(total) - treaty.recovery(total);
            }
            premium += price.premium.technical;
            result += price.expected_loss - price.premium.technical * price.income_factor;
        }
        let centre = mean(&losses);
        let capital = tail.of(&mut losses) - centre;
        progress.draw([[capital, result]]);
        progress.advance(1).map(|()| Structure { covers: covers.clone(), premium, result, capital, efficient: false })
    };
    let mut all: Vec<Structure> = candidates.par_iter().map(structure).collect::<Result<_>>()?;
    // A structure that no claim reaches is no cover at all.
    let reached = all.split_off(2).into_iter().filter(|structure| structure.premium > 1e-9 * gross_loss);
    all.extend(reached);
    let positions: Vec<[f64; 2]> = all.iter().map(|structure| [structure.capital, structure.result]).collect();
    all.iter_mut().for_each(|own| {
        own.efficient = !positions.iter().any(|&[capital, result]| {
            capital <= own.capital && result >= own.result && [capital, result] != [own.capital, own.result]
        })
    });
    let mut notes = Vec::from_iter((!matches!(approach, Approach::Exposure | Approach::Updated)).then(|| {
        "Without a risk profile, claims below the reporting threshold are missing: the result is too high and the \
         capital too low."
            .to_owned()
    }));
    notes.extend(
        basis
            .subject_premium
            .is_none()
            .then(|| "There is no subject premium, so the result has only losses and the cost of reinsurance.".into()),
    );
    Ok(Structures { approach, all, notes })
}
