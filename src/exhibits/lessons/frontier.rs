//! The lesson on the efficient frontier.

use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark};
use crate::frontier::{Book, Correlation, Line, Model, ModelSettings, Point, Search, solve};
use crate::notation::{compact, trimmed};
use crate::numerics::Span;
use crate::numerics::random::Stream;
use crate::progress::Progress;
use std::sync::Arc;

pub const LESSON: Lesson = Lesson {
    key: "frontier",
    text: include_str!("../../../assets/lessons/frontier.txt"),
    dials: &[
        Dial::new("Factor of Motor", 1.0, [0.5, 1.5], Format::Number),
        Dial::new("Factor of Property", 1.0, [0.5, 1.5], Format::Number),
        Dial::new("Correlation", 0.3, [-0.5, 1.0], Format::Number),
    ],
    dragged: 0,
    picture,
    exercise,
};

fn two_lines(correlation: f64) -> Result<Model> {
    let lines = [("Motor", 3e6, 30e6), ("Property", 7e6, 40e6)].map(|(name, result, capital)| Line {
        premium: Some(100e6),
        result: Some(result),
        capital: Some(capital),
        ..Line::named(name)
    });
    let matrix = Correlation {
        names: lines.iter().map(|line| line.name.clone()).collect(),
        cells: vec![vec![1.0, correlation], vec![correlation, 1.0]],
    };
    let mut settings = ModelSettings::default();
    settings.limits.bounds = Span::new(0.5, 1.5);
    Model::new(Arc::new(Book::new(&lines, None, Some(&matrix), false)?), Arc::default(), settings)
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let frontier = solve(Arc::new(two_lines(dials[2])?), &Search::default(), &Progress::default())?;
    let own = frontier.model.point(&dials[..2]);
    let mut exhibit = Exhibit::default();
    exhibit.figure("Return", Format::Estimate.of(own.gain), "of your book");
    exhibit.figure(
        "Capital",
        Format::Estimate.of(own.capital),
        format!("{} if added up", compact(30e6 * dials[0] + 40e6 * dials[1])),
    );
    exhibit.figure(
        "Return on capital",
        Format::Percent.of(own.ratio()),
        format!("at best {}", Format::Percent.of(frontier.landmarks.best_ratio.clone().ratio())),
    );
    exhibit.summary = if frontier.model.admits(&own.factors) {
        "Move the factors until your book lies on the frontier."
    } else {
        "This book has less than 90% of today's premium."
    }
    .into();
    let positions = |points: &[Point]| points.iter().map(|point| [point.capital, point.gain]).collect();
    let chart =
        Chart::new("Return against capital", Axis::new("Capital", Format::Amount), Axis::new("Return", Format::Amount));
    exhibit.charts.push(
        chart
            .with("Other books", ColourRole::Faint, Mark::Points(positions(&frontier.cloud)))
            .with("Frontier", ColourRole::Nth(0), Mark::Line(positions(&frontier.points)))
            .with("Your book", ColourRole::Recommended, Mark::Ring([own.capital, own.gain])),
    );
    Ok(exhibit)
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (a, b, correlation) =
        (draw(random, 20.0, 40.0, 10.0), draw(random, 50.0, 70.0, 10.0), draw(random, 0.2, 0.6, 0.1));
    let square = |cross: f64| a * a + b * b + cross * a * b;
    let answer = 1e6 * square(2.0 * correlation).sqrt();
    Ok(Exercise {
        question: format!(
            "Two lines need capitals of {a}m and {b}m, and their correlation is {correlation}. What capital do they need together?"
        ),
        answer,
        format: Format::Estimate,
        mistakes: vec![
            mistake(1e6 * (a + b), "Capitals add up only where the correlation is 1."),
            mistake(1e6 * square(0.0).sqrt(), "You left out the correlation."),
            mistake(1e6 * square(correlation).sqrt(), "The term with the correlation counts twice."),
        ],
        hint: "Take the square root of a² + b² + 2ρab.",
        working: vec![
            format!(
                "In millions, {a}² + {b}² + 2 × {correlation} × {a} × {b} = {}.",
                trimmed(square(2.0 * correlation), 6)
            ),
            format!("Its square root gives {}.", compact(answer)),
        ],
    })
}
