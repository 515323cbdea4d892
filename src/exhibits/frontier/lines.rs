//! The frontier line by line: contributions and ratios, factors along it, and what holds up.

use super::scatter::Focus;
use super::{Pick, capital_axis, line_names};
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::frontier::{Advice, POSITIONS, SEGMENTS, Variation, allocate};
use crate::notation::{counted, fixed, listed, percent};
use crate::study::{Analysis, Outcome, Step};

/// More lines than there are colours cannot be told apart.
const MOST_DRAWN: usize = 8;

pub fn contributions(analysis: &Analysis, pick: Pick) -> Outcome<Exhibit> {
    analysis.step(
        Step::ShowContributions,
        || Focus::of(analysis, pick),
        |focus, _| {
            let model = &focus.frontier.model;
            let shown = focus.point();
            let mut exhibit = focus.headed(&shown);
            let point = &shown.1;
            let shares: Vec<_> = line_names(model).zip(allocate(model, point)).collect();
            let costly: Vec<&str> =
                shares.iter().filter(|(_, share)| share.economic_ratio > 1.0).map(|(name, _)| *name).collect();
            exhibit.summary += &if costly.is_empty() {
                " Every line earns its cost of capital.".into()
            } else {
                format!(" Short of its cost of capital: {}.", listed(costly))
            };
            let mut chart = Chart::new(
                "Each line's share of return and of capital",
                Axis::named("Line", line_names(model)),
                Axis::new("Share", Format::Percent),
            );
            // Shares of a return near 0 or below it say nothing.
            let of_return = |gain: f64| (point.gain > 0.0).then(|| gain / point.gain);
            for (position, name) in ["Return", "Capital, by Euler", "Capital, by covariance"].into_iter().enumerate() {
                let bars = shares.iter().enumerate().filter_map(|(at, (line, share))| {
                    let value = [of_return(share.gain), Some(share.euler), Some(share.covariance)][position]?;
                    let left = at as f64 - 0.39 + 0.26 * position as f64;
                    Some(Block::new([left, left + 0.24], [0.0, value], format!("{line}. {name}: {}", percent(value))))
                });
                chart.add(name, ColourRole::Nth([2, 0, 4][position]), Mark::Blocks(bars.collect()));
            }
            let rows = shares.iter().zip(&point.factors).map(|((name, share), factor)| {
                let ratios = [
                    of_return(share.gain),
                    Some(share.euler),
                    Some(share.covariance),
                    share.loss_ratio,
                    Some(share.combined_ratio),
                    Some(share.economic_ratio),
                ];
                [
                    (*name).into(),
                    Format::Decimals(2).of(*factor),
                    Format::Amount.of(share.premium),
                    Format::Amount.of(share.gain),
                ]
                .into_iter()
                .chain(ratios.map(|ratio| Format::Percent.of(ratio)))
                .collect::<Vec<_>>()
            });
            exhibit.tables = vec![
                Table::new(
                    "Lines",
                    [
                        "Line",
                        "Factor",
                        "Premium",
                        "Return",
                        "Of return",
                        "Euler",
                        "Covariance",
                        "Loss ratio",
                        "Combined ratio",
                        "Economic ratio",
                    ],
                    rows,
                )
                .trimmed(),
            ];
            exhibit.charts = vec![chart];
            Ok(exhibit)
        },
    )
}

/// `line` is drawn even in a book of many.
pub fn along(analysis: &Analysis, line: usize) -> Outcome<Exhibit> {
    analysis.step(
        Step::ShowLinesAlong,
        || Ok((analysis.frontier()?, line)),
        |(frontier, chosen), _| {
            let points = &frontier.points;
            let names = line_names(&frontier.model).collect::<Vec<_>>();
            let mut exhibit = Exhibit::default();
            let ends = [&points[0], frontier.best_ratio(), &points[points.len() - 1]];
            for (label, point) in
                ["Least capital", "Capital at the best ratio", "Capital at most return"].into_iter().zip(ends)
            {
                exhibit.figure(
                    label,
                    Format::Amount.of(point.capital),
                    format!("return {}", Format::Amount.text(point.gain)),
                );
            }
            let travel = |line: usize| {
                if line == *chosen { f64::INFINITY } else { (ends[2].factors[line] - ends[0].factors[line]).abs() }
            };
            let mut drawn: Vec<usize> = (0..names.len()).collect();
            drawn.sort_by(|a, b| travel(*b).total_cmp(&travel(*a)));
            drawn.truncate(MOST_DRAWN);
            drawn.sort_unstable();
            let mut chart = Chart::new(
                "Each line's factor along the frontier",
                capital_axis(),
                Axis::new("Factor", Format::Decimals(2)),
            );
            for (position, line) in drawn.into_iter().enumerate() {
                chart.add(
                    names[line],
                    ColourRole::Nth(position),
                    Mark::Line(points.iter().map(|point| [point.capital, point.factors[line]]).collect()),
                );
            }
            exhibit.summary = "From the safest book at the left to the most profitable at the right.".to_owned()
                + if names.len() > MOST_DRAWN { " Drawn are the line in view and those that move most." } else { "" };
            exhibit.note(&frontier.notes);
            exhibit.charts = vec![chart.with("", ColourRole::Faint, Mark::Horizontal(1.0))];
            let rows = names.iter().enumerate().map(|(line, name)| {
                [Cell::from(*name)]
                    .into_iter()
                    .chain(ends.map(|point| Format::Decimals(3).of(point.factors[line])))
                    .collect::<Vec<_>>()
            });
            exhibit.tables =
                vec![Table::new("Factors", ["Line", "At least capital", "At the best ratio", "At most return"], rows)];
            Ok(exhibit)
        },
    )
}

pub fn advice(analysis: &Analysis, line: usize) -> Outcome<Exhibit> {
    let inputs = || Ok((analysis.stability()?, analysis.book_model()?, analysis.study.frontier.stability, line));
    analysis.step(Step::ShowAdvice, inputs, |(stability, model, settings, line), _| {
        let lines = line_names(model).zip(stability.segments.iter().zip(&stability.positions)).collect::<Vec<_>>();
        let mut exhibit = Exhibit::default();
        let advised = |advice: Advice| {
            lines
                .iter()
                .filter(|(_, (segments, _))| segments[0].advice == advice)
                .map(|(name, _)| *name)
                .collect::<Vec<_>>()
        };
        for &advice in <Advice as crate::choice::Choice>::ALL {
            exhibit.figure(advice.to_string(), counted(advised(advice).len(), "line"), listed(advised(advice)));
        }
        exhibit.summary = format!(
            "What holds over the whole frontier in {} {}. A line is grown or shrunk if most of its factors say so, \
             and at most one in ten says the opposite.",
            counted(settings.runs, "run"),
            if settings.variation == Variation::Data { "on perturbed data" } else { "with new seeds" }
        );
        exhibit.note(stability.notes.iter().chain(&model.notes));
        let mut grid = Chart::new(
            "Advice by segment",
            Axis::named("", ["Whole", "Low", "Middle", "High", "Best ratio"]),
            Axis::named("", lines.iter().rev().map(|(name, _)| name)),
        );
        for (advice, colour) in [
            (Advice::Grow, ColourRole::Up),
            (Advice::Hold, ColourRole::Nth(2)),
            (Advice::Shrink, ColourRole::Down),
            (Advice::Unclear, ColourRole::Shade(0)),
        ] {
            let cells = lines.iter().rev().zip(0..).flat_map(|((name, (segments, _)), row)| {
                segments.iter().zip(0..).filter(|(spread, _)| spread.advice == advice).map(move |(spread, column)| {
                    let around = |at: u16| [f64::from(at) - 0.5, f64::from(at) + 0.5];
                    Block {
                        caption: fixed(spread.mean, 2),
                        ..Block::new(
                            around(column),
                            around(row),
                            format!(
                                "{name}: {advice}. Factor {} to {}",
                                fixed(spread.range[0], 2),
                                fixed(spread.range[1], 2)
                            ),
                        )
                    }
                })
            });
            grid.add(advice.to_string(), colour, Mark::Blocks(cells.collect()));
        }
        let share = |position: usize| position as f64 / (POSITIONS - 1) as f64;
        let (name, (_, positions)) = lines[*line % lines.len()];
        let path = Chart::new(
            format!("{name}: mean, 10% and 90% quantiles"),
            Axis::new("From least to greatest return", Format::Percent),
            Axis::new("Factor", Format::Decimals(2)),
        )
        .with(
            "",
            ColourRole::Nth(0),
            Mark::Band(
                positions
                    .iter()
                    .enumerate()
                    .map(|(at, spread)| [share(at), spread.range[0], spread.range[1]])
                    .collect(),
            ),
        )
        .with(
            "",
            ColourRole::Nth(0),
            Mark::Line(positions.iter().enumerate().map(|(at, spread)| [share(at), spread.mean]).collect()),
        )
        .with("", ColourRole::Faint, Mark::Horizontal(1.0));
        let by_position = lines.iter().flat_map(|(name, (_, positions))| {
            positions.iter().enumerate().map(|(at, spread)| {
                [Cell::from(*name), Format::Percent.of(share(at))]
                    .into_iter()
                    .chain(
                        [spread.mean, spread.range[0], spread.range[1], spread.p_value]
                            .map(|value| Format::Decimals(3).of(value)),
                    )
                    .collect::<Vec<_>>()
            })
        });
        exhibit.tables = vec![
            Table::new(
                "Advice",
                ["Line"].into_iter().chain(SEGMENTS),
                lines.iter().map(|(name, (segments, _))| {
                    [Cell::from(*name)]
                        .into_iter()
                        .chain(segments.map(|spread| spread.advice.to_string().into()))
                        .collect::<Vec<_>>()
                }),
            ),
            Table::new(
                "By position",
                ["Line", "Position", "Mean factor", "10% quantile", "90% quantile", "p-value"],
                by_position,
            ),
        ];
        exhibit.charts = vec![grid, path];
        Ok(exhibit)
    })
}
