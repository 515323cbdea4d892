//! How the factors go together.

use crate::error::{Result, ensure};
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{counted, fixed};
use crate::study::steps::{self, FactorAssociation};
use crate::study::{Analysis, Outcome, Step};
use crate::tariff::Association;

/// Above this Cramér's V, two factors say much the same.
const STRONG: f64 = 0.5;

pub fn association(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the association"),
        || steps::factor_association(analysis),
        |found| build(found),
    )
}

fn build(FactorAssociation { factors, found }: &FactorAssociation) -> Result<Exhibit> {
    let names: Vec<&str> = found.factors.iter().map(|factor| factors.all[*factor].name.as_str()).collect();
    ensure!(!names.is_empty(), "No factor is in use. Tick some at the left.");
    let mut exhibit = Exhibit::default();

    exhibit.figure("Factors in use", names.len(), counted(found.numeric.len(), "number"));
    if let Some((a, b)) =
        pairs(names.len()).max_by(|x, y| found.cramers_v[x.0][x.1].total_cmp(&found.cramers_v[y.0][y.1]))
    {
        exhibit.figure(
            "Cramér's V, strongest",
            Format::Decimals(2).of(found.cramers_v[a][b]),
            format!("{} and {}", names[b], names[a]),
        );
    }
    exhibit.summary = "Cramér's V runs from 0 for unrelated factors to 1 for one that repeats the other. The \
                               correlation ratio says how much of the claims a factor explains alone."
        .into();
    exhibit.note(pairs(names.len()).filter(|(a, b)| found.cramers_v[*a][*b] > STRONG).map(|(a, b)| {
        format!("{} and {} say much the same, so their relativities will be unsteady.", names[b], names[a])
    }));
    exhibit.charts = association_charts(found, &names);
    exhibit.tables = vec![association_table(found, &names)];
    Ok(exhibit)
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

fn association_charts(found: &Association, names: &[&str]) -> Vec<Chart> {
    let last = names.len() - 1;
    let around = |at: usize| [at as f64 - 0.5, at as f64 + 0.5];
    let cells = pairs(names.len()).flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| {
        let value = found.cramers_v[a][b];
        Block {
            colour: Some(ColourRole::Shade((255.0 * value) as u8)),
            caption: fixed(value, 2),
            ..Block::new(around(a), around(last - b), format!("{} and {}: {}", names[a], names[b], fixed(value, 3)))
        }
    });
    let bars = found.correlation_ratios.iter().enumerate().map(|(position, ratio)| {
        Block::row((last - position) as f64, 0.0, *ratio, format!("{}: {}", names[position], fixed(*ratio, 3)))
    });
    vec![
        Chart::new(
            "Cramér's V",
            Axis::named("", 1..=names.len()),
            Axis::named("", names.iter().enumerate().rev().map(|(position, name)| format!("{name}  {}", position + 1))),
        )
        .with("", ColourRole::Nth(0), Mark::Blocks(cells.collect())),
        Chart::new(
            "With the claims",
            Axis::new("Correlation ratio", Format::Decimals(3)),
            Axis::named("", names.iter().rev()),
        )
        .with("", ColourRole::Nth(0), Mark::Blocks(bars.collect())),
    ]
}

fn association_table(found: &Association, names: &[&str]) -> Table {
    let row = |(position, name): (usize, &&str)| {
        let values = [&found.correlation_ratios[position]].into_iter().chain(&found.cramers_v[position]);
        [Cell::from(*name)].into_iter().chain(values.map(|value| Format::Decimals(3).of(*value))).collect::<Vec<_>>()
    };
    Table::new("Association", ["Factor", "Correlation ratio"].iter().chain(names), names.iter().enumerate().map(row))
}
