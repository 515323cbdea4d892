//! Return against capital, and the factors of one book.

use super::{capital_axis, line_names};
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::frontier::{Frontier, Lever, Pick, PickedBook, Point, Saving};
use crate::notation::{compact, fixed, percent, rough_percent};
use crate::note::{Setting, cured};
use crate::numerics::Xy;
use crate::study::steps::{self, OwnBook};
use crate::study::{Analysis, Outcome, Step};

/// An exhibit that is headed by the figures of the book in view.
pub(super) fn headed(frontier: &Frontier, PickedBook { pick, point, warning }: &PickedBook) -> Exhibit {
    let name = pick.label();
    let today = &frontier.current;
    let mut exhibit = Exhibit::default();
    let against = |now: f64, before: f64| {
        format!("today {}", Format::Estimate.text(before))
            + &if before > 0.0 && (now / before - 1.0).abs() > 5e-4 {
                format!(", {}", signed(now / before - 1.0))
            } else {
                String::new()
            }
    };
    exhibit.figure("Return", Format::Estimate.of(point.gain), against(point.gain, today.gain));
    exhibit.figure("Capital", Format::Estimate.of(point.capital), against(point.capital, today.capital));
    exhibit.figure(
        "Return on capital",
        Format::Percent.of(point.ratio()),
        format!("today {}", Format::Percent.of(today.ratio())),
    );
    let label = if frontier.model.settings.has_net_floor() { "Net premium" } else { "Premium" };
    exhibit.figure(label, Format::Percent.of(frontier.model.premium_share(&point.factors)), "of today's");
    exhibit.summary =
        format!("{name}: a return of {} on a capital of {}.", compact(point.gain), compact(point.capital));
    exhibit.note(warning.iter().copied());
    exhibit.note(cured(&frontier.notes, Setting::CAPITAL));
    exhibit
}

fn signed(share: f64) -> String {
    format!("{}{}", if share > 0.0 { "+" } else { "" }, percent(share))
}

fn blank(title: &str, y: &str) -> Chart {
    Chart::new(title, capital_axis(), Axis::new(y, Format::Amount))
}

/// A search that is still running.
pub fn so_far(points: Vec<Xy>) -> Exhibit {
    let mut exhibit =
        Exhibit { summary: "Searching. The points are the candidates so far.".into(), ..Exhibit::default() };
    ["Return", "Capital"].into_iter().for_each(|label| exhibit.figure(label, Cell::Blank, ""));
    exhibit.charts.push(blank("Return against capital", "Return").with(
        "Candidates",
        ColourRole::Nth(0),
        Mark::Points(points),
    ));
    exhibit
}

/// `coloured` is the line by whose factor the books are coloured.
pub fn frontier(analysis: &Analysis, pick: Pick, coloured: Option<usize>) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::own_book(analysis)?, pick, coloured));
    worded(analysis, Step::quick("Drawing the frontier"), inputs, |(own, pick, coloured)| {
        Ok(build(own, *pick, *coloured))
    })
}

fn build(OwnBook { frontier, point: own }: &OwnBook, pick: Pick, coloured: Option<usize>) -> Exhibit {
    let shown = frontier.picked(pick, own);
    let mut exhibit = headed(frontier, &shown);
    let point = &shown.point;
    // The sentence must not follow the pointer, or the chart would move under it.
    let saved = frontier
        .landmarks
        .same_return
        .as_ref()
        .map(|point| 1.0 - point.capital / frontier.current.capital)
        .filter(|saved| *saved > 5e-4);
    exhibit.summary = saved.map_or("No book earns today's return with less capital.".into(), |saved| {
        format!("Today's return could be earned with {} less capital.", percent(saved))
    });
    exhibit.summary += &match frontier.saving {
        _ if frontier.exact => " The frontier is exact.".into(),
        Some(Saving { searched, other }) => format!(
            " A search on half of the scenarios saves {} of capital there, and {} on the other half.",
            percent(searched),
            percent(other)
        ),
        None => " The frontier is the best that the search found.".into(),
    };

    exhibit.charts = vec![scatter(frontier, own, point, coloured), changes(frontier, shown.pick.label(), point)];
    exhibit.tables = factor_tables(frontier, point);
    exhibit
}

fn scatter(frontier: &Frontier, own: &Point, point: &Point, coloured: Option<usize>) -> Chart {
    let position = |point: &Point| [point.capital, point.gain];
    let mut chart = blank("Return against capital", "Return");
    match coloured.filter(|line| *line < point.factors.len()) {
        Some(line) => add_coloured_books(&mut chart, frontier, line),
        None => {
            chart.add("Other books", ColourRole::Faint, Mark::Points(frontier.cloud.iter().map(position).collect()))
        }
    }
    chart.add("Frontier", ColourRole::Nth(0), Mark::Line(frontier.points.iter().map(position).collect()));
    chart.add("Today", ColourRole::Data, Mark::Points(vec![position(&frontier.current)]));
    chart.add("Best ratio", ColourRole::Nth(2), Mark::Points(vec![position(&frontier.landmarks.best_ratio)]));
    chart.add(
        "Your own",
        ColourRole::Own,
        Mark::Points(Vec::from_iter((own.factors != frontier.current.factors).then(|| position(own)))),
    );
    chart.add("In view", ColourRole::Recommended, Mark::Ring(position(point)));
    chart.spots =
        [&frontier.current, own].into_iter().chain(&frontier.points).chain(&frontier.cloud).map(position).collect();
    chart
}

/// Every book, shaded by the quarter of its range in which one line's factor lies.
fn add_coloured_books(chart: &mut Chart, frontier: &Frontier, line: usize) {
    /// The colours run from cold to warm.
    const COLOURS: [ColourRole; 4] = [ColourRole::Own, ColourRole::Down, ColourRole::Nth(1), ColourRole::Up];
    let books = || frontier.cloud.iter().chain(&frontier.points);
    let least = books().map(|book| book.factors[line]).fold(f64::INFINITY, f64::min);
    let width = (books().map(|book| book.factors[line]).fold(least, f64::max) - least) / COLOURS.len() as f64;
    chart.title = format!("By the factor of {}", frontier.model.book.lines[line].name);
    for (step, colour) in COLOURS.into_iter().enumerate() {
        let within =
            books().filter(|book| (((book.factors[line] - least) / width) as usize).min(COLOURS.len() - 1) == step);
        let [from, to] = [step, step + 1].map(|step| fixed(least + step as f64 * width, 2));
        chart.add(
            format!("{from} to {to}"),
            colour,
            Mark::Points(within.map(|book| [book.capital, book.gain]).collect()),
        );
    }
}

fn factor_tables(frontier: &Frontier, point: &Point) -> Vec<Table> {
    let lever = frontier.model.settings.limits.lever;
    let is_ceding = lever == Lever::QuotaShare;
    let scaled = if lever == Lever::Reinsurance { "Ceded premium" } else { "Premium" };
    let factors = line_names(&frontier.model).zip(frontier.model.scaled_premiums()).zip(&point.factors).map(
        |((name, premium), factor)| {
            [
                name.into(),
                Format::Decimals(3).of(*factor),
                Format::Percent.of(if is_ceding { 1.0 - factor } else { factor - 1.0 }),
                Format::Rounded.of(premium),
                Format::Rounded.of(premium * factor),
            ]
        },
    );
    let points = frontier.points.iter().map(|point| {
        [Format::Rounded.of(point.gain), Format::Rounded.of(point.capital), Format::Percent.of(point.ratio())]
            .into_iter()
            .chain(point.factors.iter().map(|factor| Format::Decimals(3).of(*factor)))
            .collect::<Vec<_>>()
    });
    vec![
        Table::new(
            "Factors",
            [
                "Line",
                "Factor",
                if is_ceding { "Ceded" } else { "Change" },
                &format!("{scaled} today"),
                &format!("{scaled} then"),
            ],
            factors,
        ),
        Table::new(
            "Frontier",
            ["Return", "Capital", "Return on capital"].into_iter().chain(line_names(&frontier.model)),
            points,
        ),
    ]
}

fn changes(frontier: &Frontier, name: &str, point: &Point) -> Chart {
    let bar = |((line, factor), position): ((&str, &f64), u32)| Block {
        colour: Some(if *factor > 1.0 { ColourRole::Good } else { ColourRole::Bad }),
        caption: if (factor - 1.0).abs() < 0.005 {
            String::new()
        } else {
            format!("{}{}", if *factor > 1.0 { "+" } else { "" }, rough_percent(factor - 1.0))
        },
        ..Block::row(f64::from(position), 0.0, factor - 1.0, format!("{line}: factor {}", fixed(*factor, 3)))
    };
    Chart::new(
        name,
        Axis::new("Change from today", Format::Percent),
        Axis::named("", line_names(&frontier.model).rev()),
    )
    .with(
        "",
        ColourRole::Nth(0),
        Mark::Blocks(line_names(&frontier.model).rev().zip(point.factors.iter().rev()).zip(0..).map(bar).collect()),
    )
    .with("", ColourRole::Faint, Mark::Vertical(0.0))
}
