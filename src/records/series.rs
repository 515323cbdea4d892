//! Finds the years of an index or of the premiums that are far out of line with the others.
//!
//! The series is freed of its median yearly growth. A value is astray if it then lies beyond a tolerance both from the
//! median of the five years around it and from one of its neighbours: a running median, which passes a lasting change
//! of level (Tukey, Exploratory Data Analysis, 1977). Among the other values, such a change is a jump. A steep year
//! beside another is neither, but a spell of growth or inflation.

use super::{Records, Role, TableKind, Yearly};
use crate::notation::{amount, trimmed};
use crate::note::Note;
use crate::numerics::elementary::round_significant;
use crate::numerics::statistics::{quantile, sorted};
use std::collections::BTreeMap;

/// A cost index seldom strays from its trend by this factor within a year.
pub const INDEX_TOLERANCE: f64 = 1.2;
/// An account can grow by half within a year, but half a year's premium is to be caught.
const PREMIUM_TOLERANCE: f64 = 1.75;
/// From this factor on, the likely cause is a slipped decimal mark or unit, and not the business.
const SLIP: f64 = 8.0;
/// A change is part of a spell if the one before or after it goes the same way by this share of it.
const SPELL: f64 = 0.4;
/// A class is small and may well double, so only a slip counts.
const CLASS_TOLERANCE: f64 = 6.0;
const YEARS_AROUND: usize = 5;

/// A remark on one year of a series, or on the two between which it jumps.
#[derive(Debug, Clone, PartialEq)]
pub struct SeriesDoubt {
    pub years: Vec<i16>,
    pub note: Note,
}

#[derive(Clone, Copy)]
struct Point {
    year: i16,
    value: f64,
    /// The logarithm of the value, less the series' growth up to its year.
    level: f64,
}

/// Whether the series jumps from the point at a position to the next. Over several years it may stray as a random walk.
fn jumps_after(points: &[Point], position: usize, tolerance: f64) -> bool {
    let change = |position: usize| {
        let [from, to] = points.get(position..)?.first_chunk()?;
        Some((to.level - from.level) / f64::from(to.year.abs_diff(from.year)).sqrt())
    };
    let Some(own) = change(position).filter(|own| own.abs() > tolerance.ln()) else { return false };
    let beside = [position.checked_sub(1).and_then(change), change(position + 1)];
    !beside.into_iter().flatten().any(|other| other / own > SPELL)
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    Some(sorted(values)).filter(|values| !values.is_empty()).map(|values| quantile(&values, 0.5))
}

/// The growth is that over one year and over two. A value that doubles or halves says nothing about it, and nor
/// does a single change.
fn without_growth(values: &Yearly) -> Vec<Point> {
    let positive = values.iter().filter(|(_, value)| **value > 0.0);
    let points: Vec<Point> = positive.map(|(&year, &value)| Point { year, value, level: value.ln() }).collect();
    let pairs = points.iter().zip(points.iter().skip(1)).chain(points.iter().zip(points.iter().skip(2)));
    let changes = pairs.map(|(from, to)| (to.level - from.level) / f64::from(to.year.abs_diff(from.year)));
    let usual = changes.filter(|change| points.len() > 2 && change.abs() < 2f64.ln());
    let growth = median(usual).unwrap_or(0.0);
    points.into_iter().map(|point| Point { level: point.level - growth * f64::from(point.year), ..point }).collect()
}

/// The value that the years around a point suggest for it, if it is astray.
fn suggested(points: &[Point], position: usize, tolerance: f64) -> Option<f64> {
    let point = points[position];
    let first = position.saturating_sub(YEARS_AROUND / 2).min(points.len().saturating_sub(YEARS_AROUND));
    let around = || points.iter().skip(first).take(YEARS_AROUND);
    let gap = median(around().map(|other| other.level))? - point.level;
    let jumps = (position.saturating_sub(1)..=position).any(|from| jumps_after(points, from, tolerance));
    (points.len() > 2 && jumps && gap.abs() > tolerance.ln()).then(|| point.value * gap.exp())
}

fn doubt(years: Vec<i16>, ratio: f64, text: String) -> SeriesDoubt {
    SeriesDoubt { years, note: if ratio.max(ratio.recip()) >= SLIP { Note::unsound(text) } else { Note::check(text) } }
}

/// `subject` starts each sentence, as in "In index.csv, the index".
pub fn series_doubts(subject: &str, values: &Yearly, tolerance: f64) -> Vec<SeriesDoubt> {
    let shown = |value: f64| if value < 1e4 { trimmed(value, 4) } else { amount(value) };
    let points = without_growth(values);
    let mut doubts = Vec::new();
    let mut in_line = Vec::new();
    for (position, &point) in points.iter().enumerate() {
        let Some(usual) = suggested(&points, position, tolerance) else {
            in_line.push(point);
            continue;
        };
        let text = format!(
            "{subject} of {} is {}, far out of line with the years around it, which suggest about {}.",
            point.year,
            shown(point.value),
            shown(round_significant(usual, 2))
        );
        doubts.push(doubt(vec![point.year], point.value / usual, text));
    }
    for position in (0..in_line.len()).filter(|position| jumps_after(&in_line, *position, tolerance)) {
        let [from, to] = [in_line[position], in_line[position + 1]];
        let text = format!(
            "{subject} jumps from {} in {} to {} in {}. Check that both are on one basis.",
            shown(from.value),
            from.year,
            shown(to.value),
            to.year
        );
        doubts.push(doubt(vec![from.year, to.year], to.value / from.value, text));
    }
    doubts
}

impl Records {
    /// Each cedant, currency and class of an index or of the premiums is a series of its own. Other tables have none.
    pub fn series_doubts(&self) -> Vec<SeriesDoubt> {
        let owners = [Role::Cedant, Role::Currency];
        match self.kind {
            TableKind::Index | TableKind::PremiumIndex => self.doubts_by(&owners, "index", INDEX_TOLERANCE),
            TableKind::Premiums => {
                let mut doubts = self.doubts_by(&owners, "premium", PREMIUM_TOLERANCE);
                let mut of_classes =
                    self.doubts_by(&[Role::Cedant, Role::Currency, Role::Class], "premium", CLASS_TOLERANCE);
                // A class may begin or end at any size, which is a jump and no slip.
                of_classes.retain(|own| own.years.len() == 1 && doubts.iter().all(|known| known.years != own.years));
                doubts.extend(of_classes);
                doubts
            }
            _ => Vec::new(),
        }
    }

    fn doubts_by(&self, owners: &[Role], noun: &str, tolerance: f64) -> Vec<SeriesDoubt> {
        let mut series: BTreeMap<_, Yearly> = BTreeMap::new();
        for row in 0..self.len() {
            let value = [Role::Index, Role::Premium, Role::EstimatedPremium].map(|role| self.number(role, row));
            let Some((year, value)) = self.year(row).zip(value.into_iter().flatten().next()) else { continue };
            let owner = Vec::from_iter(owners.iter().filter_map(|role| self.label(*role, row)));
            let known = series.entry(owner).or_default().entry(year).or_default();
            *known = if self.kind == TableKind::Premiums { *known + value } else { value };
        }
        let of_one = |(owner, values): (&Vec<&str>, &Yearly)| {
            let names = owner.iter().filter(|_| series.len() > 1);
            let owner: String = names.map(|name| format!(", {name}")).collect();
            series_doubts(&format!("In {}{owner}, the {noun}", self.file), values, tolerance)
        };
        series.iter().flat_map(of_one).collect()
    }

    pub fn notes_on_series(&self) -> impl Iterator<Item = Note> + use<> {
        self.series_doubts().into_iter().map(|doubt| doubt.note)
    }
}
