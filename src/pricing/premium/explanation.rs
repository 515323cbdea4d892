//! What the claims did to a layer's price by updated exposure. Amounts are after the annual terms.

use super::{Approach, Basis, LayerModel, PricedLayer};
use crate::error::Result;
use crate::progress::Progress;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Explanation {
    /// Exposure rating on the starting curves.
    pub profile_alone: f64,
    /// These three are `None` where no risk reaches the layer.
    pub share_decided: Option<f64>,
    pub with_total_loss: Option<f64>,
    pub with_clean_year: Option<f64>,
}

impl Basis {
    /// `None` without updated exposure.
    pub fn profile_alone(&self, layer: &PricedLayer, progress: &Progress) -> Result<Option<f64>> {
        let Some(updated) = &self.updated else { return Ok(None) };
        let model = LayerModel::new(&updated.profile_alone, layer.rating().model.treaty.clone());
        model.scaled(self.updated_volume()).expected_recovery(progress).map(Some)
    }

    /// `None` without updated exposure.
    pub fn explain(&self, layer: &PricedLayer, progress: &Progress) -> Result<Option<Explanation>> {
        let (Some(updated), Some(profile_alone)) = (&self.updated, self.profile_alone(layer, progress)?) else {
            return Ok(None);
        };
        let reached = layer.cover.per_claim().reached();
        let what_if = updated.what_if(reached);
        let cost = |factor: f64| layer.ratings[&Approach::Updated].model.scaled(factor).expected_recovery(progress);
        Ok(Some(Explanation {
            profile_alone,
            share_decided: updated.share_decided(reached),
            with_total_loss: what_if.map(|what_if| cost(what_if.total_loss)).transpose()?,
            with_clean_year: what_if.map(|what_if| cost(what_if.clean_year)).transpose()?,
        }))
    }
}
