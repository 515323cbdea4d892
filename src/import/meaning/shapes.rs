//! Tells a table's kind and its columns by what they hold, where the headers are in an unknown language.
//!
//! Bands follow one another, and a band's total over its risks lies within it. Premiums have the same number of rows for
//! each year. Claims come on any day.

use super::figures::{Figures, data_rows, is_year, mostly, year_of};
use super::mapping::Mapping;
use crate::import::cells::row::Row;
use crate::import::cells::{bands, dates};
use crate::import::tables::heading::mentions;
use crate::import::tables::layout::Layout;
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;

/// Fewer rows show no shape.
const LEAST_ROWS: usize = 3;
/// The means of at least this share of the bands lie within them.
pub(super) const FITTING: f64 = 0.6;

/// A table's columns, by what they hold.
pub struct Shapes<'a> {
    pub(super) rows: Vec<&'a Row>,
    /// Days such as losses occur on, and not those on which books are closed.
    pub(super) days: Vec<usize>,
    years: Vec<usize>,
    pub(super) numbers: Vec<usize>,
    bands: Option<Bands>,
}

#[derive(Clone, Copy)]
enum Bands {
    InOneCell,
    Edges { lower: usize, upper: usize },
}

impl<'a> Shapes<'a> {
    pub fn of(layout: &'a Layout) -> Self {
        let rows = data_rows(layout);
        let all = || (0..layout.headings.len()).filter(|column| !layout.headings[*column].is_hidden);
        let varies = |column: usize| {
            let without_year =
                |row: &&Row| row.cell(column).replace(&dates::year(row.cell(column)).unwrap_or(0).to_string(), "");
            rows.iter().map(without_year).collect::<foldhash::HashSet<_>>().len() > 4.min(rows.len() / 2)
        };
        let days: Vec<usize> = all().filter(|column| mostly(&rows, *column, is_day) && varies(*column)).collect();
        let years: Vec<usize> =
            all().filter(|column| !days.contains(column) && mostly(&rows, *column, is_year)).collect();
        let is_number = |column: &usize| {
            !years.contains(column)
                && !days.contains(column)
                && !layout.is_counter(*column)
                && mostly(&rows, *column, |cell| Numeral::read(cell).is_some())
        };
        let numbers: Vec<usize> = all().filter(is_number).collect();
        let chained = |pair: &[usize]| {
            Figures::of(&rows, pair[0])
                .follows(&Figures::of(&rows, pair[1]))
                .then(|| Bands::Edges { lower: pair[0], upper: pair[1] })
        };
        let is_of_bands = |column: &usize| {
            !years.contains(column)
                && mostly(&rows, *column, bands::is_range)
                && Figures::of_edge(&rows, *column, 0).follows(&Figures::of_edge(&rows, *column, 1))
        };
        let bands = numbers.windows(2).find_map(chained).or_else(|| all().find(is_of_bands).map(|_| Bands::InOneCell));
        Self { rows, days, years, numbers, bands }
    }

    /// The kind of table that it looks like, if any.
    pub fn kind(&self) -> Option<TableKind> {
        let has_amounts = self.numbers.iter().any(|column| self.figures(*column).median() > 1.5);
        match (self.bands, self.years.first()) {
            _ if self.rows.len() < LEAST_ROWS || !has_amounts => None,
            (Some(_), _) => Some(TableKind::Profile),
            _ if !self.days.is_empty() => Some(TableKind::Claims),
            (_, Some(years)) => Some(if self.has_even_years(*years) { TableKind::Premiums } else { TableKind::Claims }),
            (None, None) => None,
        }
    }

    /// The last two years may have an estimate and its revision.
    fn has_even_years(&self, column: usize) -> bool {
        let mut counts: BTreeMap<i16, usize> = BTreeMap::new();
        self.rows
            .iter()
            .filter_map(|row| year_of(row.cell(column)))
            .for_each(|year| *counts.entry(year).or_default() += 1);
        let past: Vec<usize> = counts.values().rev().skip(2).copied().collect();
        !past.is_empty() && past.iter().all(|count| *count == past[0])
    }

    /// The year of each row, by the first column of days or years.
    pub(super) fn times(&self) -> Option<Figures> {
        let column = *self.days.first().or(self.years.first())?;
        Some(Figures(self.rows.iter().map(|row| dates::year(row.cell(column)).map_or(f64::NAN, f64::from)).collect()))
    }

    pub(super) fn figures(&self, column: usize) -> Figures {
        Figures::of(&self.rows, column)
    }
}

/// A day may be packed into one number, as in 20180913.
pub(super) fn is_day(cell: &str) -> bool {
    dates::is_date(cell)
        || (cell.len() == 8 && cell.starts_with("20") && cell.parse::<u32>().is_ok() && dates::year(cell).is_some())
}

/// The share of the bands whose mean lies within them. The top band may be open.
pub(super) fn share_within(means: &Figures, [lower, upper]: &[Figures; 2]) -> f64 {
    let above = means.with(lower, |mean, lower| if mean < 0.99 * lower { f64::NAN } else { mean });
    above.share_where(upper, |mean, upper| mean > 0.0 && (upper == 0.0 || mean <= 1.01 * upper))
}

impl Mapping<'_> {
    /// The edges of the bands, in the unit of a column of values.
    pub(super) fn edges_for(&self, rows: &[&Row], values: usize) -> Option<[Figures; 2]> {
        let column = |role: Role| Some(self.roles.get(&role)?.columns[0]);
        let power = |column: usize| self.layout.headings[column].unit.under(self.layout.title_unit()).power;
        let (edges, place) = match (column(Role::Lower), column(Role::Upper), column(Role::Band)) {
            (Some(lower), Some(upper), _) => ([lower, upper].map(|edge| Figures::of(rows, edge)), upper),
            (.., Some(band)) => ([0, 1].map(|side| Figures::of_edge(rows, band, side)), band),
            _ => return None,
        };
        Some(edges.map(|edge| edge.times(10f64.powi(power(place) - power(values)))))
    }

    fn take_from_any_role(&mut self, role: Role, column: usize) {
        let is_users = |other: &Role| self.options.columns.contains_key(other);
        if !is_users(&role)
            && !self.roles.iter().any(|(other, found)| is_users(other) && found.columns.contains(&column))
        {
            self.roles.retain(|_, found| !found.columns.contains(&column));
            self.assign(role, vec![column]);
        }
    }

    /// Columns that follow one another are edges, whatever their headers seem to say.
    pub(super) fn take_bands_by_shape(&mut self) {
        let shapes = Shapes::of(self.layout);
        if let Some(Bands::Edges { lower, upper }) = shapes.bands
            && ![lower, upper]
                .iter()
                .any(|column| self.names(Role::PolicyLimit, *column) || self.names(Role::Deductible, *column))
            && !(self.roles.contains_key(&Role::Lower) && self.roles.contains_key(&Role::Upper))
        {
            self.take_from_any_role(Role::Lower, lower);
            self.take_from_any_role(Role::Upper, upper);
        }
        self.take_risks_and_values(&shapes);
    }

    fn take_risks_and_values(&mut self, shapes: &Shapes) {
        let of = |role: Role| self.roles.get(&role).map(|found| found.columns[0]);
        let free = || shapes.numbers.iter().copied().filter(|column| self.is_free(*column));
        let known_values = of(Role::TotalSumInsured).or(of(Role::SumInsured));
        let is_whole = |column: &usize| shapes.figures(*column).given().all(|count| count.fract() == 0.0);
        let counts: Vec<usize> = of(Role::Risks).map_or_else(|| free().filter(is_whole).collect(), |known| vec![known]);
        let totals: Vec<usize> = known_values.map_or_else(|| free().collect(), |known| vec![known]);
        let fits = |means: Figures, values: usize| {
            self.edges_for(&shapes.rows, values).is_some_and(|edges| share_within(&means, &edges) >= FITTING)
        };
        let fit_together = |&[risks, total]: &[usize; 2]| {
            let is_a_mean = fits(shapes.figures(risks), total);
            risks != total
                && !is_a_mean
                && fits(shapes.figures(total).with(&shapes.figures(risks), |total, risks| total / risks), total)
        };
        let pair = counts.iter().flat_map(|risks| totals.iter().map(|total| [*risks, *total])).find(fit_together);
        let mean = free().find(|column| known_values.is_none() && fits(shapes.figures(*column), *column));
        match (pair, mean) {
            (Some([risks, total]), _) => {
                self.take(Role::Risks, Some(risks));
                self.take(Role::TotalSumInsured, known_values.is_none().then_some(total));
            }
            (None, mean) => self.take(Role::SumInsured, mean),
        }
    }

    /// Gives the time and the amount that no header names to the columns that could hold them.
    pub(super) fn take_the_rest_by_shape(&mut self) {
        let has_time = self.roles.contains_key(&Role::Date) || self.roles.contains_key(&Role::Year);
        if self.missing().is_none() && (has_time || self.kind == TableKind::Profile) {
            return;
        }
        let shapes = Shapes::of(self.layout);
        if shapes.kind() != Some(self.kind) && self.missing().is_some() {
            return;
        }
        let first_free = |columns: &[usize]| columns.iter().copied().find(|column| self.is_free(*column));
        match (self.kind, first_free(&shapes.days), first_free(&shapes.years)) {
            _ if has_time => {}
            (TableKind::Claims, Some(days), _) => self.take(Role::Date, Some(days)),
            (TableKind::Claims | TableKind::Premiums, _, years) => self.take(Role::Year, years),
            _ => {}
        }
        let role = if self.kind == TableKind::Claims { Role::Loss } else { Role::Premium };
        if self.missing().is_some_and(|need| need.contains(&role)) {
            self.take(role, self.likeliest_amount(&shapes, role));
            self.is_by_shape = true;
        }
    }

    /// A loss is the sum of other columns, or else the smallest full one that is no constant. A premium is the first.
    fn likeliest_amount(&self, shapes: &Shapes, role: Role) -> Option<usize> {
        let is_amount = |column: &usize| {
            let (heading, figures) = (&self.layout.headings[*column], shapes.figures(*column));
            let is_something_else = heading.senses().has_any(&[Sense::Index, Sense::Count])
                || mentions(heading, if role == Role::Premium { Sense::Losses } else { Sense::Premium });
            self.is_free(*column)
                && !heading.unit.percent
                && !is_something_else
                && figures.greatest() > 1.5
                && figures.given().any(|figure| figure != figures.greatest())
        };
        let amounts: Vec<usize> = shapes.numbers.iter().copied().filter(is_amount).collect();
        let is_full = |column: &usize| {
            shapes.figures(*column).given().filter(|figure| *figure > 0.0).count() * 10 >= 9 * shapes.rows.len()
        };
        let full = || amounts.iter().copied().filter(is_full);
        let total = |column: &usize| shapes.figures(*column).total();
        let is_a_sum = |column: &usize| {
            let smaller: Vec<Figures> = amounts
                .iter()
                .filter(|other| total(other) < total(column))
                .map(|other| shapes.figures(*other))
                .take(12)
                .collect();
            shapes.figures(*column).explains(&smaller.iter().collect::<Vec<_>>()).contains(&true)
        };
        let other =
            if role == Role::Loss { full().min_by(|a, b| total(a).total_cmp(&total(b))) } else { full().next() };
        full().find(is_a_sum).or(other).or(amounts.first().copied())
    }
}
