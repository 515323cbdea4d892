//! A table as CSV or as cells to paste, with numbers in full and no text that could be taken for a formula.

use super::Convention;
use crate::exhibits::{Cell, Table};
use crate::import::DecimalMark;
use std::io::Write;

/// Without it, Excel reads UTF-8 as a Windows code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    separator: u8,
    decimal_mark: DecimalMark,
    has_byte_order_mark: bool,
}

impl Dialect {
    /// For programs: the same on every system.
    pub const PLAIN: Self = Self { separator: b',', decimal_mark: DecimalMark::Point, has_byte_order_mark: false };

    /// For a file that a spreadsheet opens.
    pub fn csv(convention: Convention) -> Self {
        Self { separator: convention.separator(), decimal_mark: convention.decimal_mark(), has_byte_order_mark: true }
    }

    pub fn clipboard(convention: Convention) -> Self {
        Self { separator: b'\t', decimal_mark: convention.decimal_mark(), has_byte_order_mark: false }
    }

    pub fn write(self, table: &Table, mut to: impl Write) -> std::io::Result<()> {
        if self.has_byte_order_mark {
            to.write_all(BYTE_ORDER_MARK.as_bytes())?;
        }
        let mut writer = csv::WriterBuilder::new().delimiter(self.separator).from_writer(to);
        writer.write_record(table.headers.iter().map(|header| defused(header)))?;
        for row in 0..table.rows {
            writer.write_record((0..table.headers.len()).map(|column| self.text(&table.cell(row, column))))?;
        }
        writer.flush()
    }

    fn text(self, cell: &Cell) -> String {
        match (cell, self.decimal_mark) {
            (Cell::Number(value, _), DecimalMark::Point) => value.to_string(),
            (Cell::Number(value, _), DecimalMark::Comma) => value.to_string().replace('.', ","),
            // A code such as 1.101 would be read as a thousand and more.
            (Cell::Text(text), DecimalMark::Comma) if text.contains('.') && text.parse::<f64>().is_ok() => {
                format!("'{text}")
            }
            (Cell::Text(text), _) => defused(text),
            (Cell::Blank, _) => String::new(),
        }
    }
}

/// With an apostrophe before each sign that could start a formula: at the start, and wherever a spreadsheet that expects
/// another separator would start a cell.
fn defused(text: &str) -> String {
    if text.parse::<f64>().is_ok_and(f64::is_finite) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    let mut may_start_cell = true;
    for letter in text.chars() {
        if may_start_cell && "=+-@＝＋－＠".contains(letter) {
            safe.push('\'');
        }
        let is_passed_over = letter == '"' || (letter == ' ' && safe.trim_start().is_empty());
        may_start_cell = ",;\t\r\n".contains(letter) || (may_start_cell && is_passed_over);
        safe.push(letter);
    }
    safe
}
