//! One column of a table on its way in. Cells in the plainest form are read at once, and only the others kept as text.

use crate::import::cells::amounts::{Evidence, plain};
use crate::import::cells::column::Cells;
use crate::import::cells::dates::iso;
use jiff::civil::Date;

/// What was read at once.
#[derive(Debug, Default)]
pub enum Plain {
    /// Every cell is kept as text.
    #[default]
    Nothing,
    /// NaN for the others.
    Numbers(Vec<f64>, Evidence),
    Dates(Vec<Option<Date>>),
    /// Each row's place among the texts, which are not repeated within a piece of the file.
    Names(Vec<Option<u32>>),
}

#[derive(Debug, Default)]
pub struct Gathered {
    pub plain: Plain,
    pub texts: Cells,
    /// The row of each text, among numbers or dates.
    rows: Option<Vec<u32>>,
    known: foldhash::HashMap<Box<str>, u32>,
}

/// How a column is to be gathered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Text,
    Numbers,
    Dates,
    Names,
}

impl Gathered {
    pub fn with_room(form: Form, rows: usize) -> Self {
        let plain = match form {
            Form::Text => return Self { texts: Cells::with_room(rows), ..Self::default() },
            Form::Names => return Self { plain: Plain::Names(Vec::with_capacity(rows)), ..Self::default() },
            Form::Numbers => Plain::Numbers(Vec::with_capacity(rows), Evidence::default()),
            Form::Dates => Plain::Dates(Vec::with_capacity(rows)),
        };
        Self { plain, rows: Some(Vec::new()), ..Self::default() }
    }

    #[inline(always)]
    pub fn push(&mut self, row: usize, cell: &str) {
        let is_read = match &mut self.plain {
            Plain::Nothing => return self.texts.push(cell),
            Plain::Names(places) => {
                let place = self.known.get(cell).copied().unwrap_or_else(|| {
                    let place = self.known.len() as u32;
                    self.known.insert(cell.into(), place);
                    self.texts.push(cell);
                    place
                });
                return places.push(Some(place));
            }
            Plain::Numbers(numbers, evidence) => {
                let number = plain(cell, evidence);
                numbers.push(number.unwrap_or(f64::NAN));
                number.is_some()
            }
            Plain::Dates(dates) => {
                let date = iso(cell);
                dates.push(date);
                date.is_some()
            }
        };
        if !is_read && !cell.is_empty() {
            self.rows.get_or_insert_default().push(row as u32);
            self.texts.push(cell);
        }
    }

    /// `more` is of the same form, and begins at the row `first`.
    pub fn append(&mut self, more: &Self, first: usize) {
        match (&mut self.plain, &more.plain) {
            (Plain::Numbers(own, evidence), Plain::Numbers(numbers, shown)) => {
                own.extend_from_slice(numbers);
                *evidence = evidence.and(*shown);
            }
            (Plain::Dates(own), Plain::Dates(dates)) => own.extend_from_slice(dates),
            (Plain::Names(own), Plain::Names(places)) => {
                let before = self.texts.iter().len() as u32;
                own.extend(places.iter().map(|place| place.map(|place| place + before)));
            }
            _ => {}
        }
        if let Some((own, rows)) = self.rows.as_mut().zip(more.rows.as_ref()) {
            own.extend(rows.iter().map(|row| row + first as u32));
        }
        self.texts.append(&more.texts);
    }

    /// The cells that are kept as text, each with its row. Not for names.
    pub fn kept(&self) -> impl ExactSizeIterator<Item = (usize, &str)> {
        self.texts.iter().enumerate().map(|(at, text)| (self.rows.as_ref().map_or(at, |rows| rows[at] as usize), text))
    }

    /// Empty for a cell that was read at once.
    pub fn text(&self, row: usize) -> &str {
        let at = self.rows.as_ref().map_or(Ok(row), |rows| rows.binary_search(&(row as u32)));
        at.map_or("", |at| self.texts.get(at))
    }
}
