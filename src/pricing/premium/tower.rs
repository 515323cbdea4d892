//! A tower as the user sets it out: its layers with their terms, quotes and selections.

use crate::choice::choice;
use crate::error::{Result, unusable};
use crate::numerics::elementary::round_significant;
use crate::pricing::{AnnualTerms, ClaimCover, ClaimTerms, Layer};
use serde::{Deserialize, Serialize};

choice! {
    pub enum Approach {
        Exposure = "exposure", "Exposure";
        BurningCost = "burning_cost", "Burning cost";
        FrequencySeverity = "frequency_severity", "Frequency-severity";
        Blend = "blend", "Blend";
        Updated = "updated", "Updated exposure";
        Own = "own", "Own figure";
    }
}

choice! {
    /// Rates are for the whole layer, as on a slip. A premium is for the placed share.
    pub enum QuoteUnit {
        Rate = "rate", "Rate";
        RateOnLine = "rate-on-line", "Rate on line";
        Premium = "premium", "Premium";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Quote {
    pub unit: QuoteUnit,
    pub value: f64,
}

/// The user's overruling of the default price.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    pub approach: Approach,
    /// The user's own expected loss, and the layer that it was given for.
    pub own: Option<(f64, Layer)>,
    pub reason: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Cover {
    pub layer: Layer,
    #[serde(default)]
    pub terms: AnnualTerms,
    pub selection: Option<Selection>,
    pub quote: Option<Quote>,
    /// The expected loss over the subject premium that Bornhuetter-Ferguson starts from; by default exposure rating's.
    pub prior_rate: Option<f64>,
}

impl Cover {
    pub fn per_claim(&self) -> ClaimCover {
        self.terms.per_claim.cover(self.layer)
    }

    /// The premium for the placed share that 1 in a unit stands for. A rate needs a subject premium.
    pub fn unit_size(&self, unit: QuoteUnit, subject_premium: Option<f64>) -> Option<f64> {
        match unit {
            QuoteUnit::Rate => Some(subject_premium? * self.terms.share),
            QuoteUnit::RateOnLine => Some(self.layer.limit * self.terms.share),
            QuoteUnit::Premium => Some(1.0),
        }
    }

    pub fn premium_of(&self, quote: Quote, subject_premium: Option<f64>) -> Result<f64> {
        let no_premium =
            || unusable!("A quoted rate needs a subject premium. Type one, or give the quote as a premium.");
        Ok(quote.value * self.unit_size(quote.unit, subject_premium).ok_or_else(no_premium)?)
    }

    /// Its quote in a unit, if it has one that can be put so.
    pub fn quote_in(&self, unit: QuoteUnit, subject_premium: Option<f64>) -> Option<f64> {
        let quote = self.quote?;
        if quote.unit == unit {
            return Some(quote.value);
        }
        Some(self.premium_of(quote, subject_premium).ok()? / self.unit_size(unit, subject_premium)?)
            .filter(|value| value.is_finite())
    }
}

impl From<Layer> for Cover {
    fn from(layer: Layer) -> Self {
        Self { layer, terms: AnnualTerms::default(), selection: None, quote: None, prior_rate: None }
    }
}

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
        self.covers.iter().find_map(|cover| Some(cover.quote?.unit))
    }

    /// The unit in which its prices are shown until the user chooses one.
    pub fn usual_quote_unit(&self) -> QuoteUnit {
        self.quote_unit().unwrap_or(QuoteUnit::RateOnLine)
    }

    /// A layer to try in place of the lowest one: the same, with a higher retention.
    pub fn nearby_layer(&self) -> Layer {
        let layers = self.covers.iter().map(|cover| cover.layer);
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
            shared(other.layer) > 1e-9 * layer.limit.abs() && other.terms.share + cover.terms.share > 1.0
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
