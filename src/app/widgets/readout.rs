//! The values under the pointer, as a tooltip on a chart.

use super::screen::{Screen, between};
use crate::app::theme::Palette;
use crate::exhibits::ticks::{from_plot, label};
use crate::exhibits::{Axis, ColourRole, Mark};
use egui::{Pos2, RichText, Stroke, Ui, vec2};

/// The block or point under the pointer, or else every line's value there.
pub fn readout(ui: &Ui, screen: &Screen, response: &egui::Response, pointer: Pos2) {
    let chart = screen.chart;
    let palette = Palette::of(ui);
    let points = chart.series.iter().flat_map(|series| match &series.mark {
        Mark::Points(points) => &points[..],
        _ => &[],
    });
    let nearest = points
        .map(|point| (point, screen.position(*point).distance(pointer)))
        .filter(|(_, distance)| *distance < 8.0)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let stated = |axis: &Axis, value: f64| {
        let text = if axis.names.is_empty() { axis.format.text(value) } else { label(axis, value) };
        if axis.title.is_empty() {
            text
        } else {
            format!("{}: {text}", axis.title.split(',').next().unwrap_or_default())
        }
    };
    let mut lines: Vec<(Option<ColourRole>, String)> = Vec::new();
    if let Some(([x, y], _)) = nearest {
        lines = vec![(None, stated(&chart.x, *x)), (None, stated(&chart.y, *y))];
    } else if let Some((block, ..)) = screen
        .blocks()
        .find(|(_, rect, _)| rect.expand2(vec2(if rect.width() < 4.0 { 4.0 } else { 0.0 }, 0.0)).contains(pointer))
    {
        lines.push((None, block.readout.clone()));
    } else if chart.y.names.is_empty() && chart.x.names.is_empty() {
        let x = from_plot(&chart.x, screen.transform.value_from_position(pointer).x);
        for series in &chart.series {
            let (Mark::Line(points) | Mark::Dashes(points)) = &series.mark else { continue };
            let Some([y]) = between(points, x).map(|[_, y]| [y]) else { continue };
            let band = chart.series.iter().find_map(|other| match &other.mark {
                Mark::Band(points) if other.name == series.name => between(points, x),
                _ => None,
            });
            let range = band.map_or(String::new(), |[_, low, high]| {
                format!(" ({} to {})", chart.y.format.text(low), chart.y.format.text(high))
            });
            ui.painter_at(response.rect).circle_filled(screen.position([x, y]), 3.0, palette.colour(series.colour));
            lines.push((
                Some(series.colour),
                format!(
                    "{}: {}{range}",
                    if series.name.is_empty() { &chart.y.title } else { &series.name },
                    chart.y.format.text(y)
                ),
            ));
        }
        if !lines.is_empty() {
            ui.painter().vline(pointer.x, response.rect.y_range(), Stroke::new(1.0, palette.colour(ColourRole::Faint)));
            lines.insert(0, (None, stated(&chart.x, x)));
        }
    }
    if !lines.is_empty() {
        tooltip(ui, response, lines);
    }
}

pub fn tooltip(ui: &Ui, response: &egui::Response, lines: Vec<(Option<ColourRole>, String)>) {
    let palette = Palette::of(ui);
    egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), response.id, egui::PopupAnchor::Pointer)
        .gap(14.0)
        .show(|ui| {
            ui.spacing_mut().interact_size.y = 12.0;
            for (colour, text) in lines {
                ui.horizontal(|ui| {
                    if let Some(colour) = colour {
                        ui.label(RichText::new("●").small().color(palette.colour(colour)));
                    }
                    ui.add(egui::Label::new(RichText::new(text).small()).extend());
                });
            }
        });
}
