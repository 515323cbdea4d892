//! What the claims did to a layer's price by updated exposure. Amounts are after the annual terms.

use super::basis::Basis;
use super::cover::Approach;
use super::layer_model::LayerModel;
use super::rating::PricedLayer;
use crate::error::Result;
use crate::pricing::claim_model::ClaimModel;
use crate::pricing::updating::Corrections;
use crate::progress::Progress;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Explanation {
    /// These lead from exposure rating on the starting curves to the price.
    pub steps: PriceSteps,
    /// These three are `None` where no risk reaches the layer.
    pub share_decided: Option<f64>,
    pub with_total_loss: Option<f64>,
    pub with_clean_year: Option<f64>,
}

/// The profile's price of a layer, and the changes that add up to the updated one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PriceSteps {
    pub profile_alone: f64,
    /// What the house curve changes, before the account's own claims are seen.
    pub book: f64,
    pub number: f64,
    pub sizes: f64,
    pub classes: f64,
}

impl Basis {
    /// The profile's own loss to a layer as single claims, before the annual terms, for the year that is priced.
    pub fn loss_of_profile(&self, layer: &PricedLayer) -> Option<f64> {
        let updated = self.updated.as_ref()?;
        let cover = layer.cover.per_claim();
        let Some(prior) = &self.prior else { return Some(self.updated_volume() * updated.profile_alone.cost(cover)) };
        // Rating a long profile again would slow a dragged layer.
        let rated =
            layer.exposure.as_ref().filter(|_| self.exposure.as_ref().is_some_and(|own| Arc::ptr_eq(own, prior)));
        let loss = rated.map_or_else(|| cover.scale() * prior.layer(cover.reached()).loss, |rated| rated.loss);
        Some(self.volume_of(prior) * loss)
    }

    /// The factors from that loss to the updated one.
    pub fn corrections(&self, layer: &PricedLayer) -> Option<Corrections> {
        let cover = layer.cover.per_claim();
        let alone = self.loss_of_profile(layer)? / (self.updated_volume() * cover.scale());
        self.updated.as_ref()?.corrections(cover.reached(), alone)
    }

    /// `None` without updated exposure.
    pub fn price_steps(&self, layer: &PricedLayer, progress: &Progress) -> Result<Option<PriceSteps>> {
        let (Some(updated), Some(loss)) = (&self.updated, self.loss_of_profile(layer)) else { return Ok(None) };
        let rating = &layer.ratings[&Approach::Updated];
        let profile: &dyn ClaimModel =
            self.prior.as_deref().map_or(&updated.profile_alone as _, |exposure| exposure as _);
        let singly = LayerModel::new(profile, rating.model.treaty.clone()).with_loss(loss);
        let profile_alone = layer.events.apply(singly, progress)?.expected_recovery(progress)?;
        let price = rating.price.expected_loss;
        let Some(Corrections { book, number, sizes, classes }) = self.corrections(layer) else {
            let sizes = price - profile_alone;
            return Ok(Some(PriceSteps { profile_alone, book: 0.0, number: 0.0, sizes, classes: 0.0 }));
        };
        let recovery = |model: &LayerModel, factor: f64| {
            model.with_loss(layer.events.loss(loss * factor)).expected_recovery(progress)
        };
        let shape = rating.model.rough();
        let at_first = recovery(&shape, 1.0)?;
        let after = |factor: f64| -> Result<f64> {
            Ok(if at_first > 0.0 { profile_alone * recovery(&shape, factor)? / at_first } else { 0.0 })
        };
        let after_book = if book == 1.0 { profile_alone } else { after(book)? };
        let after_number = after(book * number)?;
        let after_sizes = if classes == 1.0 { price } else { recovery(&rating.model, book * number * sizes)? };
        Ok(Some(PriceSteps {
            profile_alone,
            book: after_book - profile_alone,
            number: after_number - after_book,
            sizes: after_sizes - after_number,
            classes: price - after_sizes,
        }))
    }

    /// `None` without updated exposure.
    pub fn explain(&self, layer: &PricedLayer, progress: &Progress) -> Result<Option<Explanation>> {
        let (Some(updated), Some(steps)) = (&self.updated, self.price_steps(layer, progress)?) else { return Ok(None) };
        let reached = layer.cover.per_claim().reached();
        let what_if = updated.what_if(reached);
        let model = &layer.ratings[&Approach::Updated].model;
        let cost = |factor: f64| {
            model.with_loss(factor * (model.loss - layer.events.load) + layer.events.load).expected_recovery(progress)
        };
        Ok(Some(Explanation {
            steps,
            share_decided: updated.share_decided(reached),
            with_total_loss: what_if.map(|what_if| cost(what_if.total_loss)).transpose()?,
            with_clean_year: what_if.map(|what_if| cost(what_if.clean_year)).transpose()?,
        }))
    }
}
