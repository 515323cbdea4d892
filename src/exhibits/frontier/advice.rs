//! Which lines to grow or shrink: what holds up when the search is repeated.

use super::line_names;
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::frontier::{Advice, Lever, Model, POSITIONS, SEGMENTS, Spread, Stability, StabilitySettings, Variation};
use crate::notation::{counted, fixed, listed};
use crate::study::{Analysis, Outcome, Shared, Step, steps};

/// How one line's factor varies over the runs.
struct LineSpreads<'a> {
    name: &'a str,
    segments: &'a [Spread],
    positions: &'a [Spread],
}

fn spreads<'a>(model: &'a Model, stability: &'a Stability) -> Vec<LineSpreads<'a>> {
    let lines = line_names(model).zip(stability.segments.iter().zip(&stability.positions));
    lines.map(|(name, (segments, positions))| LineSpreads { name, segments, positions }).collect()
}

impl LineSpreads<'_> {
    /// Each position's share of the way from least to greatest return, with the spread there.
    fn along(&self) -> impl Iterator<Item = (f64, &Spread)> {
        self.positions.iter().enumerate().map(|(at, spread)| (at as f64 / (POSITIONS - 1) as f64, spread))
    }
}

#[derive(PartialEq)]
struct Inputs {
    stability: Shared<Stability>,
    model: Shared<Model>,
    settings: StabilitySettings,
    line: usize,
}

pub fn advice(analysis: &Analysis, line: usize) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            stability: steps::frontier_stability(analysis)?,
            model: steps::book_model(analysis)?,
            settings: analysis.study.frontier.stability,
            line,
        })
    };
    worded(analysis, Step::quick("Advising"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { stability, model, settings, line } = inputs;
    let lines = spreads(model, stability);
    let reseeded = stability.reseeded.as_ref().map(|stability| spreads(model, stability));
    let mut exhibit = Exhibit::default();
    let advised = |advice: Advice| {
        lines.iter().filter(|line| line.segments[0].advice == advice).map(|line| line.name).collect::<Vec<_>>()
    };
    for &advice in Advice::ALL {
        exhibit.figure(advice.to_string(), counted(advised(advice).len(), "line"), listed(advised(advice)));
    }
    exhibit.summary = format!(
        "What holds over the whole frontier in {} {}. A line is grown or shrunk if its mean factor is more than 5% from today.",
        counted(settings.runs, "run"),
        if settings.variation == Variation::Seeds { "with new seeds" } else { "on perturbed data" }
    );
    exhibit.summary += match model.settings.limits.lever {
        Lever::Volume => "",
        Lever::QuotaShare => " Here the factor is the share that is retained.",
        Lever::Reinsurance => " Here the factor is of its reinsurance.",
    };
    exhibit.note(stability.notes.iter().chain(&model.notes));
    let line = line % lines.len();
    exhibit.charts = vec![advice_grid(&lines), path_chart(&lines[line], reseeded.as_ref().map(|lines| &lines[line]))];
    exhibit.tables.extend(reseeded.map(|reseeded| side_by_side(&lines, &reseeded)));
    exhibit.tables.extend([advice_table(&lines), positions_table(&lines)]);
    Ok(exhibit)
}

fn advice_grid(lines: &[LineSpreads]) -> Chart {
    let mut grid = Chart::new(
        "Advice by segment",
        Axis::named("", ["Whole", "Low", "Middle", "High", "Best ratio"]),
        Axis::named("", lines.iter().rev().map(|line| line.name)),
    );
    let around = |at: usize| [at as f64 - 0.5, at as f64 + 0.5];
    for (advice, colour) in [
        (Advice::Grow, ColourRole::Good),
        (Advice::Hold, ColourRole::Shade(70)),
        (Advice::Shrink, ColourRole::Bad),
        (Advice::Unclear, ColourRole::Shade(0)),
    ] {
        let mut cells = Vec::new();
        for (row, line) in lines.iter().rev().enumerate() {
            for (column, spread) in line.segments.iter().enumerate().filter(|(_, spread)| spread.advice == advice) {
                let readout = format!(
                    "{}: {advice}. Factor {} to {}",
                    line.name,
                    fixed(spread.range.low, 2),
                    fixed(spread.range.high, 2)
                );
                cells
                    .push(Block { caption: fixed(spread.mean, 2), ..Block::new(around(column), around(row), readout) });
            }
        }
        grid.add(advice.to_string(), colour, Mark::Blocks(cells));
    }
    grid
}

fn path_chart(line: &LineSpreads, reseeded: Option<&LineSpreads>) -> Chart {
    let mut chart = Chart::new(
        format!("{}: mean, 10% and 90% quantiles", line.name),
        Axis::new("From least to greatest return", Format::Percent),
        Axis::new("Factor", Format::Decimals(2)),
    );
    for (position, (line, variation)) in
        [line].into_iter().chain(reseeded).zip([Variation::Data, Variation::Seeds]).enumerate()
    {
        let band = line.along().map(|(share, spread)| [share, spread.range.low, spread.range.high]);
        let means = line.along().map(|(share, spread)| [share, spread.mean]);
        chart.add("", ColourRole::Nth(position), Mark::Band(band.collect()));
        chart.add(
            if reseeded.is_some() { variation.label() } else { "" },
            ColourRole::Nth(position),
            Mark::Line(means.collect()),
        );
    }
    chart.with("", ColourRole::Faint, Mark::Horizontal(1.0))
}

/// Compares the two kinds of run over the whole frontier.
fn side_by_side(perturbed: &[LineSpreads], reseeded: &[LineSpreads]) -> Table {
    let cells = |line: &LineSpreads| {
        let Spread { advice, mean, range, .. } = line.segments[0];
        [
            advice.to_string().into(),
            Format::Decimals(2).of(mean),
            format!("{} to {}", fixed(range.low, 2), fixed(range.high, 2)).into(),
        ]
    };
    let rows = perturbed
        .iter()
        .zip(reseeded)
        .map(|(first, second)| [&[Cell::from(first.name)][..], &cells(first), &cells(second)].concat());
    Table::new(
        "Side by side",
        ["Line", "Perturbed data", "Mean", "10% to 90%", "New seeds", "Mean, by seed", "10% to 90%, by seed"],
        rows,
    )
}

fn advice_table(lines: &[LineSpreads]) -> Table {
    let row = |line: &LineSpreads| {
        let advice = line.segments.iter().map(|spread| spread.advice.to_string().into());
        [Cell::from(line.name)].into_iter().chain(advice).collect::<Vec<_>>()
    };
    Table::new("Advice", ["Line"].into_iter().chain(SEGMENTS), lines.iter().map(row))
}

fn positions_table(lines: &[LineSpreads]) -> Table {
    let rows = lines.iter().flat_map(|line| {
        line.along().map(|(share, spread)| {
            let numbers = [spread.mean, spread.range.low, spread.range.high].map(|value| Format::Decimals(3).of(value));
            [&[Cell::from(line.name), Format::Percent.of(share)][..], &numbers, &[Format::PValue.of(spread.p_value)]]
                .concat()
        })
    });
    Table::new("By position", ["Line", "Position", "Mean factor", "10% quantile", "90% quantile", "p-value"], rows)
}
