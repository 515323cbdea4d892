//! A layer's price by one method, with its range; and a tower's by all.

use super::events::EventTerms;
use super::{Approach, BurntLayer, Cover, LayerModel, Loadings, Price, Rules};
use crate::error::Result;
use crate::notation::{rough_percent, typed_percent};
use crate::note::{Note, Notes};
use crate::pricing::{Algorithm, LayerExposure, Range};
use crate::progress::Progress;
use std::collections::BTreeMap;

/// A smaller share of a price needs no remark.
const MATERIAL_SHARE: f64 = 0.01;

/// The range of a price: of the expected loss and of the premiums that follow from it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PriceRange {
    /// The range of the loss before the annual terms, for 100% of the layer.
    pub(super) loss: Range,
    pub expected_loss: Range,
    pub pure_premium: Range,
    pub technical: Range,
}

impl PriceRange {
    /// Prices the claims of `shape`, scaled to each quantile of the loss before annual terms.
    fn of(shape: &LayerModel, loss: Range, rules: &Rules, progress: &Progress) -> Result<Self> {
        let shape = shape.rough();
        let price = |loss: f64| shape.with_loss(loss).price(&rules.loadings, Algorithm::Automatic, progress);
        let lower = price(loss.lower)?;
        let median = price(loss.median)?;
        let upper = price(loss.upper)?;
        let range = |of: fn(&Price) -> f64| Range::exactly(of(&median)).including(of(&lower)).including(of(&upper));
        Ok(Self {
            loss,
            expected_loss: range(|price| price.expected_loss),
            pure_premium: range(|price| price.pure_premium),
            technical: range(|price| price.premium.technical),
        })
    }

    pub(super) fn including(self, price: &Price) -> Self {
        Self {
            loss: self.loss,
            expected_loss: self.expected_loss.including(price.expected_loss),
            pure_premium: self.pure_premium.including(price.pure_premium),
            technical: self.technical.including(price.premium.technical),
        }
    }
}

/// One approach's view of one layer.
#[derive(Debug, Clone)]
pub struct Rating {
    pub model: LayerModel,
    pub price: Price,
    /// The interval of the expected loss, from the scatter of the claims alone.
    pub sampling_interval: Option<Range>,
    /// The ranges from all that is uncertain, or `None` where none were asked for.
    pub range: Option<PriceRange>,
}

impl Rating {
    pub(super) fn of(model: LayerModel, rules: &Rules, progress: &Progress) -> Result<Self> {
        let price = model.price(&rules.loadings, rules.algorithm, progress)?;
        Ok(Self { model, price, sampling_interval: None, range: None })
    }

    /// A rating with the distribution of `shape`, and as many claims as give the expected loss.
    pub(super) fn scaled_to_expected_loss(
        shape: &LayerModel,
        expected_loss: f64,
        rules: &Rules,
        progress: &Progress,
    ) -> Result<Self> {
        let rating = Self::of(shape.with_recovery(expected_loss, progress)?, rules, progress)?;
        Ok(Self { price: rating.price.pinned(expected_loss, progress)?, ..rating })
    }

    /// `factors` multiply the number of claims.
    pub(super) fn with_sampling_interval(self, factors: Option<Range>, progress: &Progress) -> Self {
        let median = self.price.expected_loss;
        let recovery = |factor: f64| self.model.scaled(factor).expected_recovery(progress).ok();
        let interval = factors.filter(|_| median > 0.0).and_then(|factors| {
            Some(Range::exactly(median).including(recovery(factors.lower)?).including(recovery(factors.upper)?))
        });
        Self { sampling_interval: interval, ..self }
    }

    /// `loss` is before the annual terms, and `shape` has the claims that it comes from.
    pub(super) fn with_range(
        self,
        shape: &LayerModel,
        loss: Option<Range>,
        rules: &Rules,
        progress: &Progress,
    ) -> Self {
        // Where an end has too many claims to compound, the price itself is still worth having.
        let range = loss.and_then(|loss| PriceRange::of(shape, loss, rules, progress).ok());
        Self { range: range.map(|range| range.including(&self.price)), ..self }
    }

    /// What an unlimited layer's price owes to claims that nobody has seen.
    pub(super) fn notes_on_tail(&self, loadings: &Loadings) -> Notes {
        let layer = self.model.treaty.layer;
        let share = self.model.off_grid.loss / self.model.loss;
        let far_out = (share > MATERIAL_SHARE).then(|| {
            format!(
                "{} of the loss to {layer} comes from claims rarer than once in 100,000 years, which its charts and \
                 simulated years leave out.",
                rough_percent(share)
            )
        });
        let reloaded = (self.price.loaded_on != loadings.risk_load).then(|| {
            format!(
                "On this tail, {layer} has no finite standard deviation, so its risk load is {} of its capital.",
                typed_percent(loadings.rate_on_capital())
            )
        });
        reloaded.into_iter().chain(far_out).collect()
    }

    pub fn loss_range(&self) -> Option<Range> {
        self.range.map(|range| range.expected_loss)
    }

    /// Whether the method has any claim in the layer.
    pub fn is_reached(&self) -> bool {
        self.model.loss > 0.0 || self.price.expected_count > 0.0
    }
}

#[derive(Debug, Clone)]
pub struct PricedLayer {
    pub cover: Cover,
    pub ratings: BTreeMap<Approach, Rating>,
    pub selected: Approach,
    pub exposure: Option<LayerExposure>,
    pub burning: Option<BurntLayer>,
    /// The weight of experience in a blend by credibility.
    pub credibility: Option<Credibility>,
    /// In a blend, the burning cost after the annual terms, without what it has borrowed from exposure rating.
    pub own_burning_cost: Option<f64>,
    /// That the claims and the profile are not of one account. It comes before all other notes.
    pub conflict: Option<Note>,
    pub events: EventTerms,
    pub notes: Notes,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Credibility {
    /// The n of n / (n + k).
    pub claims: f64,
    pub weight: f64,
}

impl PricedLayer {
    pub fn rating(&self) -> &Rating {
        &self.ratings[&self.selected]
    }

    pub fn expected_loss(&self, approach: Approach) -> Option<f64> {
        Some(self.ratings.get(&approach)?.price.expected_loss)
    }

    /// Whether updated exposure gives its price, by default or by the user's selection.
    pub fn is_by_updating(&self) -> bool {
        self.cover.selection.as_ref().map_or(self.selected, |selection| selection.approach) == Approach::Updated
    }

    /// The faults of the other methods are left to their own views where updated exposure gives the price.
    pub(super) fn note_on_method(&mut self, notes: Notes) {
        if !(self.selected == Approach::Updated && self.is_by_updating()) {
            self.notes.extend(notes);
        }
    }

    /// The conflict, and then the other notes.
    pub fn all_notes(&self) -> impl Iterator<Item = &Note> {
        self.conflict.iter().chain(&self.notes)
    }
}

#[derive(Debug, Clone)]
pub struct PricedTower {
    pub name: String,
    pub layers: Vec<PricedLayer>,
    pub subject_premium: Option<f64>,
    /// Experience over exposure on the working layers, where the blend carries it up.
    pub carried_ratio: Option<f64>,
    /// The confidence level of the ranges, if there are any.
    pub level: Option<f64>,
}

impl PricedTower {
    pub fn rate(&self, amount: f64) -> Option<f64> {
        self.subject_premium.map(|premium| amount / premium)
    }

    pub fn total_range(&self, of: impl Fn(&PriceRange) -> Range) -> Option<Range> {
        self.layers.iter().map(|layer| layer.rating().range.as_ref().map(&of)).sum()
    }

    pub fn total(&self, of: impl Fn(&Price) -> f64) -> f64 {
        self.layers.iter().map(|layer| of(&layer.rating().price)).sum()
    }
}
