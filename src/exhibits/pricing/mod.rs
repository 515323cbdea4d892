//! The exhibits of the Pricing page. Each is about the current tower, and most about one layer of it.

mod annual;
mod burning;
mod comparison;
mod exposure;
mod frequency;
mod quote;
mod sliding;
mod tower;
mod working;

pub use annual::annual;
pub use burning::burning;
pub use comparison::{alternatives, sensitivity};
pub use exposure::exposure;
pub use frequency::frequency;
pub use quote::quote;
pub use sliding::sliding;
pub use tower::{price_table, tower, tower_chart};
pub use working::working;

use super::{Exhibit, Format};
use crate::numerics::notation::{compact, percent};
use crate::pricing::{Approach, PricedLayer, PricedTower};
use crate::study::{Analysis, Halt, Methods, Shared};

/// A priced tower, the methods behind it, and the layer in view.
#[derive(PartialEq)]
struct Focus {
    tower: Shared<PricedTower>,
    methods: Shared<Methods>,
    index: usize,
}

impl Focus {
    fn of(analysis: &Analysis, index: usize, only: Option<Approach>) -> Result<Self, Halt> {
        let tower = analysis.tower_by(analysis.study.pricing.active, only)?;
        Ok(Self { index: index.min(tower.layers.len() - 1), tower, methods: analysis.methods(only)? })
    }

    fn layer(&self) -> &PricedLayer {
        &self.tower.layers[self.index]
    }

    /// An exhibit with the notes on the layer in view, then those on the methods.
    fn exhibit(&self) -> Exhibit {
        let mut exhibit = Exhibit::default();
        exhibit.note(self.layer().notes.iter().chain(&self.methods.notes));
        exhibit
    }

    /// The same, headed by the layer's expected loss, rate and count.
    fn headed(&self) -> Exhibit {
        let (layer, mut exhibit) = (self.layer(), self.exhibit());
        let (rating, name) = (layer.rating(), layer.cover.layer);
        let price = &rating.price;
        if rating.model.loss > 0.0 || price.expected_count > 0.0 {
            exhibit.figure(
                format!("Expected loss, {name}"),
                Format::Amount.of(price.expected_loss),
                rating.interval.map_or_else(|| layer.selected.to_string(), range),
            );
        } else {
            exhibit.figure(format!("Expected loss, {name}"), "Not reached", layer.selected.to_string());
        }
        if let Some(rate) = self.tower.rate(price.expected_loss) {
            exhibit.figure(
                "Rate",
                Format::Percent.of(rate),
                format!("of {}", compact(self.tower.subject_premium.unwrap_or_default())),
            );
        }
        exhibit.figure(
            "Claims a year",
            Format::Number.of(price.expected_count),
            if (1e-9..1.0).contains(&price.expected_count) {
                format!("one in {} years", compact(price.expected_count.recip()))
            } else {
                "that reach the layer".into()
            },
        );
        exhibit.figure(
            "Technical premium",
            Format::Amount.of(price.premium.technical),
            format!("{} on line", percent(layer.rate_on_line(price.premium.technical))),
        );
        exhibit
    }
}

fn range([low, high]: [f64; 2]) -> String {
    format!("{} to {}", compact(low), compact(high))
}
