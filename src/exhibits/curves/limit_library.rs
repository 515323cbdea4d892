//! Increased-limit curves side by side, and as tables of factors.

use super::library::tabulated;
use crate::curves::{CurveSpec, LimitLaw, USUAL_BASE};
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Table, worded};
use crate::notation::{compact, percent};
use crate::numerics::elementary::{geometrically, round_significant};
use crate::records::Business;
use crate::study::steps::TodaysMoney;
use crate::study::{Analysis, Outcome, SavedCurve, Step, Unavailable, steps};

pub(super) const FACTOR: Format = Format::Decimals(3);

/// Round limits about a base, for a table.
pub fn round_limits(base: f64) -> [f64; 7] {
    [0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 25.0].map(|times| times * base)
}

pub(super) fn factor_chart(title: &str, base: f64) -> Chart {
    Chart::new(
        title,
        Axis::log("Limit", Format::Amount),
        Axis::new(format!("Factor over a limit of {}", compact(base)), Format::Number),
    )
}

/// `None` beyond the end of a table.
pub(super) fn factor(law: &LimitLaw, least: f64, base: f64, limit: f64) -> Option<f64> {
    (limit.max(base) <= law.reach()).then(|| law.factor(least, base, limit))
}

pub fn factors_table(law: &LimitLaw, base: f64, limits: &[f64]) -> Table {
    let row = |limit: &f64| [Format::Amount.of(*limit), FACTOR.of(factor(law, 0.0, base, *limit))];
    Table::new("Factors", ["Limit", "Factor"], limits.iter().map(row))
}

/// A curve of either kind as a table that can be read back. One in money keeps its currency, and loses its year.
pub fn saved_as_table(spec: &CurveSpec) -> Result<Table> {
    let CurveSpec::InMoney(curve) = spec else { return Ok(tabulated(&*spec.build()?)) };
    let limits: Vec<f64> = match &curve.law {
        LimitLaw::Table { points } => points.iter().map(|[limit, _]| *limit).collect(),
        _ => geometrically(1e3, 1e9, 61).map(|limit| round_significant(limit, 2)).collect(),
    };
    let base = USUAL_BASE.min(curve.law.reach());
    let currency = if curve.currency.is_empty() { Cell::Blank } else { curve.currency.as_str().into() };
    let row =
        |limit: &f64| [Format::Amount.of(*limit), FACTOR.of(curve.law.factor(0.0, base, *limit)), currency.clone()];
    Ok(Table::new("Factors", ["Limit", "Factor", "Currency"], limits.iter().map(row)).trimmed())
}

/// The saved curves and the user's own, to be drawn in today's money.
#[derive(PartialEq)]
pub(super) struct Shelf {
    curves: Vec<(ColourRole, SavedCurve)>,
    money: TodaysMoney,
}

pub(super) struct Restated<'a> {
    pub name: &'a str,
    pub colour: ColourRole,
    pub law: LimitLaw,
}

impl Shelf {
    pub fn whole(analysis: &Analysis) -> Result<Self, Unavailable> {
        let saved = analysis
            .study
            .curves_for(Business::Liability)
            .into_iter()
            .zip(3..)
            .map(|(saved, position)| (ColourRole::Nth(position), saved));
        let own = (ColourRole::Own, SavedCurve::own_in_money(&analysis.study.curves));
        Ok(Self { curves: saved.chain([own]).collect(), money: steps::todays_money(analysis)? })
    }

    pub fn overlays(analysis: &Analysis) -> Result<Self, Unavailable> {
        let settings = &analysis.study.curves;
        let mut shelf = Self::whole(analysis)?;
        shelf.curves.retain(|(colour, saved)| {
            if *colour == ColourRole::Own { settings.show_own } else { settings.overlays.contains(&saved.name) }
        });
        Ok(shelf)
    }

    /// The curves in today's money. One that cannot be restated leaves a note instead.
    pub fn restated(&self, exhibit: &mut Exhibit) -> Vec<Restated<'_>> {
        let mut restated = Vec::new();
        for (colour, saved) in &self.curves {
            match self.money.restate(&saved.curve) {
                Ok(law) => restated.push(Restated { name: &saved.name, colour: *colour, law }),
                Err(error) => exhibit.note([format!("{}: {error}", saved.name)]),
            }
        }
        restated
    }
}

pub fn limit_library(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || Ok((Shelf::whole(analysis)?, analysis.study.curves.base_limit.unwrap_or(USUAL_BASE)));
    worded(analysis, Step::quick("Drawing the library"), inputs, |(shelf, base)| build(shelf, *base))
}

fn build(shelf: &Shelf, base: f64) -> Result<Exhibit> {
    crate::error::ensure!(base > 0.0, "The base limit must be positive.");
    let mut exhibit = Exhibit::default();
    let mut chart = factor_chart("Increased-limit curves, in today's money", base);
    let limits = round_limits(base);
    let positions: Vec<f64> = geometrically(base / 10.0, 25.0 * base, 160).collect();
    let mut rows = Vec::new();
    for Restated { name, colour, law } in shelf.restated(&mut exhibit) {
        let at = |limit: f64| factor(&law, 0.0, base, limit);
        chart.trace(name, colour, &positions, |limit| at(limit).unwrap_or(f64::NAN));
        rows.push([name.into()].into_iter().chain(limits.map(|limit| FACTOR.of(at(limit)))).collect::<Vec<Cell>>());
        if let Some(doubled) = at(2.0 * base).filter(|_| colour == ColourRole::Own) {
            exhibit.figure("My curve", name, "");
            exhibit.figure(
                "Doubling the base limit adds",
                Format::Percent.of(doubled - 1.0),
                format!("from {}", compact(base)),
            );
            exhibit.summary = format!(
                "On my curve, a policy of {} has {} of its expected loss above {}.",
                compact(2.0 * base),
                percent(1.0 - doubled.recip()),
                compact(base)
            );
        }
    }
    exhibit.charts.push(chart);
    exhibit.tables.push(Table::new("Factors", ["Curve".into()].into_iter().chain(limits.map(compact)), rows));
    Ok(exhibit)
}
