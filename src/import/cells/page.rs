//! Writes a sheet's cells, which come row by row, as tab-separated text with one line a row.

use super::address::Address;
use super::format::{NumberFormat, PADDING};
use crate::import::limits;
use calamine::DataRef;
use std::collections::BTreeSet;
use std::fmt::Write;

/// Stands for a formula that has no stored value.
pub const UNCALCULATED: &str = "#formula without a value";

struct Line {
    row: u32,
    /// The place at which the line's text ends, and the column of its last cell.
    end: usize,
    last_column: u32,
    /// Whether all its numbers are struck through, once it has any.
    is_struck: Option<bool>,
}

/// Only filled cells cost anything, so a stray space in a far corner is free.
#[derive(Default)]
pub struct Page {
    text: String,
    lines: Vec<Line>,
    first_column: Option<u32>,
    /// Filled cells beyond the limit of columns, which are not kept.
    pub strays: usize,
    padding: &'static str,
}

impl Page {
    /// Without formats, numbers are padded with one zero, which stays in the name of a class that is a number.
    pub fn new(with_formats: bool) -> Self {
        Self { padding: if with_formats { PADDING } else { "0" }, ..Self::default() }
    }

    /// Moves to a cell. Gives whether it is kept.
    fn start(&mut self, at: Address) -> bool {
        if at.column as usize >= limits::COLUMNS {
            self.strays += 1;
            return false;
        }
        let column = match self.lines.last() {
            Some(line) if line.row == at.row && line.last_column < at.column => line.last_column,
            Some(line) if line.row >= at.row => return false,
            _ => {
                self.lines.push(Line { row: at.row, end: 0, last_column: 0, is_struck: None });
                0
            }
        };
        self.text.extend(std::iter::repeat_n('\t', (at.column - column) as usize));
        true
    }

    pub fn add(&mut self, at: Address, value: &DataRef, format: NumberFormat) {
        let text = match value {
            DataRef::Empty => return,
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Some(text.as_str()),
            DataRef::SharedString(text) => Some(*text),
            _ => None,
        };
        self.first_column = Some(self.first_column.unwrap_or(at.column).min(at.column));
        if text.is_some_and(|text| text.trim().is_empty()) || !self.start(at) {
            return;
        }
        // Writing to a string cannot fail.
        let _ = match value {
            DataRef::Float(number) => {
                format.write(&mut self.text, *number, self.padding);
                Ok(())
            }
            DataRef::Int(number) => {
                format.write(&mut self.text, *number as f64, self.padding);
                Ok(())
            }
            DataRef::DateTime(moment) if moment.is_datetime() => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                write!(self.text, "{year:04}-{month:02}-{day:02}")
            }
            DataRef::DateTime(duration) => write!(self.text, "{:.2} hours", 24.0 * duration.as_f64()),
            DataRef::Bool(flag) => write!(self.text, "{flag}"),
            DataRef::Error(error) => write!(self.text, "{error}"),
            _ => {
                self.write_text(text.unwrap_or_default());
                Ok(())
            }
        };
        if let Some(line) = self.lines.last_mut() {
            line.end = self.text.len();
            line.last_column = at.column;
            if matches!(value, DataRef::Float(_) | DataRef::Int(_)) {
                line.is_struck = Some(format.is_struck && line.is_struck != Some(false));
            }
        }
    }

    /// Text without quotation marks is twice as quick to scan, so only a cell that needs them gets them.
    fn write_text(&mut self, text: &str) {
        if text.contains(['"', '\t', '\r', '\n']) {
            self.text.extend(["\"", &text.replace(['\r', '\n'], " ").replace('"', "\"\""), "\""]);
        } else {
            self.text.push_str(text);
        }
    }

    pub fn struck_rows(&self) -> BTreeSet<u32> {
        self.lines.iter().filter(|line| line.is_struck == Some(true)).map(|line| line.row).collect()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The empty columns at the left, which the text leaves out.
    pub fn margin(&self) -> u32 {
        self.first_column.unwrap_or(0)
    }

    /// The text, with every filled row as wide as the widest.
    pub fn into_text(self) -> String {
        let width = self.lines.iter().map(|line| line.last_column).max().unwrap_or(0);
        let mut text = String::with_capacity(self.text.len() + self.lines.len());
        let mut start = 0;
        let mut row = 0;
        for line in &self.lines {
            text.extend(std::iter::repeat_n('\n', ((line.row - row) as usize).min(limits::ROWS)));
            text.push_str(&self.text[start + self.margin() as usize..line.end]);
            text.extend(std::iter::repeat_n('\t', (width - line.last_column) as usize));
            start = line.end;
            row = line.row;
        }
        text + "\n"
    }
}
