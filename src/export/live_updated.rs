//! The sheet of updated exposure, whose formulas price any layer on the updated counts.
//!
//! The update itself is not repeated in the workbook. Its result is a Pareto in pieces, one to a row: from a to b, the
//! claims a year above x are N(x) = N(a)·(a / x)^α, and a layer costs ∫ N over it.

use super::cells::{LayerCells, NO_TOP, Written, bold, formula, layer_inputs, style_of};
use crate::exhibits::Format;
use crate::pricing::{ClaimCover, ClaimModel, ParetoPiece, Updated};
use crate::study::{Analysis, steps};
use rust_xlsxwriter::utility::row_col_to_cell;
use rust_xlsxwriter::{Format as Style, FormatAlign, Worksheet};

/// The row of the first layer, counted from 0.
const FIRST_LAYER_ROW: u32 = 4;
/// The columns of a piece. One for each layer follows.
const HEADERS: [&str; 4] = ["From", "To", "Claims a year above its start", "Pareto α"];

struct UpdatedSheet<'a> {
    sheet: Worksheet,
    updated: &'a Updated,
    /// The subject premium over the profile's.
    volume: f64,
    first_piece_row: u32,
}

/// The sheet of formulas for updated exposure, if the study has that method.
pub fn sheet(analysis: &Analysis) -> Written<Option<Worksheet>> {
    let (Ok(methods), Ok(tower)) = (steps::methods(analysis, None), steps::priced_tower(analysis)) else {
        return Ok(None);
    };
    let Some(updated) = &methods.basis.updated else { return Ok(None) };
    let mut writer = UpdatedSheet {
        sheet: Worksheet::new(),
        updated,
        volume: methods.basis.updated_volume(),
        first_piece_row: FIRST_LAYER_ROW + tower.layers.len() as u32 + 2,
    };
    writer.headings(tower.layers.len() as u16)?;
    writer.pieces()?;
    for (priced, position) in tower.layers.iter().zip(0..) {
        writer.layer(position, priced.cover.per_claim())?;
    }
    Ok(Some(writer.sheet))
}

fn heading() -> Style {
    bold().set_text_wrap().set_align(FormatAlign::Right)
}

impl<'a> UpdatedSheet<'a> {
    fn rows(&self) -> impl Iterator<Item = (u32, &'a ParetoPiece)> + use<'a> {
        (self.first_piece_row..).zip(self.updated.counts.pieces_above(0.0))
    }

    fn headings(&mut self, layers: u16) -> Written {
        self.sheet
            .set_name("Updated exposure")?
            .set_column_range_width(0, HEADERS.len() as u16 + layers, 16)?
            .write_with_format(0, 0, "Updated exposure, before annual terms", &bold().set_font_size(14))?
            .write(1, 0, "Change a shaded cell, and the layer is priced again on the updated claim counts.")?
            .write_row_with_format(self.first_piece_row - 1, 0, HEADERS, &heading())?
            .set_row_height(self.first_piece_row - 1, 32)
            .map(drop)
    }

    fn pieces(&mut self) -> Written {
        for (row, piece) in self.rows() {
            let cells = [piece.from, piece.to.min(NO_TOP), self.volume * piece.count, piece.alpha];
            for (value, column) in cells.into_iter().zip(0..) {
                self.sheet.write_number_with_format(row, column, value, &style_of(Format::Number, value))?;
            }
        }
        Ok(())
    }

    fn layer(&mut self, position: u16, cover: ClaimCover) -> Written {
        let cells = layer_inputs(&mut self.sheet, FIRST_LAYER_ROW, position, cover)?;
        let layer_row = FIRST_LAYER_ROW + u32::from(position);
        let column = HEADERS.len() as u16 + position;
        let name = format!("Layer {}", position + 1);
        let total = self.volume * self.updated.cost(cover);
        self.sheet.write_with_format(layer_row, 4, total, &style_of(Format::Amount, total))?.write_with_format(
            self.first_piece_row - 1,
            column,
            name + ": expected loss",
            &heading(),
        )?;
        let mut last_row = self.first_piece_row;
        for (row, piece) in self.rows() {
            let loss = self.volume * cover.scale() * piece.layer_loss(cover.reached());
            formula(&mut self.sheet, row, column, piece_loss(row, &cells), loss, Format::Count)?;
            last_row = row;
        }
        let sum =
            format!("=SUM({}:{})", row_col_to_cell(self.first_piece_row, column), row_col_to_cell(last_row, column));
        formula(&mut self.sheet, layer_row, 3, sum, total, Format::Amount)
    }
}

/// The formula of ∫ N over the part of a piece that lies in a layer.
fn piece_loss(row: u32, layer: &LayerCells) -> String {
    let [from, to, count, alpha] = [0, 1, 2, 3].map(|column| format!("${}", row_col_to_cell(row, column)));
    let low = format!("MAX({from},{})", layer.from);
    let high = format!("MIN({to},{})", layer.to);
    let span = format!("IF(ABS(1-{alpha})<1E-7,LN({high}/{low}),(({high}/{low})^(1-{alpha})-1)/(1-{alpha}))");
    format!(
        "=IF({high}<={low},0,{count}*IF({alpha}=0,{high}-{low},{low}*({from}/{low})^{alpha}*{span})){}",
        layer.times_scale
    )
}
