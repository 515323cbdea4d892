//! The spots of a chart as handles, which are dragged up and down.

use super::readout::readout;
use super::screen::{Screen, Touch};
use crate::app::theme::Palette;
use crate::exhibits::ticks::from_plot;
use egui::{CursorIcon, Pos2, Rect, Response, StrokeKind, Ui, vec2};

/// A handle is taken from anywhere above or below it, so a gap to its side counts this many times as much.
const SIDEWAYS: f32 = 20.0;

fn nearest(screen: &Screen, pointer: Pos2) -> Option<usize> {
    let gap = |spot: &usize| {
        let offset = screen.position(screen.chart.spots[*spot]) - pointer;
        SIDEWAYS * offset.x.abs() + offset.y.abs()
    };
    (0..screen.chart.spots.len()).min_by(|one, other| gap(one).total_cmp(&gap(other)))
}

/// Draws the handles, and gives the one that is held, with the height of the pointer.
pub fn show(ui: &Ui, screen: &Screen, response: &Response) -> Option<Touch> {
    let pressed_at = ui.input(|input| input.pointer.press_origin()).filter(|_| response.is_pointer_button_down_on());
    // The handle is chosen once, as it may then be dragged past another.
    let held = ui.data_mut(|data| {
        let held = data.get_temp_mut_or(response.id.with("held"), None);
        *held = pressed_at.and_then(|origin| held.or_else(|| nearest(screen, origin)));
        *held
    });
    let active = held.or_else(|| nearest(screen, response.hover_pos()?));
    let palette = Palette::of(ui);
    for (position, spot) in screen.chart.spots.iter().enumerate() {
        let fill = if active == Some(position) { palette.accent } else { egui::Color32::WHITE };
        let handle = Rect::from_center_size(screen.position(*spot), vec2(20.0, 7.0));
        ui.painter().rect(handle, 3.5, fill, (1.2, palette.accent), StrokeKind::Outside);
    }
    if active.is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeVertical);
    }
    if let Some(pointer) = response.hover_pos().filter(|_| held.is_none()) {
        readout(ui, screen, response, pointer);
    }
    let height = screen.transform.value_from_position(response.interact_pointer_pos()?).y;
    Some(Touch { spot: held?, clicked: false, dragged_to: Some(from_plot(&screen.chart.y, height)) })
}
