//! Names a chart's series: in a legend above it, or beside its curves. Each gives the name under the pointer.

use super::screen::Screen;
use crate::app::theme::Palette;
use crate::exhibits::{Chart, Label, LabelRoom, Mark};
use egui::{Align2, FontId, Pos2, Sense, Stroke, Ui, pos2, vec2};

const ROW_HEIGHT: f32 = 14.0;

/// Whether a chart's names fit beside its curves, in the room that is left.
pub fn has_labels(ui: &Ui, chart: &Chart) -> bool {
    chart.has_labels(ui.available_height(), ROW_HEIGHT)
}

pub fn labels<'a>(ui: &Ui, screen: &Screen<'a>) -> Option<&'a str> {
    let palette = Palette::of(ui);
    let frame = *screen.transform.frame();
    let painter = ui.painter_at(frame);
    let mut pointed = None;
    let room = LabelRoom { top: frame.top(), bottom: frame.bottom(), row_height: ROW_HEIGHT };
    let labels = screen.chart.labels(room, |point| screen.position(point).into());
    for (row, Label { series, from, y, side }) in
        labels.into_iter().enumerate().filter(|(_, label)| frame.contains(label.from.into()))
    {
        let (from, colour) = (Pos2::from(from), palette.colour(series.colour));
        let end = pos2(from.x + 5.0 * side, y);
        let side = if side > 0.0 { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        painter.line(vec![from, pos2(from.x, end.y), end], Stroke::new(1.0, colour));
        painter.circle_filled(from, 2.5, colour);
        let text = painter.layout_no_wrap(series.name.clone(), FontId::proportional(11.0), palette.text);
        let place = side.anchor_size(end, text.size() + vec2(6.0, 0.0));
        painter.rect_filled(place.shrink(1.0), 2.0, palette.page.gamma_multiply(0.85));
        painter.galley(place.min + vec2(3.0, 0.0), text, palette.text);
        let response = ui.interact(place, ui.scope_id().with(("label", row)), Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &series.name));
        pointed = pointed.or(response.contains_pointer().then_some(series.name.as_str()));
    }
    pointed
}

pub fn legend<'a>(ui: &mut Ui, chart: &'a Chart) -> Option<&'a str> {
    let palette = Palette::of(ui);
    let mut pointed = None;
    ui.spacing_mut().interact_size.y = 15.0;
    ui.horizontal_wrapped(|ui| {
        for series in chart.legend() {
            let text = ui.painter().layout_no_wrap(series.name.clone(), FontId::proportional(11.5), palette.text);
            let (rect, response) = ui.allocate_exact_size(vec2(text.size().x + 26.0, 15.0), Sense::hover());
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &series.name));
            if response.hovered() {
                pointed = Some(series.name.as_str());
            }
            let start = rect.left_center();
            let colour = palette.colour(series.colour);
            let painter = ui.painter();
            let stretch = |from: f32, to: f32, width: f32| {
                painter.hline(start.x + from..=start.x + to, start.y, Stroke::new(width, colour));
            };
            match series.mark {
                Mark::Line(_) => stretch(0.0, 15.0, 2.5),
                Mark::Blocks(_) => stretch(5.0, 15.0, 10.0),
                Mark::Ring(_) => {
                    painter.circle_stroke(start + vec2(10.0, 0.0), 4.5, Stroke::new(1.6, colour));
                }
                Mark::Points(_) => {
                    painter.circle_filled(start + vec2(11.0, 0.0), 3.0, colour);
                }
                _ => {
                    stretch(0.0, 6.0, 2.0);
                    stretch(9.0, 15.0, 2.0);
                }
            }
            painter.galley(start + vec2(19.0, -text.size().y / 2.0), text, palette.text);
        }
    });
    pointed
}
