//! The price under other assumptions, and for other layers.

use super::Focus;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::compact;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Basis, ClaimTerms, Layer, Rules, Swing, UpdatedVariants, rate_grid, tornado};
use crate::progress::Progress;
use crate::study::{Analysis, Outcome, Shared, Step, optional, steps};

#[derive(PartialEq)]
struct Inputs {
    focus: Focus,
    variants: Option<Shared<UpdatedVariants>>,
    rules: Rules,
}

pub fn sensitivity(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || {
        let focus = Focus::of(analysis, layer, None)?;
        let variants =
            focus.layer().is_by_updating().then(|| optional(steps::updated_variants(analysis))).transpose()?;
        Ok(Inputs { focus, variants: variants.and_then(Result::ok), rules: analysis.study.pricing.rules })
    };
    analysis.step(Step::quick("Varying assumptions"), inputs, build)
}

fn build(inputs: &Inputs, progress: &Progress) -> Result<Exhibit> {
    let Inputs { focus, variants, rules } = inputs;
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

    let (map, grid) = heat_map(basis, rules, &focus.layer().cover.terms.per_claim, layer);
    exhibit.charts = vec![tornado_chart(&swings, centre), map];
    let rows = swings.iter().map(|swing| {
        [
            swing.name.into(),
            Format::Amount.of(swing.lowered),
            Format::Amount.of(swing.raised),
            Format::Percent.of((swing.raised - swing.lowered) / centre),
        ]
    });
    exhibit.tables = vec![Table::new("Technical premium", ["Assumption", "Lowered", "Raised", "Swing"], rows), grid];
    Ok(exhibit)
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

fn heat_map(basis: &Basis, rules: &Rules, terms: &ClaimTerms, layer: Layer) -> (Chart, Table) {
    let around = |centre: f64| {
        [0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0]
            .map(|factor| if factor == 1.0 { centre } else { round_significant(centre * factor, 2) })
    };
    let retentions = around(if layer.retention > 0.0 { layer.retention } else { layer.finite().limit / 4.0 });
    let mut limits = around(layer.finite().limit);
    if layer.is_unlimited() {
        limits[limits.len() - 1] = layer.limit;
    }
    let grid = rate_grid(basis, rules, terms, &retentions, &limits);
    let (format, unit) = basis.subject_premium.map_or((Format::Amount, 1.0), |premium| (Format::Percent, premium));
    let most =
        grid.iter().flatten().filter(|loss| loss.is_finite()).fold(f64::MIN_POSITIVE, |most, loss| most.max(*loss));
    let cells = (0..limits.len())
        .flat_map(|row| (0..retentions.len()).map(move |column| (row, column)))
        .filter(|(row, column)| grid[*row][*column].is_finite())
        .map(|(row, column)| {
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
        });
    let method = basis.leading(rules).map_or(String::new(), |leading| leading.approach.to_string());
    let title =
        format!("{method} {}, before annual terms", if format == Format::Percent { "rate in %" } else { "loss" });
    let chart = Chart::new(
        &title,
        Axis::named("Retention", retentions.map(compact)),
        Axis::named("Limit", limits.map(|limit| Format::Estimate.or_word(limit, "unlimited"))),
    )
    .with("", ColourRole::Data, Mark::Blocks(cells.collect()));
    let rows = limits.iter().zip(&grid).map(|(limit, losses)| {
        std::iter::once(Format::Amount.or_word(*limit, "unlimited"))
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
