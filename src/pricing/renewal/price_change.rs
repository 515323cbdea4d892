//! Why our own price moved: last year's study is priced again, with one part after another replaced by this year's.

use super::expiring::pair;
use crate::choice::choice;
use crate::error::Result;
use crate::pricing::{Basis, Cover, PricedTower, Rules, Tower};
use crate::progress::Progress;
use rayon::prelude::*;

choice! {
    /// In the order in which they are brought in.
    pub enum Cause {
        Layer = "layer", "Layer";
        Exposure = "exposure", "Exposure";
        Inflation = "inflation", "Inflation";
        NewClaims = "new_claims", "New year and claims";
        OldClaims = "old_claims", "Old claims";
        Assumptions = "assumptions", "Assumptions";
    }
}

/// The methods under last year's settings, with this year's data up to a cause.
#[derive(Debug)]
pub struct Stage {
    pub cause: Cause,
    pub basis: Basis,
}

#[derive(Debug, Clone, PartialEq)]
pub struct PriceChange {
    /// Last year's technical premium of the layer that each of this year's renews.
    pub start: Vec<f64>,
    /// That of the layers that none renews.
    pub dropped: f64,
    /// What each cause adds to each layer.
    pub changes: Vec<(Cause, Vec<f64>)>,
}

fn technical_premiums(tower: &PricedTower) -> Vec<f64> {
    tower.layers.iter().map(|layer| layer.rating().price.premium.technical).collect()
}

impl PriceChange {
    /// `rules` are last year's.
    pub fn of(
        last_year: &PricedTower,
        stages: &[Stage],
        rules: &Rules,
        this_year: &PricedTower,
        progress: &Progress,
    ) -> Result<Self> {
        let covers =
            |tower: &PricedTower| -> Vec<Cover> { tower.layers.iter().map(|layer| layer.cover.clone()).collect() };
        let old = covers(last_year);
        let mut new = covers(this_year);
        let renews = pair(&old, &new);
        // A selection is an assumption, so it changes last.
        for (cover, earlier) in new.iter_mut().zip(&renews) {
            cover.selection = earlier.and_then(|earlier| old[earlier].selection.clone());
        }
        let tower = Tower { name: String::new(), covers: new };
        let price = |stage: &Stage| {
            stage.basis.price(&tower, rules, None, progress).map(|priced| (stage.cause, technical_premiums(&priced)))
        };
        let levels: Vec<Result<_>> = stages.par_iter().map(price).collect();

        let old_premiums = technical_premiums(last_year);
        let start: Vec<f64> =
            renews.iter().map(|earlier| earlier.map_or(0.0, |earlier| old_premiums[earlier])).collect();
        let mut changes = Vec::new();
        let mut before = start.clone();
        for level in levels.into_iter().chain([Ok((Cause::Assumptions, technical_premiums(this_year)))]) {
            let (cause, after) = level?;
            changes.push((cause, after.iter().zip(&before).map(|(after, before)| after - before).collect()));
            before = after;
        }
        let is_dropped = |position: &usize| !renews.contains(&Some(*position));
        Ok(Self {
            dropped: (0..old.len()).filter(is_dropped).map(|position| old_premiums[position]).sum(),
            start,
            changes,
        })
    }
}
