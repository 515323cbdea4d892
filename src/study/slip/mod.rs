//! A tower with its quotes, pasted from a broker's slip.

mod reader;
mod tokens;

use super::Study;
use crate::error::{Result, ensure};
use crate::pricing::{Cover, Layer, Quote, QuoteUnit, Reinstatements};

#[derive(Debug, Clone, Copy, PartialEq)]
struct SlipPrice {
    /// `None` for a percentage of which the slip does not say whether it is a rate or a rate on line.
    unit: Option<QuoteUnit>,
    value: f64,
}

/// What a slip does not state is `None`.
#[derive(Debug, Clone, Default, PartialEq)]
struct SlipLayer {
    reinstatements: Option<Option<Reinstatements>>,
    deductible: Option<f64>,
    limit: Option<f64>,
    share: Option<f64>,
    quote: Option<SlipPrice>,
    expiring: Option<SlipPrice>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Slip {
    layers: Vec<(Layer, SlipLayer)>,
    /// The cells with a number that was not understood.
    pub unread: Vec<String>,
}

impl Slip {
    pub fn read(text: &str) -> Result<Self> {
        let mut slip = reader::read(text);
        ensure!(
            !slip.layers.is_empty(),
            "The pasted text has no layer. Write each as \"4m xs 1m\", or under the headers Limit and Retention."
        );
        slip.layers.iter().try_for_each(|(layer, _)| layer.check())?;
        slip.layers.sort_by(|a, b| a.0.retention.total_cmp(&b.0.retention));
        // "Rate on line, expiring" are both on line.
        for (_, SlipLayer { quote, expiring, .. }) in &mut slip.layers {
            if let Some((quote, expiring)) = quote.as_mut().zip(expiring.as_mut()) {
                let stated = quote.unit.or(expiring.unit).filter(|unit| *unit != QuoteUnit::Premium);
                quote.unit = quote.unit.or(stated);
                expiring.unit = expiring.unit.or(stated);
            }
        }
        Ok(slip)
    }

    pub fn layer_count(&self) -> usize {
        self.layers.len()
    }

    /// Whether it has percentages that could be rates or rates on line.
    pub fn lacks_unit(&self) -> bool {
        self.layers
            .iter()
            .flat_map(|(_, layer)| layer.quote.iter().chain(&layer.expiring))
            .any(|price| price.unit.is_none())
    }

    /// The unit of its first quote.
    pub fn unit(&self) -> Option<QuoteUnit> {
        self.layers.iter().find_map(|(_, layer)| layer.quote?.unit)
    }

    /// Replaces the current tower. A layer that is already in it keeps what the slip does not state.
    pub fn apply(&self, study: &mut Study, unit: QuoteUnit) {
        let quote = |price: SlipPrice| Quote { unit: price.unit.unwrap_or(unit), value: price.value };
        let covers = &mut study.pricing.tower_mut().covers;
        let cover = |(layer, stated): &(Layer, SlipLayer)| {
            let mut cover = covers.iter().find(|known| known.layer == *layer).cloned().unwrap_or(Cover::from(*layer));
            let terms = &mut cover.terms;
            terms.reinstatements = stated.reinstatements.clone().unwrap_or(terms.reinstatements.take());
            terms.deductible = stated.deductible.unwrap_or(terms.deductible);
            terms.limit = stated.limit.or(terms.limit);
            terms.share = stated.share.unwrap_or(terms.share);
            cover.quote = stated.quote.map(quote).or(cover.quote);
            cover
        };
        *covers = self.layers.iter().map(cover).collect();
        for (position, (_, stated)) in self.layers.iter().enumerate() {
            if let Some(price) = stated.expiring {
                study.renewal.expiring.set_price(covers, position, Some(quote(price)));
            }
        }
    }
}
