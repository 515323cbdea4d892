//! The study's towers side by side.

use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, rough_percent, significant};
use crate::pricing::PricedTower;
use crate::study::{Analysis, Outcome, Shared, Step, steps};

pub fn alternatives(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        (0..analysis.study.pricing.towers.len())
            .map(|index| steps::tower_by(analysis, index, None))
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<Vec<_>, _>>()
    };
    worded(analysis, Step::quick("Comparing towers"), inputs, |towers| side_by_side(towers))
}

fn side_by_side(towers: &[Shared<PricedTower>]) -> Result<Exhibit> {
    let mut exhibit = Exhibit::default();
    let mut blocks = Vec::new();
    let mut layers = Vec::new();
    let totals: Vec<f64> = towers.iter().map(|tower| tower.total(|price| price.premium.technical)).collect();
    for (position, tower) in towers.iter().enumerate() {
        exhibit.figure(
            &tower.name,
            Format::Estimate.of(totals[position]),
            tower
                .total_range(|range| range.technical)
                .map_or(String::new(), |range| format!("technical premium; {range}")),
        );
        for priced in &tower.layers {
            let layer = priced.cover.layer;
            let price = &priced.rating().price;
            let technical = price.premium.technical;
            let terms = priced.cover.terms.summary();
            blocks.push(Block {
                colour: Some(ColourRole::Nth(position)),
                caption: format!("{layer}: {}", compact(technical)),
                ..Block::column(
                    position as f64,
                    layer.retention,
                    layer.finite().exhaustion(),
                    format!("{layer}: {}", Format::Amount.text(technical)),
                )
            });
            layers.push([
                tower.name.as_str().into(),
                layer.to_string().into(),
                Format::Amount.of(price.expected_loss),
                Format::Amount.of(technical),
                Format::Percent.of(tower.rate(technical)),
                Format::Percent.of(priced.cover.rate_on_line(technical)),
                (!terms.is_empty()).then_some(terms).into(),
            ]);
            exhibit.note(priced.all_notes().filter(|note| !note.is_about_a_quote()));
        }
    }
    exhibit.summary = comparison(towers, &totals);
    exhibit.charts.push(
        Chart::new(
            "Towers, with each layer's technical premium",
            Axis::named("", towers.iter().map(|tower| &tower.name)),
            Axis::new("Size of one loss", Format::Amount),
        )
        .with("", ColourRole::Data, Mark::Blocks(blocks)),
    );

    exhibit.tables = vec![
        Table::new(
            "Layers",
            ["Tower", "Layer", "Expected loss", "Technical premium", "Technical rate", "Rate on line", "Terms"],
            layers,
        )
        .trimmed(),
        towers_table(towers, &totals),
    ];
    Ok(exhibit)
}

fn comparison(towers: &[Shared<PricedTower>], totals: &[f64]) -> String {
    match (towers, totals) {
        ([first, second, ..], [own, other, ..]) if *other > 0.0 => format!(
            "{} costs {} {} than {}, at {} times its expected loss.",
            first.name,
            rough_percent((own / other - 1.0).abs()),
            if own < other { "less" } else { "more" },
            second.name,
            significant(first.total(|price| price.expected_loss) / second.total(|price| price.expected_loss), 3)
        ),
        _ => "To compare another structure, add a copy in the list of towers, at the top right.".into(),
    }
}

fn towers_table(towers: &[Shared<PricedTower>], totals: &[f64]) -> Table {
    let rows = towers.iter().zip(totals).map(|(tower, total)| {
        [
            tower.name.as_str().into(),
            Format::Amount.of(tower.layers.iter().map(|layer| layer.cover.layer.retention).reduce(f64::min)),
            Format::Amount.or_word(tower.layers.iter().map(|layer| layer.cover.layer.limit).sum(), "unlimited"),
            Format::Amount.of(tower.total(|price| price.expected_loss)),
            Format::Amount.of(*total),
            Format::Percent.of(tower.rate(*total)),
        ]
    });
    Table::new("Towers", ["Tower", "Retention", "Cover", "Expected loss", "Technical premium", "Technical rate"], rows)
        .trimmed()
}
