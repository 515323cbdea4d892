//! A tower with its quotes, pasted from a broker's slip.

mod layout;
mod reader;
mod tokens;

use super::Study;
use crate::error::{Result, ensure};
use crate::notation::{listed, typed_percent};
use crate::pricing::{Cover, Layer, Quote, QuoteUnit, Reinstatements};

/// More than this is no count of reinstatements. So many stand in for unlimited ones that are paid.
const MOST_REINSTATEMENTS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq)]
struct SlipPrice {
    /// `None` for a percentage of which the slip does not say whether it is a rate or a rate on line.
    unit: Option<QuoteUnit>,
    value: f64,
    /// A premium for 100%, and not for the placed share.
    is_for_whole: bool,
}

/// A layer's terms. What a slip does not state is `None`.
#[derive(Debug, Clone, Default, PartialEq)]
struct Stated {
    reinstatements: Option<Option<Reinstatements>>,
    /// Where they stand apart from the count: one for all, or one each.
    reinstatement_prices: Vec<f64>,
    is_pro_rata_time: bool,
    deductible: Option<f64>,
    limit: Option<f64>,
    share: Option<f64>,
    quote: Option<SlipPrice>,
    expiring: Option<SlipPrice>,
}

impl Stated {
    fn fill_from(&mut self, of_all: &Self) {
        if self.reinstatements.is_none() {
            self.reinstatements.clone_from(&of_all.reinstatements);
        }
        if self.reinstatement_prices.is_empty() {
            self.reinstatement_prices.clone_from(&of_all.reinstatement_prices);
        }
        self.is_pro_rata_time |= of_all.is_pro_rata_time;
        self.deductible = self.deductible.or(of_all.deductible);
        self.limit = self.limit.or(of_all.limit);
        self.share = self.share.or(of_all.share);
    }

    fn priced_reinstatements(&self) -> Option<Option<Reinstatements>> {
        let all_at = |price: f64, count: usize| Some(Some(Reinstatements(vec![price; count])));
        match (&self.reinstatements, &self.reinstatement_prices[..]) {
            (counted, []) | (counted @ Some(None), [0.0]) => counted.clone(),
            (Some(None), [price]) => all_at(*price, MOST_REINSTATEMENTS),
            (Some(Some(counted)), [price]) => all_at(*price, counted.0.len()),
            (_, prices) => Some(Some(Reinstatements(prices.to_vec()))),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
struct StatedLayer {
    layer: Layer,
    stated: Stated,
    /// One of last year's tower.
    is_expiring: bool,
}

impl StatedLayer {
    fn applied_to(&self, mut cover: Cover, unit: QuoteUnit) -> Cover {
        let stated = &self.stated;
        let terms = &mut cover.terms;
        terms.reinstatements = stated.priced_reinstatements().unwrap_or(terms.reinstatements.take());
        terms.clauses.pro_rata_time |= stated.is_pro_rata_time;
        terms.deductible = stated.deductible.unwrap_or(terms.deductible);
        terms.limit = stated.limit.or(terms.limit);
        terms.share = stated.share.unwrap_or(terms.share);
        if let Some(price) = stated.quote {
            cover.set_quote(Some(price.quote(unit, cover.terms.share)));
        }
        cover
    }

    /// That a premium beside a share could be for all of the layer.
    fn doubt(&self) -> Option<String> {
        let share = self.stated.share.filter(|share| *share < 1.0)?;
        let quote = self.stated.quote.filter(|quote| quote.unit == Some(QuoteUnit::Premium))?;
        (!quote.is_for_whole)
            .then(|| format!("The premium of {} was taken to be for the placed {}.", self.layer, typed_percent(share)))
    }
}

impl SlipPrice {
    fn quote(self, unit: QuoteUnit, share: f64) -> Quote {
        Quote { unit: self.unit.unwrap_or(unit), value: self.value * if self.is_for_whole { share } else { 1.0 } }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Slip {
    layers: Vec<StatedLayer>,
    expiring_subject_premium: Option<f64>,
    /// The cells with a number that was not understood.
    unread: Vec<String>,
    /// What could have been read otherwise, in sentences.
    assumed: Vec<String>,
}

impl Slip {
    pub fn read(text: &str) -> Result<Self> {
        let mut slip = reader::read(text);
        ensure!(
            !slip.layers.is_empty(),
            "The pasted text has no layer. Write each as \"4m xs 1m\", or under the headers Limit and Retention."
        );
        slip.layers.iter().try_for_each(|stated| stated.layer.check())?;
        slip.layers.sort_by(|a, b| a.layer.retention.total_cmp(&b.layer.retention));
        slip.assumed.extend(slip.layers.iter().filter_map(StatedLayer::doubt));
        // "Rate on line, expiring" are both on line.
        for Stated { quote, expiring, .. } in slip.layers.iter_mut().map(|layer| &mut layer.stated) {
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

    /// What the user should check against the slip, if anything.
    pub fn doubts(&self) -> Option<String> {
        let cells = listed(self.unread.iter().map(|cell| format!("\"{cell}\"")));
        let unread = (!cells.is_empty()).then(|| format!("A figure of the slip was not used, in {cells}."));
        Some(unread.into_iter().chain(self.assumed.iter().cloned()).collect::<Vec<_>>().join(" "))
            .filter(|text| !text.is_empty())
    }

    /// Whether it has percentages that could be rates or rates on line.
    pub fn lacks_unit(&self) -> bool {
        self.layers
            .iter()
            .flat_map(|layer| layer.stated.quote.iter().chain(&layer.stated.expiring))
            .any(|price| price.unit.is_none())
    }

    /// The unit of its first quote.
    pub fn unit(&self) -> Option<QuoteUnit> {
        self.layers.iter().find_map(|layer| layer.stated.quote?.unit)
    }

    /// Replaces the current tower, and the expiring one if it has that too.
    pub fn apply(&self, study: &mut Study, unit: QuoteUnit) {
        let (old, new): (Vec<_>, Vec<_>) = self.layers.iter().partition(|layer| layer.is_expiring);
        let expiring = &mut study.renewal.expiring;
        let tower = study.pricing.tower_mut();
        // A layer that is known already keeps what the slip does not state.
        let covers = |layers: &[&StatedLayer], known: &[Cover]| -> Vec<Cover> {
            let start = |layer: Layer| {
                known.iter().find(|known| known.layer == layer).cloned().unwrap_or(tower.cover_of(layer))
            };
            if layers.is_empty() {
                known.to_vec()
            } else {
                layers.iter().map(|stated| stated.applied_to(start(stated.layer), unit)).collect()
            }
        };
        expiring.covers = covers(&old, &expiring.covers).iter().map(Cover::expired).collect();
        tower.covers = covers(&new, &tower.covers);
        for (position, layer) in new.iter().enumerate() {
            if let Some(price) = layer.stated.expiring {
                expiring.set_price(
                    &tower.covers,
                    position,
                    Some(price.quote(unit, tower.covers[position].terms.share)),
                );
            }
        }
        expiring.subject_premium = self.expiring_subject_premium.or(expiring.subject_premium);
    }
}
