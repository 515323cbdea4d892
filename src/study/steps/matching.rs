//! One severity through the tower, and the price of another layer on it.

use super::exposure::spread_portfolio;
use super::towers::priced_tower;
use super::{Analysis, Outcome, Unavailable, optional};
use crate::error::Result;
use crate::pricing::{Layer, Loadings, MatchedSeverity, OtherLayer, PricedTower};
use crate::progress::Progress;
use crate::study::engine::{Shared, Step};

fn largest_risk(analysis: &Analysis) -> Result<Option<f64>, Unavailable> {
    Ok(optional(spread_portfolio(analysis))?.ok().map(|portfolio| portfolio.largest_loss()))
}

pub fn selected_severity(analysis: &Analysis) -> Outcome<MatchedSeverity> {
    let inputs = || Ok((priced_tower(analysis)?, largest_risk(analysis)?));
    analysis
        .step(Step::quick("Matching the selections"), inputs, |(tower, largest), _| tower.selected_severity(*largest))
}

pub fn quoted_severity(analysis: &Analysis) -> Outcome<MatchedSeverity> {
    let inputs = || Ok((priced_tower(analysis)?, analysis.study.pricing.rules.loadings, largest_risk(analysis)?));
    analysis.step(Step::quick("Matching the quotes"), inputs, |(tower, loadings, largest), progress| {
        tower.quoted_severity(loadings, *largest, progress)
    })
}

/// A layer that is not in the tower, priced on one severity.
pub struct MatchedPrice {
    pub severity: Shared<MatchedSeverity>,
    pub other: OtherLayer,
}

/// Each side has a price, or the reason why it has no severity.
pub struct OtherLayerPrices {
    pub layer: Layer,
    pub at_quotes: Result<MatchedPrice, Unavailable>,
    pub at_our_prices: Result<MatchedPrice, Unavailable>,
}

#[derive(PartialEq)]
struct OtherLayerInputs {
    tower: Shared<PricedTower>,
    quoted: Outcome<MatchedSeverity>,
    selected: Outcome<MatchedSeverity>,
    layer: Layer,
    loadings: Loadings,
}

impl OtherLayerInputs {
    fn price(&self, progress: &Progress) -> Result<OtherLayerPrices> {
        let on = |severity: &Outcome<MatchedSeverity>| match severity.clone() {
            Ok(severity) => {
                let priced = self.tower.price_another(&severity, self.layer, &self.loadings, progress);
                priced.map(|other| Ok(MatchedPrice { severity, other }))
            }
            Err(unavailable) => Ok(Err(unavailable)),
        };
        Ok(OtherLayerPrices { layer: self.layer, at_quotes: on(&self.quoted)?, at_our_prices: on(&self.selected)? })
    }
}

pub fn other_layer_prices(analysis: &Analysis, layer: Layer) -> Outcome<OtherLayerPrices> {
    let inputs = || {
        Ok(OtherLayerInputs {
            tower: priced_tower(analysis)?,
            quoted: optional(quoted_severity(analysis))?,
            selected: optional(selected_severity(analysis))?,
            layer,
            loadings: analysis.study.pricing.rules.loadings,
        })
    };
    analysis.step(Step::quick("Pricing another layer"), inputs, OtherLayerInputs::price)
}
