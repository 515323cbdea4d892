//! Return against capital, and the factors of one book.

use super::{capital_axis, line_names};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::frontier::{Frontier, Lever, Point, Saving};
use crate::notation::{compact, fixed, percent, rough_percent};
use crate::numerics::Xy;
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable, steps};
use std::collections::BTreeMap;

/// The book in view.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Pick {
    #[default]
    SameReturn,
    SameCapital,
    BestRatio,
    Today,
    Own,
    /// By its position on the frontier and then in the cloud.
    Spot(usize),
}

impl Pick {
    pub const NAMED: [Self; 5] = [Self::SameReturn, Self::SameCapital, Self::BestRatio, Self::Today, Self::Own];
    pub fn label(self) -> &'static str {
        match self {
            Self::SameReturn => "Same return, least capital",
            Self::SameCapital => "Same capital, most return",
            Self::BestRatio => "Best ratio",
            Self::Today => "Today's book",
            Self::Own => "Your own factors",
            Self::Spot(_) => "Chosen book",
        }
    }

    /// Of a position among a chart's spots.
    pub fn of_spot(spot: usize) -> Self {
        spot.checked_sub(2).map_or([Self::Today, Self::Own][spot % 2], Self::Spot)
    }
}

pub(super) struct BookInView {
    name: &'static str,
    pub point: Point,
    warning: Option<&'static str>,
}

#[derive(PartialEq)]
pub(super) struct Focus {
    pub frontier: Shared<Frontier>,
    own: BTreeMap<String, f64>,
    pick: Pick,
}

impl Focus {
    pub fn of(analysis: &Analysis, pick: Pick) -> Result<Self, Unavailable> {
        Ok(Self { frontier: steps::frontier(analysis)?, own: analysis.study.frontier.own_factors.clone(), pick })
    }

    fn own(&self) -> Point {
        let model = &self.frontier.model;
        model.point(
            &line_names(model)
                .map(|name| self.own.get(name).map_or(1.0, |factor| factor.clamp(0.0, 10.0)))
                .collect::<Vec<_>>(),
        )
    }

    /// The book that was asked for, or the best ratio with the reason why.
    pub fn point(&self) -> BookInView {
        let frontier = &self.frontier;
        let found = match self.pick {
            Pick::SameReturn => {
                frontier.landmarks.same_return.clone().ok_or(Some("No book within the limits earns today's return."))
            }
            Pick::SameCapital => frontier
                .landmarks
                .same_capital
                .clone()
                .ok_or(Some("No book within the limits needs as little capital as today's.")),
            Pick::BestRatio => Err(None),
            Pick::Today => Ok(frontier.current.clone()),
            Pick::Own => Ok(self.own()),
            Pick::Spot(position) => frontier.points.iter().chain(&frontier.cloud).nth(position).cloned().ok_or(None),
        };
        match found {
            Ok(point) => {
                let warning = (self.pick == Pick::Own && !frontier.model.admits(&point.factors))
                    .then_some("Your own factors do not keep the limits.");
                BookInView { name: self.pick.label(), point, warning }
            }
            Err(reason) => BookInView {
                name: Pick::BestRatio.label(),
                point: frontier.landmarks.best_ratio.clone(),
                warning: reason,
            },
        }
    }

    /// Headed by the figures of the book in view.
    pub fn headed(&self, BookInView { name, point, warning }: &BookInView) -> Exhibit {
        let today = &self.frontier.current;
        let mut exhibit = Exhibit::default();
        let against = |now: f64, before: f64| {
            format!("today {}", Format::Amount.text(before))
                + &if before > 0.0 && (now / before - 1.0).abs() > 5e-4 {
                    format!(", {}", signed(now / before - 1.0))
                } else {
                    String::new()
                }
        };
        exhibit.figure("Return", Format::Amount.of(point.gain), against(point.gain, today.gain));
        exhibit.figure("Capital", Format::Amount.of(point.capital), against(point.capital, today.capital));
        exhibit.figure(
            "Return on capital",
            Format::Percent.of(point.ratio()),
            format!("today {}", Format::Percent.of(today.ratio())),
        );
        let label = if self.frontier.model.settings.has_net_floor() { "Net premium" } else { "Premium" };
        exhibit.figure(label, Format::Percent.of(self.frontier.model.premium_share(&point.factors)), "of today's");
        exhibit.summary =
            format!("{name}: a return of {} on a capital of {}.", compact(point.gain), compact(point.capital));
        exhibit.note(warning.iter().copied());
        exhibit.note(&self.frontier.notes);
        exhibit
    }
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
    analysis.step(
        Step::quick("Drawing the frontier"),
        || Ok((Focus::of(analysis, pick)?, coloured)),
        |(focus, coloured), _| build(focus, *coloured),
    )
}

fn build(focus: &Focus, coloured: Option<usize>) -> Result<Exhibit> {
    let frontier = &focus.frontier;
    let shown = focus.point();
    let own = focus.own();
    let mut exhibit = focus.headed(&shown);
    let BookInView { name, point, .. } = &shown;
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

    exhibit.charts = vec![scatter(frontier, &own, point, coloured), changes(frontier, name, point)];
    exhibit.tables = factor_tables(frontier, point);
    Ok(exhibit)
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
    /// From cold to warm.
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
                Format::Amount.of(premium),
                Format::Amount.of(premium * factor),
            ]
        },
    );
    let points = frontier.points.iter().map(|point| {
        [Format::Amount.of(point.gain), Format::Amount.of(point.capital), Format::Percent.of(point.ratio())]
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
        colour: Some(if *factor > 1.0 { ColourRole::Up } else { ColourRole::Down }),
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
