//! From the priced tower to our line of it, its burn table, its review, and what today's house would make of it.

use super::experience::experience;
use super::layers::{Focus, OfLayer};
use super::towers::priced_tower;
use super::{Analysis, Outcome, Unavailable};
use crate::error::{Result, unusable};
use crate::pricing::{Decision, LayerBurn, Price, PricedLayer};
use crate::study::document::{Review, Study};
use crate::study::engine::Step;

pub fn decision(analysis: &Analysis) -> Outcome<OfLayer<Decision>> {
    let inputs = || Ok((Focus::of(analysis, 0, None)?, analysis.study.pricing.rules.loadings));
    analysis.step(Step::quick("Working out our line"), inputs, |(focus, loadings), progress| {
        Ok(focus.with(focus.tower.decision(loadings, progress)?))
    })
}

/// Each layer's past years.
pub fn burn_table(analysis: &Analysis) -> Outcome<OfLayer<Vec<LayerBurn>>> {
    let inputs = || experience(analysis).and(Focus::of(analysis, 0, None));
    analysis.step(Step::quick("Laying out the past years"), inputs, |focus, _| {
        let no_years = || unusable!("The burn table needs claims with their years.");
        let experience = focus.methods.basis.experience.as_ref().ok_or_else(no_years)?;
        let burn = |layer: &PricedLayer| {
            let cost = &layer.burning.as_ref().ok_or_else(no_years)?.cost;
            experience.layer_burn(layer.cover.layer, &layer.cover.terms, focus.tower.subject_premium, cost)
        };
        Ok(focus.with(focus.tower.layers.iter().map(burn).collect::<Result<_>>()?))
    })
}

/// The digest that a review is tied to.
pub fn inputs_digest(analysis: &Analysis) -> Outcome<String> {
    let inputs = || Ok(analysis.study.inputs_alone());
    analysis.step(Step::quick("Taking the digest of the inputs"), inputs, |study, _| Ok(study.fingerprint()))
}

#[derive(Debug, Clone, PartialEq)]
pub enum ReviewState {
    Awaited,
    Holds(Review),
    /// An input has changed since.
    Lapsed(Review),
}

pub fn review(analysis: &Analysis) -> Result<ReviewState, Unavailable> {
    let Some(review) = analysis.study.deal.review.clone() else { return Ok(ReviewState::Awaited) };
    Ok(if *inputs_digest(analysis)? == review.inputs {
        ReviewState::Holds(review)
    } else {
        ReviewState::Lapsed(review)
    })
}

/// The tower's totals as they are, and as they would be after adopting a house.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HouseEffect {
    pub expected_loss: [f64; 2],
    pub technical: [f64; 2],
}

/// `adopted` is the study with that house.
pub fn house_effect(analysis: &Analysis, adopted: &Study) -> Result<HouseEffect, Unavailable> {
    let towers = [priced_tower(analysis)?, priced_tower(&analysis.beside("today's house", adopted))?];
    let totals = |of: fn(&Price) -> f64| towers.each_ref().map(|tower| tower.total(of));
    Ok(HouseEffect {
        expected_loss: totals(|price| price.expected_loss),
        technical: totals(|price| price.premium.technical),
    })
}
