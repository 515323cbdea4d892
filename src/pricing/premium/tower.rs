//! A tower as the user sets it out.

use super::{Cover, QuoteUnit};
use crate::numerics::elementary::round_significant;
use crate::pricing::{AnnualTerms, ClaimTerms, Layer};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tower {
    pub name: String,
    pub covers: Vec<Cover>,
}

impl Tower {
    /// Those of its first layer. The window keeps them alike in all.
    pub fn claim_terms(&self) -> ClaimTerms {
        self.covers.first().map(|cover| cover.terms.per_claim.clone()).unwrap_or_default()
    }

    pub fn set_claim_terms(&mut self, terms: &ClaimTerms) {
        self.covers.iter_mut().for_each(|cover| cover.terms.per_claim.clone_from(terms));
    }

    /// A further layer, with the tower's terms on single claims.
    pub fn cover_of(&self, layer: Layer) -> Cover {
        Cover { terms: AnnualTerms { per_claim: self.claim_terms(), ..AnnualTerms::default() }, ..layer.into() }
    }

    /// That of its first quote.
    pub fn quote_unit(&self) -> Option<QuoteUnit> {
        self.covers.iter().find_map(|cover| Some(cover.quote.or(cover.current_firm_order())?.unit))
    }

    /// The unit in which its prices are shown until the user chooses one.
    pub fn usual_quote_unit(&self) -> QuoteUnit {
        let is_open = self.covers.iter().any(|cover| cover.layer.is_unlimited());
        self.quote_unit().unwrap_or(if is_open { QuoteUnit::Premium } else { QuoteUnit::RateOnLine })
    }

    /// A layer to try in place of the lowest one: the same, with a higher retention.
    pub fn nearby_layer(&self) -> Layer {
        let layers = self.covers.iter().map(|cover| cover.layer.finite());
        let lowest =
            layers.min_by(|a, b| a.retention.total_cmp(&b.retention)).unwrap_or(Layer { limit: 1e6, retention: 1e6 });
        Layer::between(round_significant((1.5 * lowest.retention).min(lowest.midpoint()), 2), lowest.exhaustion())
    }

    /// How a layer overlaps an earlier one. Layers that are placed in part may share a stretch.
    pub fn overlap(&self, index: usize) -> Option<String> {
        let cover = &self.covers[index];
        let layer = self.covers[index].layer;
        let shared = |other: Layer| layer.exhaustion().min(other.exhaustion()) - layer.retention.max(other.retention);
        let other = self.covers[..index].iter().find(|other| {
            shared(other.layer) > 1e-9 * layer.finite().limit.abs() && other.terms.share + cover.terms.share > 1.0
        })?;
        Some(format!("{layer} overlaps {}, so some losses would be paid twice.", other.layer))
    }

    /// Moves an edge of a layer, and with it the edges of others that touch it. No layer becomes thinner than `least`.
    pub fn move_edge(&mut self, from: f64, to: f64, least: f64) {
        let touches = |edge: f64| (edge - from).abs() <= 1e-9 * from;
        let layers = || self.covers.iter().map(|cover| cover.layer);
        let floor = layers()
            .filter(|layer| touches(layer.exhaustion()))
            .map(|layer| layer.retention + least.min(layer.limit))
            .fold(0.0, f64::max);
        let ceiling = layers()
            .filter(|layer| touches(layer.retention))
            .map(|layer| layer.exhaustion() - least.min(layer.limit))
            .fold(f64::INFINITY, f64::min);
        let to = to.min(ceiling).max(floor);
        for Cover { layer, .. } in &mut self.covers {
            let [bottom, top] = [layer.retention, layer.exhaustion()].map(|edge| if touches(edge) { to } else { edge });
            if [bottom, top] != [layer.retention, layer.exhaustion()] {
                *layer = Layer::between(bottom, top);
            }
        }
    }
}
