//! Return against capital, and the factors of one book.

use super::{capital_axis, line_names};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::frontier::{Frontier, Lever, Point, Saving};
use crate::notation::{compact, fixed, percent, rough_percent};
use crate::numerics::Xy;
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable};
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
        Ok(Self { frontier: analysis.frontier()?, own: analysis.study.frontier.own_factors.clone(), pick })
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
                frontier.same_return().cloned().ok_or(Some("No book within the limits earns today's return."))
            }
            Pick::SameCapital => frontier
                .same_capital()
                .cloned()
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
            Err(reason) => {
                BookInView { name: Pick::BestRatio.label(), point: frontier.best_ratio().clone(), warning: reason }
            }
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
        exhibit.figure("Premium", Format::Percent.of(self.frontier.model.premium_share(&point.factors)), "of today's");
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

pub fn frontier(analysis: &Analysis, pick: Pick) -> Outcome<Exhibit> {
    analysis.step(Step::ShowFrontier, || Focus::of(analysis, pick), |focus, _| build(focus))
}

fn build(focus: &Focus) -> Result<Exhibit> {
    let frontier = &focus.frontier;
    let shown = focus.point();
    let own = focus.own();
    let mut exhibit = focus.headed(&shown);
    let BookInView { name, point, .. } = &shown;
    // The sentence must not follow the pointer, or the chart would move under it.
    let saved = frontier
        .same_return()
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

    exhibit.charts = vec![scatter(frontier, &own, point), changes(frontier, name, point)];
    exhibit.tables = factor_tables(frontier, point);
    Ok(exhibit)
}

fn scatter(frontier: &Frontier, own: &Point, point: &Point) -> Chart {
    let position = |point: &Point| [point.capital, point.gain];
    let mut chart = blank("Return against capital", "Return");
    chart.add("Other books", ColourRole::Faint, Mark::Points(frontier.cloud.iter().map(position).collect()));
    chart.add("Frontier", ColourRole::Nth(0), Mark::Line(frontier.points.iter().map(position).collect()));
    chart.add("Today", ColourRole::Data, Mark::Points(vec![position(&frontier.current)]));
    chart.add("Best ratio", ColourRole::Nth(2), Mark::Points(vec![position(frontier.best_ratio())]));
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

fn factor_tables(frontier: &Frontier, point: &Point) -> Vec<Table> {
    let is_ceding = frontier.model.settings.limits.lever == Lever::QuotaShare;
    let factors = frontier.model.book.lines.iter().zip(&point.factors).map(|(line, factor)| {
        [
            line.name.as_str().into(),
            Format::Decimals(3).of(*factor),
            Format::Percent.of(if is_ceding { 1.0 - factor } else { factor - 1.0 }),
            Format::Amount.of(line.premium),
            Format::Amount.of(line.premium.map(|premium| premium * factor)),
        ]
    });
    let points = frontier.points.iter().map(|point| {
        [Format::Amount.of(point.gain), Format::Amount.of(point.capital), Format::Percent.of(point.ratio())]
            .into_iter()
            .chain(point.factors.iter().map(|factor| Format::Decimals(3).of(*factor)))
            .collect::<Vec<_>>()
    });
    vec![
        Table::new(
            "Factors",
            ["Line", "Factor", if is_ceding { "Ceded" } else { "Change" }, "Premium today", "Premium then"],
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
