//! Tables, whose cells are numbers until they are shown.

use crate::notation::{self, BLANK};
use crate::numerics::elementary::round_significant;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::path::PathBuf;
use std::sync::Arc;

/// The significant digits of a number in a table.
pub(super) const DIGITS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Amount,
    /// An uncertain amount in a headline: three digits.
    Estimate,
    /// A modelled amount in a table, such as a capital: four digits, and then zeros.
    Rounded,
    Percent,
    PValue,
    /// A share with its sign.
    Change,
    Number,
    Count,
    /// A year or a line number: no separators.
    Plain,
    Decimals(usize),
}

impl Format {
    pub fn of(self, value: impl Into<Option<f64>>) -> Cell {
        value.into().filter(|value| value.is_finite()).map_or(Cell::Blank, |value| Cell::Number(value, self))
    }

    /// For a value that may rightly be infinite.
    pub fn or_word(self, value: f64, infinite: &str) -> Cell {
        if value == f64::INFINITY { infinite.into() } else { self.of(value) }
    }

    pub fn text(self, value: f64) -> String {
        match self {
            Self::Amount => notation::amount(value),
            Self::Estimate => notation::compact(value),
            Self::Rounded => notation::amount(round_significant(value, DIGITS)),
            Self::Percent => notation::percent(value),
            Self::PValue => notation::p_value(value),
            Self::Change => notation::signed_percent(value),
            Self::Number if value.fract() == 0.0 => notation::trimmed(value, DIGITS),
            Self::Number => notation::significant(value, DIGITS),
            Self::Count => notation::fixed(value, 0),
            Self::Plain => notation::fixed(value, 0).replace(',', ""),
            Self::Decimals(places) => notation::fixed(value, places),
        }
    }

    /// As on an axis.
    pub fn short(self, value: f64) -> String {
        match self {
            Self::Amount | Self::Estimate | Self::Rounded | Self::Count => notation::compact(value),
            Self::Percent | Self::Change => notation::trimmed(100.0 * value, 4) + "%",
            Self::Plain => self.text(value),
            Self::Number | Self::PValue | Self::Decimals(_) => notation::trimmed(value, 5),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    Number(f64, Format),
    Text(String),
    Blank,
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Format::Count.of(count as f64)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(cell: Option<T>) -> Self {
        cell.map_or(Self::Blank, Into::into)
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(value, format) => f.write_str(&format.text(*value)),
            Self::Text(text) => f.write_str(text),
            Self::Blank => f.write_str(BLANK),
        }
    }
}

impl Cell {
    fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(a, _), Self::Number(b, _)) => a.total_cmp(b),
            (Self::Text(a), Self::Text(b)) => a.cmp(b),
            (Self::Blank, Self::Blank) => Ordering::Equal,
            (Self::Number(..), _) | (_, Self::Blank) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

/// What a click in a table does.
#[derive(Debug, Clone, PartialEq)]
pub enum OnClick {
    /// Its rows are the records of a file, so a figure leads to its cell.
    Trace,
    /// Its rows are the large claims.
    PickClaim,
    /// Its rows are claims, of these rows of their table, to leave out of the curves.
    LeaveOut(Arc<[usize]>),
    /// Its rows are the accounts of a season.
    Review,
    /// Its rows are these studies.
    Open(Arc<[PathBuf]>),
}

/// Cells are made when asked for, so a table of millions of rows costs nothing.
#[derive(Clone)]
pub struct Table {
    pub title: String,
    pub headers: Vec<String>,
    pub rows: usize,
    cell: Arc<dyn Fn(usize, usize) -> Cell + Send + Sync>,
    pub on_click: Option<OnClick>,
    /// Its amounts are as a file has them, and so not always in the study's currency.
    pub is_unconverted: bool,
    /// Each row's place before sorting; empty if it was not sorted.
    order: Arc<[usize]>,
}

impl Table {
    pub fn new(
        title: impl Into<String>,
        headers: impl IntoIterator<Item = impl ToString>,
        rows: impl IntoIterator<Item = impl Into<Vec<Cell>>>,
    ) -> Self {
        let rows: Vec<Vec<Cell>> = rows.into_iter().map(Into::into).collect();
        Self::lazy(title, headers, rows.len(), move |row, column| rows[row].get(column).cloned().into())
    }

    pub fn lazy(
        title: impl Into<String>,
        headers: impl IntoIterator<Item = impl ToString>,
        rows: usize,
        cell: impl Fn(usize, usize) -> Cell + Send + Sync + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            headers: headers.into_iter().map(|header| header.to_string()).collect(),
            rows,
            cell: Arc::new(cell),
            on_click: None,
            is_unconverted: false,
            order: Arc::default(),
        }
    }

    pub fn cell(&self, row: usize, column: usize) -> Cell {
        (self.cell)(row, column)
    }

    /// Whether a column is of text, and so set to the left.
    pub fn is_text(&self, column: usize) -> bool {
        (0..self.rows.min(30))
            .map(|row| self.cell(row, column))
            .find(|cell| *cell != Cell::Blank)
            .is_some_and(|cell| matches!(cell, Cell::Text(_)))
    }

    pub fn unconverted(self) -> Self {
        Self { is_unconverted: true, ..self }
    }

    /// What to say of its amounts, if it has any. `currency` is that of the results, and empty if none is named.
    pub fn caption(&self, currency: &str) -> Option<String> {
        let is_amount = |row: usize, column: usize| {
            matches!(self.cell(row, column), Cell::Number(_, Format::Amount | Format::Rounded))
        };
        let has_amounts =
            (0..self.rows.min(30)).any(|row| (0..self.headers.len()).any(|column| is_amount(row, column)));
        match currency {
            _ if !has_amounts => None,
            _ if self.is_unconverted => Some("Amounts as in the file, not converted".into()),
            "" => None,
            currency => Some(format!("Amounts in {currency}")),
        }
    }

    /// Without the columns that hold nothing.
    pub fn trimmed(self) -> Self {
        self.trimmed_but(&[])
    }

    /// Without the columns that hold nothing, except for those with some headers.
    pub fn trimmed_but(self, kept: &[&str]) -> Self {
        let is_wanted = |column: usize| kept.contains(&self.headers[column].as_str());
        let kept: Vec<usize> = (0..self.headers.len())
            .filter(|column| is_wanted(*column) || (0..self.rows).any(|row| self.cell(row, *column) != Cell::Blank))
            .collect();
        let headers: Vec<String> = kept.iter().map(|column| self.headers[*column].clone()).collect();
        Self::lazy(self.title, headers, self.rows, move |row, column| (self.cell)(row, kept[column]))
    }

    /// Blanks come last either way.
    pub fn sorted(&self, column: usize, falling: bool) -> Self {
        let mut keyed: Vec<(Cell, usize)> =
            (0..self.rows).into_par_iter().map(|row| (self.cell(row, column), row)).collect();
        keyed.par_sort_by(
            |(a, _), (b, _)| if falling && *a != Cell::Blank && *b != Cell::Blank { b.order(a) } else { a.order(b) },
        );
        let order: Arc<[usize]> = keyed.into_iter().map(|(_, row)| row).collect();
        let unsorted = self.cell.clone();
        let places = order.clone();
        Self { cell: Arc::new(move |row, column| unsorted(places[row], column)), order, ..self.clone() }
    }

    pub fn unsorted_row(&self, row: usize) -> usize {
        self.order.get(row).copied().unwrap_or(row)
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cell, &other.cell)
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({} rows)", self.title, self.rows)
    }
}
