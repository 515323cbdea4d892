//! The tower: every layer by every method.

use super::{Focus, range};
use crate::choice::Choice;
use crate::exhibits::{Axis, Block, Cell, Chart, Exhibit, Format, Ink, Mark, Table};
use crate::numerics::notation::{compact, percent, rough_percent};
use crate::pricing::{Approach, ClaimModel, PricedLayer, PricedTower, Rating};
use crate::study::{Analysis, Lane, Outcome, optional};

/// A curve that prices a layer further than this from the claims' own curve gets a warning.
const MISPRICING: f64 = 0.2;

pub fn tower(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || Ok((Focus::of(analysis, layer, None)?, optional(analysis.sample())?.ok()));
    analysis.step(("Tabulating the tower", 0), Lane::Quick, inputs, |(focus, sample), _| {
        let (tower, mut exhibit) = (&focus.tower, focus.headed());
        let total = tower.total(|price| price.premium.technical);
        exhibit.figure(
            "Whole tower",
            Format::Amount.of(total),
            tower.rate(total).map_or("technical premium".into(), |rate| format!("{} of premium", percent(rate))),
        );
        exhibit.summary = summary(focus);
        if let (Some(exposure), Some(sample), Some(curve)) =
            (&focus.methods.basis.exposure, sample, &focus.methods.curve)
            && let Some(single) = curve.curve()
        {
            let (fitted, observed) = (exposure.on_curve(single), exposure.on_curve(&(sample.empirical.clone() as _)));
            for (layer, (fitted, observed)) in
                tower.layers.iter().map(|layer| layer.cover.layer).zip(fitted.iter().zip(&observed).cycle())
            {
                let gap = fitted.layer_loss(layer) / observed.layer_loss(layer) - 1.0;
                let evidence = sample.claims_above(layer.retention / exposure.largest());
                if gap.abs() > MISPRICING && gap.is_finite() && evidence >= 10 {
                    exhibit.notes.insert(
                        0,
                        format!(
                            "{} makes {layer} {} too {} against the claims' own curve.",
                            curve.name,
                            rough_percent(gap.abs()),
                            if gap < 0.0 { "cheap" } else { "dear" }
                        ),
                    );
                }
            }
        }
        exhibit.note(tower.layers.iter().flat_map(|layer| &layer.notes));
        // With one method there is nothing to compare.
        let alone = focus.layer().ratings.len() == 1;
        exhibit.charts.push(
            alone
                .then(|| super::exposure::bands_chart(focus))
                .flatten()
                .unwrap_or_else(|| methods_chart(focus.layer())),
        );
        exhibit.tables = if alone { vec![price_table(tower)] } else { vec![methods_table(tower), price_table(tower)] };
        Ok(exhibit)
    })
}

fn summary(focus: &Focus) -> String {
    let layer = focus.layer();
    let cost = |approach: Approach| compact(layer.expected_loss(approach).unwrap_or_default());
    let curve = focus.methods.curve.as_ref().map_or("the profile's curves", |curve| &curve.name);
    let (name, reason) =
        (layer.cover.layer, layer.cover.selection.as_ref().map_or("", |selection| selection.reason.trim()));
    match (layer.selected, layer.credibility, focus.tower.carried_ratio) {
        (Approach::Blend, Some(weight), _) => format!(
            "{name} should cost {} a year: exposure rating on {curve} says {}, burning cost says {} and gets {} of \
             the weight.",
            cost(Approach::Blend),
            cost(Approach::Exposure),
            cost(Approach::BurningCost),
            rough_percent(weight)
        ),
        (Approach::Blend, _, Some(ratio)) => format!(
            "{name} should cost {} a year: exposure rating on {curve}, times the {} that experience shows on the \
             working layers.",
            cost(Approach::Blend),
            rough_percent(ratio)
        ),
        (selected, ..) if !reason.is_empty() => {
            format!("{name} is priced at {} a year by your selection ({selected}): {reason}", cost(selected))
        }
        (Approach::Exposure, ..) => {
            format!("{name} should cost {} a year, by exposure rating on {curve}.", cost(Approach::Exposure))
        }
        (selected, ..) => {
            format!("{name} should cost {} a year, by {}.", cost(selected), selected.label().to_lowercase())
        }
    }
}

fn methods_chart(layer: &PricedLayer) -> Chart {
    let mut chart = Chart::new(
        format!("{} by each method", layer.cover.layer),
        Axis::new("Expected loss, with its interval", Format::Amount),
        Axis::named("", layer.ratings.keys().rev()),
    );
    for ((approach, rating), place) in layer.ratings.iter().rev().zip((0..).map(f64::from)) {
        let loss = rating.price.expected_loss;
        let readout = format!(
            "{approach}: {}{}",
            Format::Amount.text(loss),
            rating.interval.map_or(String::new(), |ends| format!(" ({})", range(ends)))
        );
        chart.add(
            "",
            Ink::Approach(*approach),
            Mark::Blocks(vec![Block { caption: compact(loss), ..Block::row(place, 0.0, loss, readout) }]),
        );
        if let Some([low, high]) = rating.interval {
            let caps = [low, high].map(|end| vec![[end, place - 0.08], [end, place + 0.08]]);
            caps.into_iter()
                .chain([vec![[low, place], [high, place]]])
                .for_each(|stroke| chart.add("", Ink::Data, Mark::Line(stroke)));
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
    for (place, approach) in shown.into_iter().enumerate() {
        let bars = tower.layers.iter().enumerate().filter_map(|(row, layer)| {
            let (top, loss) = (row as f64 + 0.4 - height * place as f64, layer.expected_loss(approach)?);
            Some(Block { caption: compact(loss), ..Block::new([0.0, loss], [top - height, top], String::new()) })
        });
        chart.add(approach.label(), Ink::Approach(approach), Mark::Blocks(bars.collect()));
    }
    chart
}

fn methods_table(tower: &PricedTower) -> Table {
    let headers = ["Layer"].into_iter().chain(Approach::ALL[..4].iter().map(|approach| approach.label())).chain([
        "Credibility",
        "Selected",
        "By",
        "Rate",
        "Reason",
    ]);
    let rows = tower.layers.iter().map(|layer| {
        let (selected, reason) = (
            layer.rating().price.expected_loss,
            layer
                .cover
                .selection
                .as_ref()
                .map(|selection| selection.reason.as_str())
                .filter(|reason| !reason.is_empty()),
        );
        let costs = Approach::ALL[..4].iter().map(|approach| layer.ratings.get(approach).map(loss_cell).into());
        [layer.cover.layer.to_string().into()]
            .into_iter()
            .chain(costs)
            .chain([
                Format::Percent.of(layer.credibility),
                loss_cell(layer.rating()),
                layer.selected.label().into(),
                Format::Percent.of(tower.rate(selected)),
                reason.into(),
            ])
            .collect::<Vec<Cell>>()
    });
    Table::new("Expected loss by method", headers, rows).trimmed()
}

fn loss_cell(rating: &Rating) -> Cell {
    if rating.model.loss > 0.0 || rating.price.expected_count > 0.0 {
        Format::Amount.of(rating.price.expected_loss)
    } else {
        "not reached".into()
    }
}

/// Each layer's selected price.
pub fn price_table(tower: &PricedTower) -> Table {
    let rows = tower.layers.iter().map(|layer| {
        let (rating, terms) = (layer.rating(), layer.cover.terms.summary());
        let price = &rating.price;
        [
            layer.cover.layer.to_string().into(),
            loss_cell(rating),
            rating.interval.map(range).into(),
            Format::Percent.of(tower.rate(price.expected_loss)),
            Format::Number.of(price.expected_count),
            Format::Amount.of(price.pure_premium),
            Format::Amount.of(price.premium.technical),
            Format::Percent.of(layer.rate_on_line(price.premium.technical)),
            (!terms.is_empty()).then_some(terms).into(),
        ]
    });
    Table::new(
        "Prices",
        [
            "Layer",
            "Expected loss",
            "Interval",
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
