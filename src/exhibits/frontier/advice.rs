//! Which lines to grow or shrink: what holds up when the search is repeated.

use super::line_names;
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::frontier::{Advice, Model, POSITIONS, SEGMENTS, Spread, Stability, StabilitySettings, Variation};
use crate::notation::{counted, fixed, listed};
use crate::study::{Analysis, Outcome, Shared, Step};

/// How one line's factor varies over the runs.
struct LineSpreads<'a> {
    name: &'a str,
    segments: &'a [Spread],
    positions: &'a [Spread],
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
            stability: analysis.stability()?,
            model: analysis.book_model()?,
            settings: analysis.study.frontier.stability,
            line,
        })
    };
    analysis.step(Step::ShowAdvice, inputs, |inputs, _| build(inputs))
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { stability, model, settings, line } = inputs;
    let lines = line_names(model)
        .zip(stability.segments.iter().zip(&stability.positions))
        .map(|(name, (segments, positions))| LineSpreads { name, segments, positions })
        .collect::<Vec<_>>();
    let mut exhibit = Exhibit::default();
    let advised = |advice: Advice| {
        lines.iter().filter(|line| line.segments[0].advice == advice).map(|line| line.name).collect::<Vec<_>>()
    };
    for &advice in Advice::ALL {
        exhibit.figure(advice.to_string(), counted(advised(advice).len(), "line"), listed(advised(advice)));
    }
    exhibit.summary = format!(
        "What holds over the whole frontier in {} {}. A line is grown or shrunk if most of its factors say so, \
             and at most one in ten says the opposite.",
        counted(settings.runs, "run"),
        if settings.variation == Variation::Data { "on perturbed data" } else { "with new seeds" }
    );
    exhibit.note(stability.notes.iter().chain(&model.notes));
    exhibit.charts = vec![advice_grid(&lines), path_chart(&lines[line % lines.len()])];
    exhibit.tables = vec![advice_table(&lines), positions_table(&lines)];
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
        (Advice::Grow, ColourRole::Up),
        (Advice::Hold, ColourRole::Nth(2)),
        (Advice::Shrink, ColourRole::Down),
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

fn path_chart(line: &LineSpreads) -> Chart {
    let band = line.along().map(|(share, spread)| [share, spread.range.low, spread.range.high]);
    let means = line.along().map(|(share, spread)| [share, spread.mean]);
    Chart::new(
        format!("{}: mean, 10% and 90% quantiles", line.name),
        Axis::new("From least to greatest return", Format::Percent),
        Axis::new("Factor", Format::Decimals(2)),
    )
    .with("", ColourRole::Nth(0), Mark::Band(band.collect()))
    .with("", ColourRole::Nth(0), Mark::Line(means.collect()))
    .with("", ColourRole::Faint, Mark::Horizontal(1.0))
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
            let numbers = [spread.mean, spread.range.low, spread.range.high, spread.p_value]
                .map(|value| Format::Decimals(3).of(value));
            [&[Cell::from(line.name), Format::Percent.of(share)][..], &numbers].concat()
        })
    });
    Table::new("By position", ["Line", "Position", "Mean factor", "10% quantile", "90% quantile", "p-value"], rows)
}
