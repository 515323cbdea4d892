//! The frontier line by line: contributions and ratios, and factors along it.

use super::scatter::headed;
use super::{capital_axis, line_names};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::frontier::{Frontier, LineShare, Pick, Point};
use crate::notation::{listed, percent};
use crate::study::steps::{self, Allocation};
use crate::study::{Analysis, Outcome, Step};

/// More lines than there are colours cannot be told apart.
const MOST_DRAWN: usize = 8;

pub fn contributions(analysis: &Analysis, pick: Pick) -> Outcome<Exhibit> {
    let inputs = || steps::allocation(analysis, pick);
    worded(analysis, Step::quick("Drawing the contributions"), inputs, |allocation| Ok(shares_of_lines(allocation)))
}

fn shares_of_lines(Allocation { frontier, book, shares }: &Allocation) -> Exhibit {
    let model = &frontier.model;
    let mut exhibit = headed(frontier, book);
    let point = &book.point;
    let shares: Vec<_> = line_names(model).zip(shares).collect();
    let costly: Vec<&str> =
        shares.iter().filter(|(_, share)| share.economic_ratio > 1.0).map(|(name, _)| *name).collect();
    exhibit.summary += &if costly.is_empty() {
        " Every line earns its cost of capital.".into()
    } else {
        format!(" Short of its cost of capital: {}.", listed(costly))
    };
    let mut chart = Chart::new(
        "Each line's share of return and of capital",
        Axis::new("Share", Format::Percent),
        Axis::named("", line_names(model).rev()),
    );

    for (position, name) in ["Return", "Capital, by Euler", "Capital, by covariance"].into_iter().enumerate() {
        let bars = shares.iter().rev().enumerate().filter_map(|(at, (line, share))| {
            let value = [share_of_return(share, point), Some(share.euler), Some(share.covariance)][position]?;
            let top = at as f64 + 0.39 - 0.26 * position as f64;
            Some(Block::new([0.0, value], [top - 0.24, top], format!("{line}. {name}: {}", percent(value))))
        });
        chart.add(name, ColourRole::Nth([2, 0, 4][position]), Mark::Blocks(bars.collect()));
    }
    exhibit.tables = vec![shares_table(&shares, point)];
    exhibit.charts = vec![chart];
    exhibit
}

fn shares_table(shares: &[(&str, &LineShare)], point: &Point) -> Table {
    let rows = shares.iter().zip(&point.factors).map(|((name, share), factor)| {
        let ratios = [
            share_of_return(share, point),
            Some(share.euler),
            Some(share.covariance),
            share.loss_ratio,
            Some(share.combined_ratio),
            Some(share.economic_ratio),
        ];
        [
            (*name).into(),
            Format::Decimals(2).of(*factor),
            Format::Rounded.of(share.premium),
            Format::Rounded.of(share.gain),
        ]
        .into_iter()
        .chain(ratios.map(|ratio| Format::Percent.of(ratio)))
        .collect::<Vec<_>>()
    });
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
    .trimmed()
}

/// Shares of a return near 0 or below it say nothing.
fn share_of_return(line: &LineShare, book: &Point) -> Option<f64> {
    (book.gain > 0.0).then(|| line.gain / book.gain)
}

/// `line` is drawn even in a book of many.
pub fn along(analysis: &Analysis, line: usize) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Following the lines"),
        || Ok((steps::frontier(analysis)?, line)),
        |(frontier, chosen)| factors_along(frontier, *chosen),
    )
}

fn factors_along(frontier: &Frontier, chosen: usize) -> Result<Exhibit> {
    let points = &frontier.points;
    let names = line_names(&frontier.model).collect::<Vec<_>>();
    let mut exhibit = Exhibit::default();
    let ends = [&points[0], &frontier.landmarks.best_ratio, &points[points.len() - 1]];
    for (label, point) in ["Least capital", "Capital at the best ratio", "Capital at most return"].into_iter().zip(ends)
    {
        exhibit.figure(
            label,
            Format::Estimate.of(point.capital),
            format!("return {}", Format::Estimate.text(point.gain)),
        );
    }
    let travel = |line: usize| {
        if line == chosen { f64::INFINITY } else { (ends[2].factors[line] - ends[0].factors[line]).abs() }
    };
    let mut drawn: Vec<usize> = (0..names.len()).collect();
    drawn.sort_by(|a, b| travel(*b).total_cmp(&travel(*a)));
    drawn.truncate(MOST_DRAWN);
    drawn.sort_unstable();
    let mut chart =
        Chart::new("Each line's factor along the frontier", capital_axis(), Axis::new("Factor", Format::Decimals(2)));
    for (position, line) in drawn.into_iter().enumerate() {
        chart.add(
            names[line],
            ColourRole::Nth(position),
            Mark::Line(points.iter().map(|point| [point.capital, point.factors[line]]).collect()),
        );
    }
    exhibit.summary = "The factors run from the safest book, at the left, to the most profitable.".to_owned()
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
}
