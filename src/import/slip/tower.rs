//! A slip as it was read, and the tower that it describes.

use super::stated::StatedLayer;
use crate::notation::listed;
use crate::pricing::{Cover, Expiring, Layer, QuoteUnit, Tower};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Slip {
    pub(super) layers: Vec<StatedLayer>,
    pub(super) subject_premium: Option<f64>,
    pub(super) expiring_subject_premium: Option<f64>,
    /// The cells with a number that was not understood.
    pub(super) unread: Vec<String>,
    /// What could have been read otherwise, in sentences.
    pub(super) assumed: Vec<String>,
}

pub struct SlipLayer {
    pub cover: Cover,
    pub brokerage: Option<f64>,
}

impl Slip {
    pub fn layer_count(&self) -> usize {
        self.layers.len()
    }

    pub fn renewing_layers(&self) -> Vec<Layer> {
        self.renewing().map(|layer| layer.layer).collect()
    }

    pub fn subject_premium(&self) -> Option<f64> {
        self.subject_premium
    }

    /// The slip with the account's subject premium where it states none, so that its deposits can be held against its rates.
    pub fn beside_premium(self, subject_premium: Option<f64>) -> Self {
        Self { subject_premium: self.subject_premium.or(subject_premium), ..self }
    }

    /// The highest of its layers', which becomes the study's. A layer with a lower one keeps that as its own.
    pub fn brokerage(&self) -> Option<f64> {
        self.renewing().filter_map(|layer| layer.stated.brokerage).reduce(f64::max)
    }

    fn renewing(&self) -> impl Iterator<Item = &StatedLayer> {
        self.layers.iter().filter(|layer| !layer.is_expiring)
    }

    /// Each renewing layer with its terms and its quote, and its own brokerage.
    pub fn terms(&self) -> Vec<SlipLayer> {
        let unit = self.unit().unwrap_or(QuoteUnit::RateOnLine);
        self.renewing()
            .map(|own| SlipLayer {
                cover: own.applied_to(own.layer.into(), unit, self.subject_premium),
                brokerage: own.stated.brokerage,
            })
            .collect()
    }

    /// The figures that are not used.
    pub fn unread(&self) -> Vec<String> {
        let unit = self.unit().unwrap_or(QuoteUnit::RateOnLine);
        let deposits = self
            .renewing()
            .filter(|own| own.stated.deposit.is_some() && own.deposit_share(unit, self.subject_premium).is_none());
        let terms = deposits.map(|own| format!("the deposit of {}", own.layer));
        self.unread.iter().map(|cell| format!("\"{cell}\"")).chain(terms).collect()
    }

    /// What the user should check against the slip, if anything.
    pub fn doubts(&self) -> Option<String> {
        let cells = listed(self.unread());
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

    /// Replaces a tower's layers, and the expiring ones if the slip has those too.
    pub fn apply(&self, tower: &mut Tower, expiring: &mut Expiring, unit: QuoteUnit) {
        let (old, new): (Vec<_>, Vec<_>) = self.layers.iter().partition(|layer| layer.is_expiring);
        // A layer that is known already keeps what the slip does not state.
        let covers = |layers: &[&StatedLayer], known: &[Cover]| -> Vec<Cover> {
            let start = |layer: Layer| {
                known.iter().find(|known| known.layer == layer).cloned().unwrap_or(tower.cover_of(layer))
            };
            if layers.is_empty() {
                known.to_vec()
            } else {
                layers.iter().map(|stated| stated.applied_to(start(stated.layer), unit, self.subject_premium)).collect()
            }
        };
        expiring.covers = covers(&old, &expiring.covers).iter().map(Cover::expired).collect();
        tower.covers = covers(&new, &tower.covers);
        for (position, layer) in new.iter().enumerate() {
            if let Some(brokerage) = layer.stated.brokerage {
                tower.covers[position].terms.clauses.brokerage =
                    Some(brokerage).filter(|own| Some(*own) != self.brokerage());
            }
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
