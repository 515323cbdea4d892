//! Draws a sheet.

use super::geometry::Geometry;
use super::{Cursor, Markings, Outline};
use crate::app::theme::{self, Palette};
use crate::import::{Address, Area};
use crate::notation::fixed;
use egui::{Align2, Color32, FontId, Painter, Rect, StrokeKind, Ui, pos2, vec2};

const LAST_YEAR: f64 = 2200.0;
const PADDING: f32 = 6.0;
/// A title may run over so many empty cells.
const MOST_SPILL: u32 = 12;

struct Canvas<'a> {
    painter: Painter,
    palette: Palette,
    geometry: &'a Geometry,
    markings: &'a Markings<'a>,
}

pub(super) fn sheet(ui: &Ui, geometry: &Geometry, markings: &Markings, cursor: &Cursor) {
    let canvas = |clip: Rect| Canvas {
        painter: ui.painter().with_clip_rect(clip),
        palette: Palette::of(ui),
        geometry,
        markings,
    };
    let body = canvas(geometry.body());
    geometry.visible_cells().for_each(|cell| body.background(cell));
    geometry.visible_cells().for_each(|cell| body.content(cell));
    markings.outlines.iter().for_each(|outline| body.outline(outline));
    body.cursor(cursor);
    canvas(geometry.frame).bars(cursor.selection());
}

impl Canvas<'_> {
    fn background(&self, cell: Address) {
        let markings = self.markings;
        let rect = self.geometry.rect(cell);
        let tint = if markings.faults.contains(&cell) {
            self.palette.error.gamma_multiply(0.2)
        } else if markings.traced.contains(&cell) {
            self.palette.accent.gamma_multiply(0.25)
        } else if markings.corrected.contains_key(&cell) || markings.in_question.iter().any(|area| area.contains(cell))
        {
            self.palette.warning.gamma_multiply(0.2)
        } else if markings.headers.contains_key(&cell) || markings.is_hidden(cell) {
            self.palette.card
        } else {
            Color32::TRANSPARENT
        };
        self.painter.rect_filled(rect, 0.0, tint);
        let line = (1.0, self.palette.line.gamma_multiply(0.5));
        self.painter.hline(rect.x_range(), rect.bottom() - 0.5, line);
        self.painter.vline(rect.right() - 0.5, rect.y_range(), line);
    }

    fn content(&self, cell: Address) {
        let markings = self.markings;
        let text = &*markings.text(cell);
        let header = markings.headers.get(&cell);
        let mut room = self.geometry.rect(cell).shrink2(vec2(PADDING, 0.0));
        if let Some(Some(role)) = header {
            room.max.x =
                self.tag(&role.to_string(), room.right_center(), Align2::RIGHT_CENTER, self.palette.accent).left()
                    - 3.0;
        }
        if text.is_empty() {
            return;
        }
        let is_faint = markings.is_hidden(cell) || (markings.left_out)(cell).is_some();
        let colour = if is_faint { self.palette.weak.gamma_multiply(0.8) } else { self.palette.text };
        let font = if header.is_some() { theme::strong_font(12.0) } else { FontId::proportional(12.5) };
        let is_number =
            header.is_none() && text.trim_start_matches('-').chars().all(|c| c.is_ascii_digit() || ".,% '".contains(c));
        if is_number {
            let shown = if markings.grid.name.is_some() { grouped(text) } else { text.into() };
            self.painter.with_clip_rect(room).text(room.right_center(), Align2::RIGHT_CENTER, shown, font, colour);
        } else {
            let further = (1..MOST_SPILL).map(|right| Address { column: cell.column + right, ..cell });
            let spill = further.take_while(|next| header.is_none() && markings.text(*next).is_empty()).last();
            let room = spill.map_or(room, |last| room.union(self.geometry.rect(last)));
            self.painter.with_clip_rect(room).text(room.left_center(), Align2::LEFT_CENTER, text, font, colour);
        }
    }

    /// A word on a coloured ground. Gives where it went.
    fn tag(&self, word: &str, at: egui::Pos2, anchor: Align2, colour: Color32) -> Rect {
        let ink = theme::text_on(colour);
        let text = self.painter.layout_no_wrap(word.into(), theme::strong_font(10.0), ink);
        let rect = anchor.anchor_size(at, text.size() + vec2(10.0, 3.0));
        self.painter.rect_filled(rect, 3.0, colour);
        self.painter.galley(rect.center() - text.size() / 2.0, text, ink);
        rect
    }

    fn outline(&self, outline: &Outline) {
        let rect = self.geometry.around(outline.area);
        self.painter.rect_stroke(rect, 2.0, (1.5, outline.colour), StrokeKind::Inside);
        self.tag(&outline.name, rect.right_bottom() - vec2(0.0, 1.0), Align2::RIGHT_TOP, outline.colour);
    }

    fn cursor(&self, cursor: &Cursor) {
        let Some((cell, selection)) = cursor.cell.zip(cursor.selection()) else { return };
        let palette = self.palette;
        let rect = self.geometry.around(selection);
        self.painter.rect(rect, 0.0, palette.accent.gamma_multiply(0.08), (2.0, palette.text), StrokeKind::Inside);
        if let Some(draft) = &cursor.draft {
            let text = self.painter.layout_no_wrap(format!("{draft}|"), FontId::proportional(12.5), palette.text);
            let mut rect = self.geometry.rect(cell);
            rect.set_width(rect.width().max(text.size().x + 2.0 * PADDING));
            self.painter.rect(rect, 0.0, palette.page, (2.0, palette.accent), StrokeKind::Inside);
            self.painter.galley(rect.left_center() + vec2(PADDING, -text.size().y / 2.0), text, palette.text);
        }
    }

    /// The letters of the columns and the numbers of the rows.
    fn bars(&self, selection: Option<Area>) {
        let frame = self.geometry.frame;
        let body = self.geometry.body();
        let label = |bar: Rect, at: egui::Pos2, text: String, is_selected: bool| {
            let colour = if is_selected { self.palette.accent } else { self.palette.weak };
            self.painter.with_clip_rect(bar).text(at, Align2::CENTER_CENTER, text, FontId::proportional(11.0), colour);
        };
        let top = frame.with_max_y(body.top());
        let side = frame.with_max_x(body.left());
        for bar in [top, side] {
            self.painter.rect_filled(bar, 0.0, self.palette.chrome);
        }
        for column in self.geometry.visible_columns() {
            let at = pos2(self.geometry.rect(Address { row: 0, column }).center().x, top.center().y);
            label(
                top.with_min_x(body.left()),
                at,
                Address::letters(column),
                selection.is_some_and(|area| area.columns().contains(&column)),
            );
        }
        for row in self.geometry.visible_rows() {
            let at = pos2(side.center().x, self.geometry.rect(Address { row, column: 0 }).center().y);
            label(side, at, (row + 1).to_string(), selection.is_some_and(|area| area.rows().contains(&row)));
        }
        self.painter.rect_stroke(frame, 0.0, (1.0, self.palette.line), StrokeKind::Inside);
    }
}

/// A workbook's number, with separators if it is too large to be a year.
fn grouped(text: &str) -> String {
    let amount = text.parse::<f64>().ok().filter(|number| number.abs() >= LAST_YEAR && !text.starts_with('0'));
    amount.map_or_else(|| text.into(), |amount| fixed(amount, if amount.fract() == 0.0 { 0 } else { 2 }))
}
