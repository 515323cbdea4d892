//! The frontier of treaty structures: the cedant's result against its net capital, on one set of simulated years.
//!
//! result = subject premium·(1 − expenses) − E[gross loss] − Σ (expected premium − expected recovery) over the layers. The
//! capital is the tail of gross loss + premiums − recoveries, less its mean.

use super::Measure;
use super::tail::Tail;
use super::years::Years;
use crate::error::{Result, ensure, unusable};
use crate::note::Notes;
use crate::numerics::Span;
use crate::numerics::elementary::round_significant;
use crate::numerics::statistics::mean;
use crate::pricing::{
    AnnualTerms, Approach, Basis, ClaimTerms, Cover, Layer, LayerModel, Leading, Reinstatements, Rules, Tower, Treaty,
};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};

use rayon::prelude::*;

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
    pub notes: Notes,
}

impl StructureGrid {
    /// With every list filled in.
    pub fn around(&self, tower: &Tower) -> Self {
        let layers = || tower.covers.iter().map(|cover| cover.layer.finite());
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

    pub fn check(&self) -> Result<()> {
        ensure!(self.years <= 2_000_000, "At most two million years can be simulated.");
        ensure!((0.0..1.0).contains(&self.expenses), "The cedant's expenses must be at least 0% and below 100%.");
        ensure!(self.reinstatements.iter().all(|count| *count <= 100), "A structure has at most 100 reinstatements.");
        Ok(())
    }

    fn covers(&self, per_claim: &ClaimTerms) -> Vec<Cover> {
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
                    terms: AnnualTerms {
                        deductible,
                        reinstatements,
                        per_claim: per_claim.clone(),
                        ..AnnualTerms::default()
                    },
                    ..layer.into()
                }));
            }
        }
        covers
    }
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
    grid.check()?;
    let tail = Tail::new(measure, rules.loadings.level, grid.years)?;
    let grid = grid.around(tower);
    let per_claim = tower.claim_terms();
    per_claim.check()?;
    ensure!(
        grid.retentions.len() * grid.limits.len() * grid.deductibles.len() * (grid.reinstatements.len() + 1) <= 5000,
        "The grid has more than 5,000 structures."
    );
    let candidates: Vec<Vec<Cover>> = [tower.covers.clone(), Vec::new()]
        .into_iter()
        .chain(grid.covers(&per_claim).into_iter().map(|cover| vec![cover]))
        .collect();
    let reach = reach(&candidates)?;
    let Years { all: years, mean: gross_loss } = Years::simulate(model, volume, reach, grid.years, seed, progress)?;
    // Expenses and inflation fall on the whole of a claim.
    let growth = tower.covers[0].per_claim().scale();
    let gross_loss = growth * gross_loss;
    let gross: Vec<f64> = years.iter().map(|year| growth * year.gross()).collect();
    let income = basis.subject_premium.unwrap_or(0.0) * (1.0 - grid.expenses);
    progress.begin(candidates.len());
    let structure = |covers: &Vec<Cover>| {
        let mut losses = gross.clone();
        let mut premium = 0.0;
        let mut result = income - gross_loss;
        for cover in covers {
            let treaty = Treaty::new(cover.layer, &cover.terms, basis.subject_premium)?;
            let price = LayerModel::new(model, treaty.clone()).scaled(volume).price(
                &rules.loadings,
                rules.algorithm,
                progress,
            )?;
            for (losses, year) in losses.iter_mut().zip(&years) {
                let total = year.large.iter().map(|claim| treaty.per_claim.pays(*claim)).sum();
                *losses += price.income.in_year(price.premium.technical, total) - treaty.recovery(total);
            }
            premium += price.premium.technical;
            result += price.expected_loss - price.premium.technical * price.income_factor();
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
    mark_efficient(&mut all);

    Ok(Structures { approach, all, notes: notes(approach, basis) })
}

/// From the lowest retention to the highest top. That of an unlimited layer is taken at a thousand retentions.
fn reach(candidates: &[Vec<Cover>]) -> Result<Span> {
    candidates.iter().flatten().try_for_each(|cover| cover.layer.check())?;
    let layers = || candidates.iter().flatten().map(|cover| cover.per_claim().reached());
    ensure!(layers().all(|layer| layer.retention > 0.0), "Every structure needs a retention above 0.");
    let top = |layer: Layer| if layer.is_unlimited() { 1e3 * layer.retention } else { layer.exhaustion() };
    let reach = Span::new(
        layers().map(|layer| layer.retention).fold(f64::MAX, f64::min),
        layers().map(top).fold(0.0, f64::max),
    );
    Ok(reach)
}

fn mark_efficient(all: &mut [Structure]) {
    let beats = |a: &Structure, b: &Structure| {
        a.capital <= b.capital && a.result >= b.result && (a.capital < b.capital || a.result > b.result)
    };
    for index in 0..all.len() {
        all[index].efficient = !all.iter().any(|other| beats(other, &all[index]));
    }
}

fn notes(approach: Approach, basis: &Basis) -> Notes {
    let mut notes = Notes::from_iter((!matches!(approach, Approach::Exposure | Approach::Updated)).then(|| {
        "Without a risk profile, claims below the reporting threshold are missing: the result is too high and the \
         capital too low."
            .to_owned()
    }));
    notes.extend(
        basis
            .subject_premium
            .is_none()
            .then_some("There is no subject premium, so the result has only losses and the cost of reinsurance."),
    );
    notes
}
