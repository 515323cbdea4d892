//! The tower: every layer by every method.

use super::price_table::loss_cell;
use super::{Focus, price_table, range_cell, with_range};
use crate::choice::Choice;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, rough_percent};
use crate::note::{Setting, cured};
use crate::pricing::{Approach, PriceSteps, PricedLayer, PricedTower, Range};
use crate::study::steps::{self, Mispricing, OfLayer, PriceChecks, Query};
use crate::study::{Analysis, Outcome, Step};

/// A range that reaches beyond so many times the dearest method ends in an arrow, or no bar could be seen.
const LONGEST_RANGE: f64 = 6.0;

pub fn tower(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::price_checks(analysis, layer)?, steps::queries(analysis)?));
    worded(analysis, Step::quick("Tabulating the tower"), inputs, |(checked, queries)| Ok(build(checked, queries)))
}

fn build(OfLayer { focus, found: checks }: &OfLayer<PriceChecks>, queries: &[Query]) -> Exhibit {
    let tower = &focus.tower;
    let mut exhibit = focus.headed();
    if tower.layers.len() > 1 {
        exhibit.figure(
            "Premium of the tower",
            Format::Estimate.of(tower.total(|price| price.premium.technical)),
            range_cell(tower.total_range(|range| range.technical)).to_string(),
        );
    }
    exhibit.summary = summary(focus, checks.steps);
    let other_notes = std::mem::take(&mut exhibit.notes);
    exhibit.note(tower.layers.iter().filter_map(|layer| layer.conflict.as_ref()));
    exhibit.note(cured(checks.mispricings.iter().map(|mispricing| warning(focus, mispricing)), Setting::CURVE));
    let other_notes = other_notes.iter().chain(tower.layers.iter().flat_map(|layer| &layer.notes));
    exhibit.note(super::open_points::reminder(queries));
    exhibit.note(other_notes.filter(|note| !note.is_about_an_open_point()));
    let bands = (!has_rivals(focus.layer())).then(|| super::exposure::bands_chart(focus)).flatten();
    exhibit.charts.push(bands.unwrap_or_else(|| methods_chart(focus.layer())));
    exhibit.tables.extend(methods_table(tower, focus.layer()));
    exhibit.tables.push(price_table(tower));
    exhibit
}

/// With one method there is nothing to compare.
fn has_rivals(layer: &PricedLayer) -> bool {
    layer.ratings.len() > 1
}

fn curve_name(focus: &Focus) -> &str {
    focus.methods.curve.as_ref().map_or("the profile's curves", |curve| &curve.name)
}

fn warning(focus: &Focus, Mispricing { layer, gap }: &Mispricing) -> String {
    let direction = if *gap < 0.0 { "cheap" } else { "dear" };
    format!(
        "{} makes {layer} {} too {direction} against the claims' own curve.",
        curve_name(focus),
        rough_percent(gap.abs())
    )
}

fn summary(focus: &Focus, steps: Option<PriceSteps>) -> String {
    let layer = focus.layer();
    let cost = |approach: Approach| compact(layer.expected_loss(approach).unwrap_or_default());
    let curve = curve_name(focus);
    let name = layer.cover.layer;
    let price = with_range(layer.rating());
    let reason = layer.cover.selection.as_ref().map_or("", |selection| selection.reason.trim());
    match (layer.selected, layer.credibility, focus.tower.carried_ratio) {
        (Approach::Blend, Some(credibility), _) => format!(
            "{name} should cost {price} a year: exposure rating on {curve} says {}, burning cost says {} and gets {} \
             of the weight.",
            cost(Approach::Exposure),
            compact(layer.own_burning_cost.unwrap_or_default()),
            rough_percent(credibility.weight)
        ),
        (Approach::Blend, _, Some(ratio)) => format!(
            "{name} should cost {price} a year: exposure rating on {curve}, times the {} that experience shows on \
             the working layers.",
            rough_percent(ratio)
        ),
        (selected, ..) if !reason.is_empty() => {
            format!("{name} is priced at {price} a year by your selection ({selected}): {reason}")
        }
        (Approach::Updated, ..) => {
            let update = focus.methods.basis.updated.as_ref().zip(steps);
            update.map(|(updated, steps)| super::updated::sentence(focus, updated, steps)).unwrap_or_default()
        }
        (Approach::Exposure, ..) => format!("{name} should cost {price} a year, by exposure rating on {curve}."),
        (selected, ..) => format!("{name} should cost {price} a year, by {}.", selected.label().to_lowercase()),
    }
}

fn methods_chart(layer: &PricedLayer) -> Chart {
    // On the bars, the figures would collide with the ranges.
    let names =
        layer.ratings.iter().map(|(approach, rating)| format!("{approach}: {}", compact(rating.price.expected_loss)));
    let mut chart = Chart::new(
        format!("{} by each method", layer.cover.layer),
        Axis::new("Expected loss, with its range", Format::Amount),
        Axis::named("", names.rev()),
    );
    let dearest = layer.ratings.values().map(|rating| rating.price.expected_loss).fold(0.0, f64::max);
    let edge = if dearest > 0.0 { LONGEST_RANGE * dearest } else { f64::INFINITY };
    for ((approach, rating), position) in layer.ratings.iter().rev().zip((0..).map(f64::from)) {
        let loss = rating.price.expected_loss;
        let readout = format!("{approach}: {}", with_range(rating));
        chart.add("", ColourRole::Approach(*approach), Mark::Blocks(vec![Block::row(position, 0.0, loss, readout)]));
        if let Some(Range { lower: low, upper: high, .. }) = rating.loss_range().filter(|range| range.upper > 0.0) {
            let cap = |end: f64| vec![[end, position - 0.08], [end, position + 0.08]];
            let arrow = vec![[0.985 * edge, position - 0.08], [edge, position], [0.985 * edge, position + 0.08]];
            let line = vec![[low, position], [high.min(edge), position]];
            for stroke in [cap(low), line, if high > edge { arrow } else { cap(high) }] {
                chart.add("", ColourRole::Data, Mark::Line(stroke));
            }
        }
    }
    chart
}

/// Every layer by every method.
pub fn tower_chart(tower: &PricedTower) -> Chart {
    let mut chart = Chart::new(
        "Expected loss by layer and method",
        Axis::new("Expected loss", Format::Amount),
        Axis::named("", tower.layers.iter().map(|layer| layer.cover.layer)),
    );
    let shown: Vec<Approach> = Approach::ALL
        .iter()
        .copied()
        .filter(|approach| tower.layers.iter().any(|layer| layer.ratings.contains_key(approach)))
        .collect();
    let height = 0.8 / shown.len() as f64;
    for (position, approach) in shown.into_iter().enumerate() {
        let bars = tower.layers.iter().enumerate().filter_map(|(row, layer)| {
            let top = row as f64 + 0.4 - height * position as f64;
            let loss = layer.expected_loss(approach)?;
            Some(Block { caption: compact(loss), ..Block::new([0.0, loss], [top - height, top], String::new()) })
        });
        chart.add(approach.label(), ColourRole::Approach(approach), Mark::Blocks(bars.collect()));
    }
    chart
}

/// Every layer by every method, unless the layer in view has only one.
pub fn methods_table(tower: &PricedTower, in_view: &PricedLayer) -> Option<Table> {
    // A method that gives every layer's price is in the column of the selected ones.
    let is_compared = |approach: &Approach| {
        !matches!(approach, Approach::Own | Approach::Weighted)
            && tower.layers.iter().any(|layer| layer.selected != *approach)
    };
    let compared: Vec<Approach> = Approach::ALL.iter().copied().filter(is_compared).collect();
    let headers = ["Layer", "Selected", "Range", "By", "Rate"]
        .into_iter()
        .chain(compared.iter().map(|approach| approach.label()));
    let row = |layer: &PricedLayer| {
        let rating = layer.rating();
        let is_blend = layer.selected == Approach::Blend;
        let reason = layer.cover.selection.as_ref().map(|selection| selection.reason.as_str());
        let mut cells = vec![
            layer.cover.layer.to_string().into(),
            loss_cell(rating),
            range_cell(rating.loss_range()),
            layer.selected.label().into(),
            Format::Percent.of(tower.rate(rating.price.expected_loss)),
        ];
        cells.extend(compared.iter().map(|approach| Cell::from(layer.ratings.get(approach).map(loss_cell))));
        cells.push(Format::Percent.of(layer.credibility.filter(|_| is_blend).map(|credibility| credibility.weight)));
        cells.push(reason.filter(|reason| !reason.is_empty()).into());
        cells
    };
    has_rivals(in_view).then(|| {
        Table::new("Expected loss by method", headers.chain(["Credibility", "Reason"]), tower.layers.iter().map(row))
            .trimmed()
    })
}
