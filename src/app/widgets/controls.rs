//! Draws a chart's controls, and follows the pointer that drags one.

use super::screen::Screen;
use crate::app::theme::Palette;
use crate::exhibits::ticks::from_plot;
use crate::exhibits::{Brush, Control, Dial};
use crate::numerics::{Span, Xy};
use egui::{
    Align2, Color32, CursorIcon, FontId, Painter, PointerButton, Pos2, Rangef, Rect, Response, Stroke, Ui, pos2, vec2,
};

/// A line is taken hold of from this many points away.
const REACH: f32 = 7.0;
const CAPTION_SIZE: f32 = 10.5;

/// What the pointer has hold of.
#[derive(Clone, Copy)]
enum Grip {
    Upright(Dial),
    Level(Dial),
    /// One end of a range, whose other end stays at `anchor`.
    Sweep {
        brush: Brush,
        anchor: f64,
    },
}

impl Grip {
    /// Its control, as it would be with the pointer at a place.
    fn moved_to(self, screen: &Screen, pointer: Pos2) -> Control {
        let frame = *screen.transform.frame();
        let [x, y] = value_at(screen, held_within(frame, pointer));
        match self {
            Self::Upright(dial) => Control::Upright(dial, dial.value_at(x, pointer.x <= frame.left())),
            Self::Level(dial) => Control::Level(dial, dial.value_at(y, pointer.y >= frame.bottom())),
            Self::Sweep { brush, anchor } => Control::Range(brush, brush.range_between(anchor, x)),
        }
    }
}

/// Unlike `Rect::clamp`, this does not panic on an area that a small window has shrunk to less than nothing.
fn held_within(area: Rect, place: Pos2) -> Pos2 {
    place.min(area.max).max(area.min)
}

fn value_at(screen: &Screen, place: Pos2) -> Xy {
    let point = screen.transform.value_from_position(place);
    [from_plot(&screen.chart.x, point.x), from_plot(&screen.chart.y, point.y)]
}

/// A value beyond an axis is drawn at its end, where it can still be taken hold of.
fn place_of(screen: &Screen, value: f64) -> Pos2 {
    held_within(screen.transform.frame().shrink(1.0), screen.position([value.max(f64::MIN_POSITIVE); 2]))
}

/// The line or the edge within reach of a place.
fn grip_near(screen: &Screen, place: Pos2) -> Option<Grip> {
    let across = |value: f64| (place_of(screen, value).x - place.x).abs();
    let grips = screen.chart.controls.iter().flat_map(|control| match *control {
        Control::Upright(dial, at) => vec![(Grip::Upright(dial), across(at))],
        Control::Level(dial, at) => vec![(Grip::Level(dial), (place_of(screen, at).y - place.y).abs())],
        Control::Range(brush, range) => {
            let edges = range.map(|range| brush.extent(range)).into_iter();
            let both = edges.flat_map(|Span { low, high }| [[low, high], [high, low]]);
            both.map(|[edge, anchor]| (Grip::Sweep { brush, anchor }, across(edge))).collect()
        }
    });
    grips.filter(|(_, distance)| *distance <= REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(grip, _)| grip)
}

/// A drag from anywhere else sweeps a new range. On a chart without one, it moves an upright line.
fn grip_from_afar(screen: &Screen, place: Pos2) -> Option<Grip> {
    let grips = screen.chart.controls.iter().filter_map(|control| match *control {
        Control::Upright(dial, _) => Some(Grip::Upright(dial)),
        Control::Level(..) => None,
        Control::Range(brush, _) => Some(Grip::Sweep { brush, anchor: value_at(screen, place)[0] }),
    });
    grips.max_by_key(|grip| matches!(grip, Grip::Sweep { .. }))
}

/// Gives the control that is being dragged, as it now is. That is drawn at once, ahead of the results that follow it.
pub fn show(ui: &Ui, screen: &Screen, response: &Response) -> Option<Control> {
    let memory = response.id.with("grip");
    if response.drag_started_by(PointerButton::Primary) {
        let origin = ui.input(|input| input.pointer.press_origin());
        let grip = origin.and_then(|origin| grip_near(screen, origin).or_else(|| grip_from_afar(screen, origin)));
        ui.data_mut(|data| data.insert_temp(memory, grip));
    }
    let is_held = response.dragged_by(PointerButton::Primary) || response.drag_stopped_by(PointerButton::Primary);
    let held: Option<Grip> = ui.data(|data| data.get_temp(memory)).flatten().filter(|_| is_held);
    let moved = held.zip(response.interact_pointer_pos()).map(|(grip, pointer)| grip.moved_to(screen, pointer));
    if let Some(grip) = held.or_else(|| grip_near(screen, response.hover_pos()?)) {
        let is_level = matches!(grip, Grip::Level(_));
        ui.ctx().set_cursor_icon(if is_level { CursorIcon::ResizeVertical } else { CursorIcon::ResizeHorizontal });
    }
    for control in &screen.chart.controls {
        let is_this = |moved: &Control| std::mem::discriminant(moved) == std::mem::discriminant(control);
        paint(ui, screen, moved.filter(is_this).unwrap_or(*control));
    }
    moved
}

fn paint(ui: &Ui, screen: &Screen, control: Control) {
    let Palette { weak, accent, page, .. } = Palette::of(ui);
    let frame = *screen.transform.frame();
    let pen = |colour| Pen { painter: ui.painter_at(frame.expand(3.0)), frame, colour, page };
    let upright = |x: f32| [pos2(x, frame.top()), pos2(x, frame.bottom())];
    let caption = |dial: Dial, at: f64, along: fn(Pos2) -> f32| {
        let is_within = (along(place_of(screen, at)) - along(screen.position([at; 2]))).abs() < REACH;
        dial.caption(at) + if is_within { "" } else { ", off the chart" }
    };
    match control {
        Control::Upright(dial, at) => {
            let (pen, x) = (pen(weak), place_of(screen, at).x);
            pen.line_with_handle(upright(x));
            pen.write(caption(dial, at, |place| place.x), pos2(x + 4.0, frame.top()), Align2::LEFT_TOP);
        }
        Control::Level(dial, at) => {
            let (pen, y) = (pen(weak), place_of(screen, at).y);
            pen.line_with_handle([pos2(frame.left(), y), pos2(frame.right(), y)]);
            pen.write(caption(dial, at, |place| place.y), pos2(frame.right(), y - 2.0), Align2::RIGHT_BOTTOM);
        }
        Control::Range(brush, Some(range)) => {
            let (pen, edges) = (pen(accent), brush.extent(range));
            let across = Rangef::new(place_of(screen, edges.low).x, place_of(screen, edges.high).x);
            pen.painter.rect_filled(Rect::from_x_y_ranges(across, frame.y_range()), 0.0, accent.gamma_multiply(0.035));
            [across.min, across.max].into_iter().for_each(|x| pen.line_with_handle(upright(x)));
            pen.write(brush.caption(range), pos2(across.max - 4.0, frame.bottom()), Align2::RIGHT_BOTTOM);
        }
        Control::Range(_, None) => {}
    }
}

/// Draws one control within a chart's frame.
struct Pen {
    painter: Painter,
    frame: Rect,
    colour: Color32,
    page: Color32,
}

impl Pen {
    fn line_with_handle(&self, ends: [Pos2; 2]) {
        let stroke = Stroke::new(1.2, self.colour);
        self.painter.line_segment(ends, stroke);
        let size = if ends[0].x == ends[1].x { vec2(6.0, 18.0) } else { vec2(18.0, 6.0) };
        let handle = Rect::from_center_size(ends[0].lerp(ends[1], 0.5), size);
        self.painter.rect(handle, 3.0, self.page, stroke, egui::StrokeKind::Inside);
    }

    /// A text that would leave the frame is moved back into it.
    fn write(&self, text: String, at: Pos2, anchor: Align2) {
        let text = self.painter.layout_no_wrap(text, FontId::proportional(CAPTION_SIZE), self.colour);
        let wanted = anchor.anchor_size(at, text.size());
        let centre = held_within(self.frame.shrink2(text.size() / 2.0), wanted.center());
        let place = Rect::from_center_size(centre, text.size());
        self.painter.rect_filled(place.expand2(vec2(2.0, 0.0)), 2.0, self.page.gamma_multiply(0.8));
        self.painter.galley(place.min, text, self.colour);
    }
}
