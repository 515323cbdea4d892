//! Divides a page into the places of its parts.

use egui::{Rect, Ui, UiBuilder, vec2};

pub const GAP: f32 = 12.0;

pub fn within(ui: &mut Ui, name: &str, rect: Rect, content: impl FnOnce(&mut Ui)) {
    let mut child = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    child.shrink_clip_rect(rect.expand(4.0));
    content(&mut child);
}

/// Side by side, each with a width in proportion to its breadth.
pub fn columns(rect: Rect, breadths: &[f32], gap: f32) -> Vec<Rect> {
    let unit = (rect.width() - gap * (breadths.len() as f32 - 1.0)) / breadths.iter().sum::<f32>();
    let next = |left: &mut f32, breadth: &f32| {
        let place = Rect::from_min_size(egui::pos2(*left, rect.top()), vec2(unit * breadth, rect.height()));
        *left = place.right() + gap;
        Some(place)
    };
    breadths.iter().scan(rect.left(), next).collect()
}

fn rows(rect: Rect, heights: &[f32]) -> Vec<Rect> {
    let turned = |rect: Rect| Rect::from_x_y_ranges(rect.y_range(), rect.x_range());
    columns(turned(rect), heights, GAP).into_iter().map(turned).collect()
}

/// The places of charts: side by side, four in a square, or one above the other in a tall space.
pub fn tiles(rect: Rect, breadths: &[f32]) -> Vec<Rect> {
    match breadths {
        [_, _, _, _] => rows(rect, &[1.0; 2]).into_iter().flat_map(|row| columns(row, &[1.0; 2], GAP)).collect(),
        _ if rect.height() > 0.9 * rect.width() => rows(rect, breadths),
        _ => columns(rect, breadths, GAP),
    }
}
