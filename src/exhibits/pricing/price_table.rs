//! Each layer's price, as the table that several tabs show.

use super::range_cell;
use crate::exhibits::{Cell, Format, Table};
use crate::pricing::{PricedTower, Rating};

/// Each layer's selected price.
pub fn price_table(tower: &PricedTower) -> Table {
    let rows = tower.layers.iter().map(|layer| {
        let rating = layer.rating();
        let terms = layer.cover.terms.summary();
        let price = &rating.price;
        [
            layer.cover.layer.to_string().into(),
            loss_cell(rating),
            range_cell(rating.loss_range()),
            Format::Percent.of(tower.rate(price.expected_loss)),
            Format::Number.of(price.expected_count),
            Format::Amount.of(price.pure_premium),
            Format::Amount.of(price.premium.technical),
            Format::Percent.of(layer.cover.rate_on_line(price.premium.technical)),
            (!terms.is_empty()).then_some(terms).into(),
        ]
    });
    Table::new(
        "Prices",
        [
            "Layer",
            "Expected loss",
            "Range",
            "Rate",
            "Claims a year",
            "Pure premium",
            "Technical premium",
            "Rate on line",
            "Terms",
        ],
        rows,
    )
    .trimmed()
}

pub(super) fn loss_cell(rating: &Rating) -> Cell {
    if rating.is_reached() { Format::Amount.of(rating.price.expected_loss) } else { "not reached".into() }
}
