//! A layer that is not in the tower, on one severity through the quotes and on one through our prices.

use crate::error::{Error, Result};
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::compact;
use crate::note::Note;
use crate::numerics::elementary::geometrically;
use crate::pricing::{Approach, ClaimModel, Cover, Layer, MatchedSeverity, OtherLayer};
use crate::study::steps::{self, MatchedPrice, OtherLayerPrices};
use crate::study::{Analysis, Outcome, Step};

pub(super) const MARKET_COLOUR: ColourRole = ColourRole::Recommended;
pub(super) const OUR_COLOUR: ColourRole = ColourRole::Approach(Approach::Exposure);

/// One of the two severities, with its price of the layer.
struct Side<'a> {
    name: &'static str,
    colour: ColourRole,
    severity: &'a MatchedSeverity,
    other: &'a OtherLayer,
}

pub fn another_layer(analysis: &Analysis, layer: Layer) -> Outcome<Exhibit> {
    let inputs = || steps::other_layer_prices(analysis, layer);
    worded(analysis, Step::quick("Drawing another layer"), inputs, |prices| build(prices))
}

fn build(prices: &OtherLayerPrices) -> Result<Exhibit> {
    let layer = prices.layer;
    let mut exhibit = Exhibit::default();
    let mut sides = Vec::new();
    for (name, colour, price) in
        [("the market's prices", MARKET_COLOUR, &prices.at_quotes), ("our prices", OUR_COLOUR, &prices.at_our_prices)]
    {
        match price {
            Ok(MatchedPrice { severity, other }) => sides.push(Side { name, colour, severity, other }),
            Err(unavailable) => {
                exhibit.notes.push(Note::from(Error::from(unavailable.clone())).about(&format!("At {name}")))
            }
        }
    }
    let Some(first) = sides.first() else { return Err(Error::Unusable(exhibit.notes.text())) };
    let terms = first.other.cover.terms.summary();
    exhibit.note((!terms.is_empty()).then(|| Note::done(format!("It has the terms of the nearest layer: {terms}."))));
    exhibit.note(
        first
            .severity
            .extrapolates(first.other.cover.per_claim().reached())
            .then(|| format!("{layer} reaches beyond the tower, so its price is an extrapolation.")),
    );
    for side in &sides {
        let price = &side.other.price;
        exhibit.figure(
            format!("Premium, at {}", side.name),
            Format::Estimate.of(price.premium.technical),
            super::on_line(&side.other.cover, price.premium.technical).unwrap_or_default(),
        );
        exhibit.figure(
            format!("Expected loss, at {}", side.name),
            Format::Estimate.of(price.expected_loss),
            format!("{} claims a year", Format::Decimals(2).text(price.expected_count)),
        );
    }
    let costs: Vec<String> = sides.iter().map(|side| compact(side.other.price.premium.technical)).collect();
    exhibit.summary = format!(
        "At {}, a retention of {} with a limit of {} would cost {}{}.",
        first.name,
        compact(layer.retention),
        compact(layer.limit),
        costs[0],
        costs.get(1).map_or(String::new(), |ours| format!("; at ours, {ours}"))
    );
    exhibit.charts.push(chart(&sides, &first.other.cover));
    exhibit.tables = vec![matched_layers(&sides)];
    exhibit.tables.extend(sides.iter().map(|side| pieces_table(&format!("Severity at {}", side.name), side.severity)));
    Ok(exhibit)
}

fn chart(sides: &[Side], cover: &Cover) -> Chart {
    let layer = cover.per_claim().reached();
    let mut chart = Chart::new(
        "One severity through the tower",
        Axis::log("Size of one loss", Format::Amount),
        Axis::log("Claims a year above it", Format::Number),
    );
    for side in sides {
        let layers = || side.severity.known.iter().map(|known| known.layer);
        let bottom = layers().map(|layer| layer.retention).fold(f64::MAX, f64::min) / 2.0;
        let top = layers().map(|layer| layer.finite().exhaustion()).fold(0.0, f64::max);
        let amounts: Vec<f64> =
            geometrically(bottom, (1.2 * top).min(top.midpoint(side.severity.largest())), 120).collect();
        chart.trace(format!("At {}", side.name), side.colour, &amounts, |amount| side.severity.count_above(amount));
        for (position, known) in side.severity.known.iter().enumerate() {
            let name = if position == 0 { "Its layers, on line" } else { "" };
            let ends = [known.layer.retention, known.layer.exhaustion()];
            chart.add(name, side.colour, Mark::Dashes(ends.map(|end| [end, known.loss_on_line()]).into()));
        }
    }
    chart.with(cover.layer.to_string(), ColourRole::Data, Mark::Vertical(layer.retention)).with(
        "",
        ColourRole::Data,
        Mark::Vertical(layer.exhaustion()),
    )
}

fn matched_layers(sides: &[Side]) -> Table {
    let mut layers: Vec<Layer> = sides.iter().flat_map(|side| &side.severity.known).map(|known| known.layer).collect();
    layers.sort_by(|a, b| a.retention.total_cmp(&b.retention));
    layers.dedup();
    let row = |layer: &Layer| -> Vec<Cell> {
        let losses = sides
            .iter()
            .map(|side| side.severity.known.iter().find(|known| known.layer == *layer).map(|known| known.loss));
        let cells = losses.flat_map(|loss| {
            [
                Format::Amount.of(loss),
                Format::Percent.of(loss.map(|loss| loss / layer.limit).filter(|_| !layer.is_unlimited())),
            ]
        });
        [format!("{} xs {}", Format::Estimate.or_word(layer.limit, "unlimited"), compact(layer.retention)).into()]
            .into_iter()
            .chain(cells)
            .collect()
    };
    let headers = sides.iter().flat_map(|side| [format!("At {}", side.name), "On line".into()]);
    Table::new("Losses before annual terms", ["Layer".into()].into_iter().chain(headers), layers.iter().map(row))
}

pub fn pieces_table(title: &str, severity: &MatchedSeverity) -> Table {
    let rows = severity.pieces.iter().map(|piece| {
        [
            Format::Amount.of(piece.from),
            Format::Number.of(severity.count_above(piece.from)),
            Format::Number.of(piece.alpha),
        ]
    });
    Table::new(title, ["From", "Claims a year", "Pareto α"], rows)
}
