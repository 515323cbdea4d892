//! The styles and formulas that a workbook's sheets share.

use crate::exhibits::Format;
use crate::pricing::ClaimCover;
use rust_xlsxwriter::utility::row_col_to_cell_absolute;
use rust_xlsxwriter::{Format as Style, FormatAlign, Formula, Worksheet, XlsxError};

pub type Written<T = ()> = Result<T, XlsxError>;

pub fn bold() -> Style {
    Style::new().set_bold()
}

pub fn style_of(format: Format, value: f64) -> Style {
    Style::new().set_num_format(match format {
        Format::Amount | Format::Estimate | Format::Rounded | Format::Number if value.abs() < 1000.0 => "0.0###".into(),
        Format::Amount | Format::Estimate | Format::Rounded | Format::Number | Format::Count => "#,##0".into(),
        Format::PValue => "0.0000".into(),
        Format::Percent => "0.00%".into(),
        Format::Change => "+0.0%;-0.0%;0.0%".into(),
        Format::Plain | Format::Decimals(0) => "0".into(),
        Format::Decimals(positions) => format!("0.{}", "0".repeat(positions)),
    })
}

/// The style of a cell that the reader may change.
pub fn input(format: Format, value: f64) -> Style {
    style_of(format, value).set_background_color(0xfff6d6)
}

/// Writes a formula with its value, for programs that do not recalculate.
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

/// A spreadsheet has no infinity, so this stands in for it.
pub const NO_TOP: f64 = 1e100;

/// Formulas for the stretch of a claim that reaches a layer, and for what each unit of it costs.
pub struct LayerCells {
    pub from: String,
    pub to: String,
    /// The text that follows a product to scale it. It is empty where the scale is 1.
    pub times_scale: String,
}

/// Writes a layer's name and shaded inputs, and leaves the fourth and fifth cells for its expected loss.
pub fn layer_inputs(sheet: &mut Worksheet, first_row: u32, position: u16, cover: ClaimCover) -> Written<LayerCells> {
    let row = first_row + u32::from(position);
    let layer = cover.layer;
    let heading = bold().set_text_wrap().set_align(FormatAlign::Right);
    sheet
        .write_row_with_format(first_row - 1, 1, ["Limit", "Retention", "Expected loss", "As exported"], &heading)?
        .write(row, 0, format!("Layer {}", position + 1))?
        .write_row_with_format(
            row,
            1,
            [layer.finite().limit, layer.retention],
            &input(Format::Amount, layer.finite().limit),
        )?;
    let [limit, retention, claim, cost] = [1, 2, 5, 6].map(|column| row_col_to_cell_absolute(row, column));
    let limit = if layer.is_unlimited() {
        sheet.write_with_format(
            row,
            1,
            "unlimited",
            &input(Format::Amount, layer.retention).set_align(FormatAlign::Right),
        )?;
        format!("IF(ISNUMBER({limit}),{limit},{NO_TOP:E})")
    } else {
        limit
    };
    if cover.claim_factor() == 1.0 && cover.cost_factor() == 1.0 {
        return Ok(LayerCells { to: format!("({retention}+{limit})"), from: retention, times_scale: String::new() });
    }
    sheet
        .write_row_with_format(first_row - 1, 5, ["Claims times", "Recoveries times"], &heading)?
        .write(first_row - 1, 7, "For claims expenses, future inflation and the index clause")?
        .write_row_with_format(row, 5, [cover.claim_factor(), cover.cost_factor()], &input(Format::Number, 1.1))?;
    Ok(LayerCells {
        from: format!("({retention}/{claim})"),
        to: format!("(({retention}+{limit})/{claim})"),
        times_scale: format!("*{claim}*{cost}"),
    })
}
