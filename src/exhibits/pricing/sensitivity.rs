//! The price under other assumptions, and for other layers.

use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::compact;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Layer, RateGrid, Swing};
use crate::study::steps::{self, LayerSensitivity, OfLayer};
use crate::study::{Analysis, Outcome, Step};

pub fn sensitivity(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || steps::layer_sensitivity(analysis, layer);
    worded(analysis, Step::quick("Drawing the sensitivity"), inputs, |sensitivity| Ok(build(sensitivity)))
}

fn build(OfLayer { focus, found }: &OfLayer<LayerSensitivity>) -> Exhibit {
    let LayerSensitivity { swings, grid } = found;
    let mut exhibit = focus.exhibit();
    let layer = focus.layer().cover.layer;
    let centre = focus.layer().rating().price.premium.technical;
    exhibit.summary = swings.first().map_or(format!("No assumption moves the price of {layer}."), |swing| {
        format!(
            "The price of {layer} depends most on this: {}, which moves it from {} to {}.",
            swing.name.to_lowercase(),
            compact(swing.lowered),
            compact(swing.raised)
        )
    });
    let unit = GridUnit::of(focus.methods.basis.subject_premium);
    exhibit.charts = vec![tornado_chart(swings, centre), heat_map(grid, unit)];
    let rows = swings.iter().map(|swing| {
        [
            swing.name.into(),
            Format::Amount.of(swing.lowered),
            Format::Amount.of(swing.raised),
            Format::Percent.of((swing.raised - swing.lowered) / centre),
        ]
    });
    exhibit.tables = vec![
        Table::new("Technical premium", ["Assumption", "Lowered", "Raised", "Swing"], rows),
        grid_table(grid, unit),
    ];
    exhibit
}

fn tornado_chart(swings: &[Swing], centre: f64) -> Chart {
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
    chart
}

/// The grid's losses are rates of the subject premium where that is known, and otherwise amounts.
#[derive(Clone, Copy)]
struct GridUnit {
    format: Format,
    size: f64,
}

impl GridUnit {
    fn of(subject_premium: Option<f64>) -> Self {
        subject_premium
            .map_or(Self { format: Format::Amount, size: 1.0 }, |size| Self { format: Format::Percent, size })
    }
}

fn heat_map(grid: &RateGrid, GridUnit { format, size }: GridUnit) -> Chart {
    let RateGrid { approach, retentions, limits, losses } = grid;
    let is_rate = format == Format::Percent;
    let most =
        losses.iter().flatten().filter(|loss| loss.is_finite()).fold(f64::MIN_POSITIVE, |most, loss| most.max(*loss));
    let around = |at: usize| [at as f64 - 0.5, at as f64 + 0.5];
    let cell = |row: usize, column: usize| {
        let loss = Some(losses[row][column]).filter(|loss| loss.is_finite())?;
        let layer = Layer { limit: limits[row], retention: retentions[column] };
        Some(Block {
            colour: Some(ColourRole::Shade((255.0 * (loss / most).sqrt()) as u8)),
            caption: if is_rate { format!("{:.1}", 100.0 * loss / size) } else { compact(round_significant(loss, 2)) },
            ..Block::new(around(column), around(row), format!("{layer}: {}", format.text(loss / size)))
        })
    };
    let cells = (0..limits.len()).flat_map(|row| (0..retentions.len()).filter_map(move |column| cell(row, column)));
    let method = approach.map_or(String::new(), |approach| approach.to_string());
    Chart::new(
        format!("{method} {}, before annual terms", if is_rate { "rate in %" } else { "loss" }),
        Axis::named("Retention", retentions.iter().map(|retention| compact(*retention))),
        Axis::named("Limit", limits.iter().map(|limit| Format::Estimate.or_word(*limit, "unlimited"))),
    )
    .with("", ColourRole::Data, Mark::Blocks(cells.collect()))
}

fn grid_table(grid: &RateGrid, unit: GridUnit) -> Table {
    let rows = grid.limits.iter().zip(&grid.losses).map(|(limit, losses)| {
        std::iter::once(Format::Amount.or_word(*limit, "unlimited"))
            .chain(losses.iter().map(|loss| unit.format.of(loss / unit.size)))
            .collect::<Vec<Cell>>()
    });
    let headers = grid.retentions.iter().map(|retention| format!("xs {}", compact(*retention)));
    Table::new("By limit and retention", std::iter::once("Limit".into()).chain(headers), rows)
}
