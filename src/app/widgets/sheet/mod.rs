//! A sheet as a grid of cells, to look at, select in and type over.

mod cursor;
mod geometry;
mod markings;
mod paint;

pub use cursor::{Cursor, Edit};
pub use markings::{Markings, Outline};

use crate::import::Address;
use egui::{Id, Key, Sense, Ui};
use geometry::Geometry;

/// Gives the cells that were typed over. `header_menu` fills the menu that a click on a header opens.
pub fn show(
    ui: &mut Ui,
    markings: &Markings,
    cursor: &mut Cursor,
    header_menu: &mut dyn FnMut(&mut Ui, Address),
) -> Vec<Edit> {
    let id = Id::unique("sheet");
    let mut geometry = Geometry::new(ui.available_rect_before_wrap(), markings);
    let whole = ui.interact(geometry.frame, id, Sense::focusable_noninteractive());
    let keys =
        egui::EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: cursor.draft.is_some() };
    if std::mem::take(&mut cursor.wants_keys) {
        whole.request_focus();
    }
    ui.memory_mut(|memory| memory.set_focus_lock_filter(id, keys));
    let mut edits = Vec::new();
    if whole.has_focus() {
        ui.input(|input| input.events.iter().for_each(|event| edits.extend(cursor.take(event))));
    } else if !ui.input(|input| input.key_pressed(Key::Escape)) {
        edits.extend(cursor.commit());
    }
    cursor.keep_within(geometry.last_cell());
    let mut scrolled = egui::ScrollArea::both().id_salt(&markings.grid.name).auto_shrink(false).animated(false);
    if let Some(cell) = cursor.to_reveal.take() {
        scrolled = scrolled.scroll_offset(geometry.offset_showing(cell, cursor.offset));
    }
    scrolled.show_viewport(ui, |ui, viewport| {
        ui.set_min_size(geometry.size());
        cursor.offset = viewport.min.to_vec2();
        geometry.offset = cursor.offset;
        if touch_cells(ui, &geometry, markings, cursor, &mut edits, header_menu) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        paint::sheet(ui, &geometry, markings, cursor);
    });
    edits
}

/// Gives whether the pointer is at work on the cells.
fn touch_cells(
    ui: &mut Ui,
    geometry: &Geometry,
    markings: &Markings,
    cursor: &mut Cursor,
    edits: &mut Vec<Edit>,
    header_menu: &mut dyn FnMut(&mut Ui, Address),
) -> bool {
    let mut is_touched = false;
    for cell in geometry.visible_cells() {
        let rect = geometry.rect(cell).intersect(geometry.body());
        let mut response = ui.interact(rect, Id::unique(("cell", cell)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Cell {cell}")));
        if response.hovered()
            && let Some(remark) = markings.remark(cell)
        {
            response = response.on_hover_text(remark);
        }
        if response.clicked() || response.drag_started() {
            edits.extend(cursor.commit());
            cursor.go_to(cell, ui.input(|input| input.modifiers.shift));
            cursor.is_dragging = response.drag_started();
            is_touched = true;
        }
        if markings.headers.contains_key(&cell) {
            egui::Popup::menu(&response).show(|ui| header_menu(ui, cell));
        }
    }
    // The cell on which the drag began may have scrolled away.
    cursor.is_dragging &= ui.input(|input| input.pointer.primary_down());
    if let Some(pointer) = ui.input(|input| input.pointer.latest_pos()).filter(|_| cursor.is_dragging) {
        cursor.go_to(geometry.cell_near(pointer), true);
        ui.ctx().request_repaint();
    }
    is_touched
}
