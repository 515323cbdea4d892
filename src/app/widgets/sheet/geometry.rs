//! Where a sheet's cells lie on the screen. It scrolls by whole rows, so that row two million is placed exactly.

use super::Markings;
use crate::import::{Address, Area};
use egui::{Pos2, Rect, Vec2, pos2, vec2};
use std::ops::Range;

const ROW_HEIGHT: f32 = 22.0;
const LETTER_WIDTH: f32 = 7.4;
const WIDTHS: std::ops::RangeInclusive<f32> = 76.0..=280.0;
const EMPTY_WIDTH: f32 = 44.0;
/// Blank ones after the last, to type into.
const SPARE_ROWS: u32 = 40;
const SPARE_COLUMNS: u32 = 3;
/// So many cells from the top decide the widths of the columns.
const CELLS_MEASURED: usize = 3000;

pub(super) struct Geometry {
    pub frame: Rect,
    pub offset: Vec2,
    rows: u32,
    /// The left edge of each column from the sheet's left side, and then the right edge of the last.
    edges: Vec<f32>,
}

/// A title runs over its empty neighbours, so only cells that have a neighbour count.
fn width(markings: &Markings, column: u32) -> f32 {
    let grid = markings.grid;
    let has_text = |row: u32, column: u32| !markings.text(Address { row, column }).is_empty();
    let has_neighbour =
        |row: u32| has_text(row, column + 1) || column.checked_sub(1).is_some_and(|left| has_text(row, left));
    let rows = grid.rows().take(CELLS_MEASURED / grid.columns.len().max(1));
    let needed = |row: u32| {
        let cell = Address { row, column };
        let role = markings.headers.get(&cell).copied().flatten().map_or(0, |role| role.to_string().len() + 1);
        LETTER_WIDTH * (markings.text(cell).chars().count() + role + 3) as f32
    };
    let widest = rows.filter(|row| has_text(*row, column) && has_neighbour(*row)).map(needed).reduce(f32::max);
    let blank = if column < grid.columns.start { EMPTY_WIDTH } else { *WIDTHS.start() };
    widest.map_or(blank, |widest| widest.clamp(*WIDTHS.start(), *WIDTHS.end()).round())
}

impl Geometry {
    pub fn new(frame: Rect, markings: &Markings) -> Self {
        let corrected = Area::around(markings.corrected.keys().copied()).unwrap_or_default().last;
        let mut edges = vec![0.0];
        let least_columns = markings.grid.columns.end.max(corrected.column) + SPARE_COLUMNS;
        for column in 0.. {
            let right = edges[column as usize];
            if column >= least_columns && right >= frame.width() {
                break;
            }
            edges.push(right + width(markings, column));
        }
        Self { frame, offset: Vec2::ZERO, rows: markings.grid.height().max(corrected.row) + SPARE_ROWS, edges }
    }

    /// The frame without the bars of letters and numbers.
    pub fn body(&self) -> Rect {
        let gutter = 16.0 + LETTER_WIDTH * (self.rows.ilog10() + 1) as f32;
        Rect::from_min_max(self.frame.min + vec2(gutter.round(), ROW_HEIGHT), self.frame.max)
    }

    pub fn last_cell(&self) -> Address {
        Address { row: self.rows - 1, column: self.edges.len() as u32 - 2 }
    }

    pub fn size(&self) -> Vec2 {
        self.body().min - self.frame.min + vec2(self.edges[self.edges.len() - 1], ROW_HEIGHT * (self.rows + 1) as f32)
    }

    pub fn visible_rows(&self) -> Range<u32> {
        let first = (self.offset.y / ROW_HEIGHT).round() as u32;
        first..(first + (self.body().height() / ROW_HEIGHT).ceil() as u32).min(self.rows)
    }

    fn column_at(&self, x: f32) -> u32 {
        let from_left = x - self.body().left() + self.offset.x;
        (self.edges.partition_point(|edge| *edge <= from_left).saturating_sub(1) as u32).min(self.last_cell().column)
    }

    pub fn visible_columns(&self) -> Range<u32> {
        self.column_at(self.body().left())..self.column_at(self.body().right()) + 1
    }

    pub fn visible_cells(&self) -> impl Iterator<Item = Address> {
        self.visible_rows().flat_map(|row| self.visible_columns().map(move |column| Address { row, column }))
    }

    /// One that is far out of sight is put just beyond the frame.
    pub fn rect(&self, cell: Address) -> Rect {
        let rows = self.visible_rows();
        let down = (i64::from(cell.row) - i64::from(rows.start)).clamp(-3, rows.len() as i64 + 3);
        let column = cell.column.min(self.last_cell().column) as usize;
        let corner =
            pos2(self.body().left() + self.edges[column] - self.offset.x, self.body().top() + ROW_HEIGHT * down as f32);
        Rect::from_min_size(corner, vec2(self.edges[column + 1] - self.edges[column], ROW_HEIGHT))
    }

    pub fn around(&self, area: Area) -> Rect {
        self.rect(area.first).union(self.rect(area.last))
    }

    pub fn cell_near(&self, pointer: Pos2) -> Address {
        let down = ((pointer.y - self.body().top()) / ROW_HEIGHT).floor() as i32;
        let row = self.visible_rows().start.saturating_add_signed(down).min(self.rows - 1);
        Address { row, column: self.column_at(pointer.x) }
    }

    /// The nearest to `offset` at which a cell is in sight. One that is far away comes to the middle.
    pub fn offset_showing(&self, cell: Address, offset: Vec2) -> Vec2 {
        let body = self.body();
        let column = cell.column as usize;
        let top = ROW_HEIGHT * cell.row as f32;
        let nearest = offset.y.max(top + 2.0 * ROW_HEIGHT - body.height()).min(top);
        let y = if (nearest - offset.y).abs() > 3.0 * ROW_HEIGHT { top - body.height() / 2.0 } else { nearest };
        vec2(offset.x.max(self.edges[column + 1] + EMPTY_WIDTH - body.width()).min(self.edges[column]), y.max(0.0))
    }
}
