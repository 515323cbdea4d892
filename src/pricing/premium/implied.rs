//! One severity through a priced tower: from the selected prices, or from the quotes.
//!
//! A quote stands for the expected loss, before annual terms, whose technical premium it is. That premium depends a little
//! on the claims' sizes within the layer, so the losses and the severity are found from each other in turn.

use super::{Cover, LayerModel, Loadings, Price, PricedLayer, PricedTower};
use crate::error::{Result, ensure, unusable};
use crate::notation::compact;
use crate::numerics::search::root;
use crate::pricing::{Algorithm, KnownLayer, Layer, MatchedSeverity, Treaty};
use crate::progress::Progress;
use rayon::prelude::*;

/// After so many, the severity gives each quote back to four digits.
const TURNS: usize = 4;

/// No quote is taken to stand for more than so many full losses a year.
const MOST_LIMITS: f64 = 200.0;

/// A layer that is not in the tower, priced on the terms of the nearest one that is.
#[derive(Debug, Clone)]
pub struct OtherLayer {
    pub cover: Cover,
    pub price: Price,
}

impl PricedTower {
    /// `largest` is the largest risk, if it is known.
    pub fn selected_severity(&self, largest: Option<f64>) -> Result<MatchedSeverity> {
        let all = self.layers.iter().map(|layer| known(layer, layer.rating().model.loss));
        matched(&all.filter(|known| known.loss > 0.0).collect::<Vec<_>>(), largest)
    }

    pub fn quoted_severity(
        &self,
        loadings: &Loadings,
        largest: Option<f64>,
        progress: &Progress,
    ) -> Result<MatchedSeverity> {
        let mut quoted = Vec::new();
        for layer in &self.layers {
            quoted.extend(self.quoted_premium(layer)?.map(|premium| (layer, premium)));
        }
        ensure!(quoted.len() >= 2, "The market's prices need quotes for at least two layers.");
        let turn = |severity: Option<&MatchedSeverity>| {
            let implied = |(layer, premium): &(&PricedLayer, f64)| {
                let own = &layer.rating().model;
                let shape =
                    severity.map_or_else(|| own.clone(), |severity| on_severity(severity, own.treaty.clone(), layer));
                let shape = if shape.loss > 0.0 { shape } else { shape.rough() };
                Ok(known(layer, loss_for(&shape, *premium, loadings, progress)?))
            };
            let all: Vec<Result<KnownLayer>> = quoted.par_iter().map(implied).collect();
            matched(&all.into_iter().collect::<Result<Vec<_>>>()?, largest)
        };
        (1..TURNS).try_fold(turn(None)?, |severity, _| turn(Some(&severity)))
    }

    pub fn price_another(
        &self,
        severity: &MatchedSeverity,
        layer: Layer,
        loadings: &Loadings,
        progress: &Progress,
    ) -> Result<OtherLayer> {
        layer.check()?;
        let distance = |other: &&PricedLayer| (other.cover.layer.midpoint() / layer.midpoint()).ln().abs();
        let nearest = self
            .layers
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .ok_or_else(|| unusable!("The tower has no layer."))?;
        let cover = Cover { terms: nearest.cover.terms.clone(), ..layer.into() };
        let treaty = Treaty::new(layer, &cover.terms, self.subject_premium)?;
        Ok(OtherLayer {
            price: on_severity(severity, treaty, nearest).price(loadings, Algorithm::Automatic, progress)?,
            cover,
        })
    }
}

/// In today's money, and without expenses.
fn known(layer: &PricedLayer, loss: f64) -> KnownLayer {
    let cover = layer.cover.per_claim();
    KnownLayer { layer: cover.reached(), loss: loss / cover.scale() }
}

/// The claims stop at the largest risk where that lies above the tower, and the prices allow it.
fn matched(known: &[KnownLayer], largest: Option<f64>) -> Result<MatchedSeverity> {
    let needed = |layer: Layer| if layer.is_unlimited() { layer.retention } else { layer.exhaustion() };
    let largest = largest.filter(|largest| known.iter().all(|known| needed(known.layer) < *largest));
    MatchedSeverity::of(known, largest).or_else(|_| MatchedSeverity::of(known, None))
}

/// The yearly count varies as it does in the price of `like`.
fn on_severity(severity: &MatchedSeverity, treaty: Treaty, like: &PricedLayer) -> LayerModel {
    let mut model = LayerModel::new(severity, treaty);
    model.lattice.contagion = like.rating().model.lattice.contagion;
    model
}

/// The loss before annual terms whose technical premium is given.
fn loss_for(shape: &LayerModel, premium: f64, loadings: &Loadings, progress: &Progress) -> Result<f64> {
    let miss = |shift: f64| {
        shape
            .scaled(shift.exp())
            .price(loadings, Algorithm::Automatic, progress)
            .map_or(f64::NAN, |price| (price.premium.technical / premium).ln())
    };
    let first_miss = miss(0.0);
    let most = (MOST_LIMITS * shape.treaty.layer.finite().limit / shape.loss).ln().max(1.0);
    // The premium grows more slowly than the loss, so the shift is a few times the miss.
    let mut shifts = (1..9).map(|power| (-first_miss * 2f64.powi(power)).clamp(-30.0, most));
    let far = shifts.find(|shift| miss(*shift) * first_miss <= 0.0);
    let shift = if first_miss.abs() < 1e-9 {
        Some(0.0)
    } else {
        far.and_then(|far| root(&miss, far.min(0.0), far.max(0.0), 1e-7))
    };
    shift.map(|shift| shape.loss * shift.exp()).ok_or_else(|| {
        unusable!(
            "No expected loss gives {} a premium of {} on its terms. Check the quote's unit.",
            shape.treaty.layer,
            compact(premium)
        )
    })
}
