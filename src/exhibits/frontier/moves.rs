//! How much of the gain a few moves give.

use super::{capital_axis, line_names};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::frontier::{FewMoves, Model, Point};
use crate::notation::{counted, fixed, listed, percent};
use crate::study::{Analysis, Outcome, Step, steps};

/// The share of the whole saving that counts as most of it.
const MOST: f64 = 0.8;

pub fn few_moves(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the frontiers"),
        || Ok((steps::few_moves(analysis)?, steps::book_model(analysis)?)),
        |(all, model)| build(all, model),
    )
}

fn build(all: &[FewMoves], model: &Model) -> Result<Exhibit> {
    let today = model.point(&model.today());
    let saving = |each: &FewMoves| each.landmarks.same_return.as_ref().map(|book| 1.0 - book.capital / today.capital);
    let whole = all.last().and_then(saving).filter(|saving| *saving > 5e-4);
    let enough = whole.and_then(|whole| all.iter().find(|each| saving(each).is_some_and(|own| own >= MOST * whole)));
    let mut exhibit = Exhibit::default();
    exhibit.figure("Capital saved", Format::Percent.of(whole), "with every line free");
    exhibit.figure(
        "Most of it",
        enough.map(|each| counted(each.most_moved, "line")),
        enough.and_then(saving).map(|saved| format!("saving {}", percent(saved))).unwrap_or_default(),
    );
    exhibit.summary = match enough {
        Some(each) => format!(
            "At today's return, moving {} saves at least {} of what moving all of them would.",
            counted(each.most_moved, "line"),
            Format::Percent.short(MOST)
        ),
        None => "No book earns today's return with less capital.".into(),
    };
    exhibit.note(&model.notes);
    let bars = all.iter().enumerate().filter_map(|(position, each)| {
        let saved = saving(each)?;
        Some(Block { caption: percent(saved), ..Block::column(position as f64, 0.0, saved, percent(saved)) })
    });
    let savings = Chart::new(
        "Capital saved at today's return",
        Axis::named("Most lines moved", all.iter().map(|each| each.most_moved)),
        Axis::new("Saved", Format::Percent),
    );
    exhibit.charts = vec![frontiers(all, &today), savings.with("", ColourRole::Nth(0), Mark::Blocks(bars.collect()))];
    let row = |each: &FewMoves| {
        let same_return = each.landmarks.same_return.as_ref();
        [
            each.most_moved.into(),
            Format::Rounded.of(same_return.map(|book| book.capital)),
            Format::Percent.of(saving(each)),
            Format::Rounded.of(each.landmarks.same_capital.as_ref().map(|book| book.gain)),
            same_return.map(|book| moves(model, book)).into(),
        ]
    };
    let headers =
        ["Most lines moved", "Capital, same return", "Saved", "Return, same capital", "Factors for the same return"];
    exhibit.tables = vec![Table::new("By lines moved", headers, all.iter().map(row))];
    Ok(exhibit)
}

fn frontiers(all: &[FewMoves], today: &Point) -> Chart {
    let position = |book: &Point| [book.capital, book.gain];
    let mut chart =
        Chart::new("A frontier for each number of lines", capital_axis(), Axis::new("Return", Format::Amount));
    for (place, each) in all.iter().enumerate() {
        // With every line free, it has the colour of the whole frontier.
        let colour = ColourRole::Nth(all.len() - 1 - place);
        chart.add(each.most_moved.to_string(), colour, Mark::Line(each.points.iter().map(position).collect()));
    }
    chart.with("Today", ColourRole::Data, Mark::Points(vec![position(today)]))
}

fn moves(model: &Model, book: &Point) -> String {
    let moved = line_names(model).zip(&book.factors).filter(|(_, factor)| **factor != 1.0);
    listed(moved.map(|(name, factor)| format!("{name} {}", fixed(*factor, 2))))
}
