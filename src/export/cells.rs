//! The styles and formulas that a workbook's sheets share.

use crate::exhibits::Format;
use rust_xlsxwriter::{Format as Style, Formula, Worksheet, XlsxError};

pub type Written<T = ()> = Result<T, XlsxError>;

pub fn bold() -> Style {
    Style::new().set_bold()
}

pub fn style_of(format: Format, value: f64) -> Style {
    Style::new().set_num_format(match format {
        Format::Amount | Format::Estimate | Format::Number if value.abs() < 1000.0 => "0.0###".into(),
        Format::Amount | Format::Estimate | Format::Number | Format::Count => "#,##0".into(),
        Format::Percent => "0.00%".into(),
        Format::Change => "+0.0%;-0.0%;0.0%".into(),
        Format::Plain | Format::Decimals(0) => "0".into(),
        Format::Decimals(positions) => format!("0.{}", "0".repeat(positions)),
    })
}

/// Of a cell that the reader may change.
pub fn input(format: Format, value: f64) -> Style {
    style_of(format, value).set_background_color(0xfff6d6)
}

/// With its value, for programs that do not recalculate.
pub fn formula(sheet: &mut Worksheet, row: u32, column: u16, text: String, value: f64, format: Format) -> Written {
    sheet
        .write_formula_with_format(
            row,
            column,
            Formula::new(text).set_result(value.to_string()),
            &style_of(format, value),
        )
        .map(drop)
}
