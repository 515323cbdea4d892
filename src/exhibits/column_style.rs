//! The decimals that the numbers of a column share, so that `6,438` never stands above `3.564`.

use super::table::DIGITS;
use super::{Cell, Format, Table};
use crate::notation::fixed;

/// This many rows, from all over a table, stand for the rest.
const SAMPLED_ROWS: usize = 60;
/// A small number may add this many decimals to those that the column's largest needs.
const MOST_EXTRA_DECIMALS: usize = 2;
/// Numbers of a column that would need more decimals are written each for itself, in powers of ten if need be.
const MOST_DECIMALS: usize = 6;

#[derive(Debug, Clone, Copy)]
pub struct ColumnStyle {
    decimals: Option<usize>,
}

/// The decimals with which a number shows so many significant digits.
fn decimals_for(value: f64, digits: usize) -> usize {
    (digits as f64 - 1.0 - value.abs().log10().floor()).max(0.0) as usize
}

/// Shares, years and p-values have one way of being written, wherever they stand.
fn shares_decimals(format: Format) -> bool {
    matches!(format, Format::Amount | Format::Number | Format::Decimals(_))
}

impl ColumnStyle {
    /// A table that shows a file keeps the cents of its small amounts.
    pub fn of(table: &Table, column: usize) -> Self {
        let rows = (0..table.rows).step_by(table.rows.div_ceil(SAMPLED_ROWS).max(1));
        let numbers = rows.filter_map(|row| match table.cell(row, column) {
            Cell::Number(value, format) if shares_decimals(format) && value != 0.0 => Some((value.abs(), format)),
            _ => None,
        });
        let numbers: Vec<(f64, Format)> = numbers.collect();
        let largest = numbers.iter().map(|(value, _)| *value).fold(0.0, f64::max);
        let usual = decimals_for(largest, DIGITS);
        let needed = |(value, format): &(f64, Format)| match format {
            Format::Decimals(places) => *places,
            _ if value.fract() == 0.0 => 0,
            Format::Amount => usual,
            _ => decimals_for(*value, 2).clamp(usual, usual + MOST_EXTRA_DECIMALS),
        };
        let decimals = numbers.iter().map(needed).max();
        let is_as_read = table.is_unconverted && numbers.iter().any(|(_, format)| *format == Format::Amount);
        let is_writable = |decimals: &usize| *decimals <= MOST_DECIMALS && largest < 1e15;
        Self { decimals: decimals.filter(|decimals| is_writable(decimals) && !is_as_read) }
    }

    /// A number that is too small for the column's decimals says so, and is never shown as 0.
    pub fn text(self, cell: &Cell) -> String {
        let (Cell::Number(value, format), Some(decimals)) = (cell, self.decimals) else { return cell.to_string() };
        let step = 0.1_f64.powi(decimals as i32);
        match format {
            _ if !shares_decimals(*format) => cell.to_string(),
            Format::Amount | Format::Number if *value > 0.0 && *value < step / 2.0 => {
                format!("<{}", fixed(step, decimals))
            }
            _ => fixed(*value, decimals),
        }
    }
}

impl Table {
    /// The first rows as they are shown, each with the texts of all its columns.
    pub fn texts(&self, most_rows: usize) -> Vec<Vec<String>> {
        let styles: Vec<ColumnStyle> = (0..self.headers.len()).map(|column| ColumnStyle::of(self, column)).collect();
        let texts =
            |row| styles.iter().enumerate().map(|(column, style)| style.text(&self.cell(row, column))).collect();
        (0..self.rows.min(most_rows)).map(texts).collect()
    }
}
