//! The price under other assumptions, for other layers, and in other towers.

use super::Focus;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{compact, rough_percent, significant};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Basis, Layer, Rules, Swing, UpdatedVariants, rate_grid, tornado};
use crate::study::{Analysis, Outcome, Step, optional};

pub fn sensitivity(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || {
        let focus = Focus::of(analysis, layer, None)?;
        let variants = focus.layer().is_by_updating().then(|| optional(analysis.updated_variants())).transpose()?;
        Ok((focus, variants.and_then(Result::ok), analysis.study.pricing.rules))
    };
    analysis.step(Step::ShowSensitivity, inputs, |(focus, variants, rules), progress| {
        let mut exhibit = focus.headed();
        let basis = &focus.methods.basis;
        let layer = focus.layer().cover.layer;
        let tower = crate::pricing::Tower {
            name: String::new(),
            covers: focus.tower.layers.iter().map(|layer| layer.cover.clone()).collect(),
        };
        let none = UpdatedVariants::default();
        let swings = tornado(basis, variants.as_deref().unwrap_or(&none), &tower, focus.index, rules, progress)?;
        let centre = focus.layer().rating().price.premium.technical;
        exhibit.summary = swings.first().map_or(format!("No assumption moves the price of {layer}."), |swing| {
            format!(
                "The price of {layer} depends most on this: {}, which moves it from {} to {}.",
                swing.name.to_lowercase(),
                compact(swing.lowered),
                compact(swing.raised)
            )
        });
        let mut chart = Chart::new(
            "What moves the price",
            Axis::new("Change in the technical premium", Format::Percent),
            Axis::named("", swings.iter().rev().map(|swing| swing.name)),
        );
        for (name, colour) in [("Lowered", ColourRole::Down), ("Raised", ColourRole::Up)] {
            let premium = |swing: &Swing| if colour == ColourRole::Down { swing.lowered } else { swing.raised };
            let bars = swings.iter().rev().zip(0..).map(|(swing, position)| {
                Block::row(
                    f64::from(position),
                    0.0,
                    premium(swing) / centre - 1.0,
                    format!("{}: {}", swing.name, Format::Amount.text(premium(swing))),
                )
            });
            chart.add(name, colour, Mark::Blocks(bars.collect()));
        }
        let (map, grid) = heat_map(basis, rules, layer);
        exhibit.charts = vec![chart, map];
        let rows = swings.iter().map(|swing| {
            [
                swing.name.into(),
                Format::Amount.of(swing.lowered),
                Format::Amount.of(swing.raised),
                Format::Percent.of((swing.raised - swing.lowered) / centre),
            ]
        });
        exhibit.tables =
            vec![Table::new("Technical premium", ["Assumption", "Lowered", "Raised", "Swing"], rows), grid];
        Ok(exhibit)
    })
}

fn heat_map(basis: &Basis, rules: &Rules, layer: Layer) -> (Chart, Table) {
    let around = |centre: f64| {
        [0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0]
            .map(|factor| if factor == 1.0 { centre } else { round_significant(centre * factor, 2) })
    };
    let retentions = around(if layer.retention > 0.0 { layer.retention } else { layer.limit / 4.0 });
    let limits = around(layer.limit);
    let grid = rate_grid(basis, rules, &retentions, &limits);
    let (format, unit) = basis.subject_premium.map_or((Format::Amount, 1.0), |premium| (Format::Percent, premium));
    let most = grid.iter().flatten().fold(f64::MIN_POSITIVE, |most, loss| most.max(*loss));
    let cells = (0..limits.len()).flat_map(|row| (0..retentions.len()).map(move |column| (row, column))).map(
        |(row, column)| {
            let loss = grid[row][column];
            let [x, y] = [column as f64, row as f64];
            let caption = if format == Format::Percent {
                format!("{:.1}", 100.0 * loss / unit)
            } else {
                compact(round_significant(loss, 2))
            };
            Block {
                colour: Some(ColourRole::Shade((255.0 * (loss / most).sqrt()) as u8)),
                caption,
                ..Block::new(
                    [x - 0.5, x + 0.5],
                    [y - 0.5, y + 0.5],
                    format!(
                        "{}: {}",
                        Layer { limit: limits[row], retention: retentions[column] },
                        format.text(loss / unit)
                    ),
                )
            }
        },
    );
    let method = basis.leading(rules).map_or(String::new(), |leading| leading.approach.to_string());
    let title =
        format!("{method} {}, before annual terms", if format == Format::Percent { "rate in %" } else { "loss" });
    let chart = Chart::new(
        &title,
        Axis::named("Retention", retentions.map(compact)),
        Axis::named("Limit", limits.map(compact)),
    )
    .with("", ColourRole::Data, Mark::Blocks(cells.collect()));
    let rows = limits.iter().zip(&grid).map(|(limit, losses)| {
        std::iter::once(Format::Amount.of(*limit))
            .chain(losses.iter().map(|loss| format.of(loss / unit)))
            .collect::<Vec<Cell>>()
    });
    (
        chart,
        Table::new(
            "By limit and retention",
            std::iter::once("Limit".into()).chain(retentions.map(|retention| format!("xs {}", compact(retention)))),
            rows,
        ),
    )
}

pub fn alternatives(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        (0..analysis.study.pricing.towers.len())
            .map(|index| analysis.tower_by(index, None))
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<Vec<_>, _>>()
    };
    analysis.step(Step::ShowTowers, inputs, |towers, _| {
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
                        layer.exhaustion(),
                        format!("{layer}: {}", Format::Amount.text(technical)),
                    )
                });
                layers.push([
                    tower.name.as_str().into(),
                    layer.to_string().into(),
                    Format::Amount.of(price.expected_loss),
                    Format::Amount.of(technical),
                    Format::Percent.of(tower.rate(technical)),
                    Format::Percent.of(priced.rate_on_line(technical)),
                    (!terms.is_empty()).then_some(terms).into(),
                ]);
                exhibit.note(priced.all_notes());
            }
        }
        exhibit.summary = match (&towers[..], &totals[..]) {
            ([first, second, ..], [own, other, ..]) if *other > 0.0 => format!(
                "{} costs {} {} than {}, at {} times its expected loss.",
                first.name,
                rough_percent((own / other - 1.0).abs()),
                if own < other { "less" } else { "more" },
                second.name,
                significant(first.total(|price| price.expected_loss) / second.total(|price| price.expected_loss), 3)
            ),
            _ => "Add another tower, such as the expiring one, to see the two side by side.".into(),
        };
        exhibit.charts.push(
            Chart::new(
                "Towers, with each layer's technical premium",
                Axis::named("", towers.iter().map(|tower| &tower.name)),
                Axis::new("Size of one loss", Format::Amount),
            )
            .with("", ColourRole::Data, Mark::Blocks(blocks)),
        );
        let rows = towers.iter().zip(&totals).map(|(tower, total)| {
            [
                tower.name.as_str().into(),
                Format::Amount.of(tower.layers.iter().map(|layer| layer.cover.layer.retention).reduce(f64::min)),
                Format::Amount.of(tower.layers.iter().map(|layer| layer.cover.layer.limit).sum::<f64>()),
                Format::Amount.of(tower.total(|price| price.expected_loss)),
                Format::Amount.of(*total),
                Format::Percent.of(tower.rate(*total)),
            ]
        });
        exhibit.tables = vec![
            Table::new(
                "Layers",
                ["Tower", "Layer", "Expected loss", "Technical premium", "Technical rate", "Rate on line", "Terms"],
                layers,
            )
            .trimmed(),
            Table::new(
                "Towers",
                ["Tower", "Retention", "Cover", "Expected loss", "Technical premium", "Technical rate"],
                rows,
            )
            .trimmed(),
        ];
        Ok(exhibit)
    })
}
