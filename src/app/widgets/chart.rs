//! Draws a chart, with its legend above it and a readout under the pointer.

use super::readout::{readout, tooltip};
use super::screen::{Screen, Touch};
use super::{Host, controls, handles, legend};
use crate::app::commands::Command;
use crate::app::theme::{self, Palette};
use crate::exhibits::ticks::{label, ticks, to_plot};
use crate::exhibits::{Axis, Block, Chart, ColourRole, Mark, Series};
use crate::numerics::Xy;
use egui::{Align2, Color32, FontId, PointerButton, RichText, Stroke, Ui, vec2};
use egui_plot::{
    AxisHints, Bar, BarChart, FilledArea, HLine, Line, LineStyle, Plot, PlotPoint, PlotTransform, PlotUi, Points, VLine,
};

const TICK_SIZE: f32 = 11.0;
const DASHES: LineStyle = LineStyle::Dashed { length: 5.0 };

fn text_width(ui: &Ui, text: &str) -> f32 {
    ui.painter().layout_no_wrap(text.into(), FontId::proportional(TICK_SIZE), Color32::BLACK).size().x
}

fn widest(ui: &Ui, axis: &Axis) -> Option<f32> {
    axis.names.iter().map(|name| text_width(ui, name)).reduce(f32::max)
}

/// `buttons` is the width of those at the right of its title.
pub fn show(ui: &mut Ui, host: &mut Host, chart: &Chart, buttons: f32) -> Option<Touch> {
    let palette = Palette::of(ui);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.scope(|ui| {
        ui.set_max_width((ui.available_width() - buttons).max(0.0));
        ui.add(egui::Label::new(theme::strong(&chart.title)).truncate());
    });
    // What the pointer is on shows only once the chart is drawn, so it holds for the next frame.
    let memory = ui.scope_id().with("pointed");
    let pointed: Option<String> = ui.data(|data| data.get_temp(memory)).flatten();
    let has_labels = legend::has_labels(ui, chart);
    let in_legend = (!has_labels && chart.legend().next().is_some()).then(|| legend::legend(ui, chart)).flatten();
    ui.add_space(4.0);
    if chart.series.is_empty() {
        ui.centered_and_justified(|ui| ui.weak("Nothing to draw."));
        return None;
    }
    let plot = plot(ui, chart, &host.currency);
    let shown = plot.show(ui, |plot| {
        // A hidden band is drawn without colour, so that the axes stand still.
        for series in chart.back_to_front() {
            let colour = if chart.hides(series, pointed.as_deref()) {
                Color32::TRANSPARENT
            } else {
                palette.colour(series.colour)
            };
            draw(plot, chart, series, colour, palette);
        }
    });
    let screen = Screen { chart, transform: shown.transform };
    host.commands.extend(controls::show(ui, &screen, &shown.response).map(Command::Drag));
    let on_label = has_labels.then(|| legend::labels(ui, &screen)).flatten();
    if chart.banded.is_some() {
        let now = in_legend.or(on_label).or_else(|| screen.line_near(shown.response.hover_pos()?)).map(str::to_owned);
        if now != pointed {
            ui.data_mut(|data| data.insert_temp(memory, now));
            ui.ctx().request_repaint();
        }
    }
    captions(ui, &screen);
    let response = shown.response.accessible_name(format!("Chart: {}", chart.title));
    touch(ui, &screen, &response)
}

/// The spot that is dragged or pointed at. Also shows the readout.
fn touch(ui: &Ui, screen: &Screen, response: &egui::Response) -> Option<Touch> {
    let chart = screen.chart;
    if chart.draggable {
        return handles::show(ui, screen, response);
    }
    let pointer = response.hover_pos().filter(|_| !response.dragged())?;
    let distances = chart.spots.iter().map(|spot| screen.position(*spot).distance(pointer)).enumerate();
    let nearest = distances.filter(|(_, distance)| *distance < 14.0).min_by(|a, b| a.1.total_cmp(&b.1));
    // Where a spot's figures are shown beside the chart, a readout would only cover them.
    if chart.spots.is_empty() || !chart.x.names.is_empty() {
        readout(ui, screen, response, pointer);
    }
    if let Some((spot, _)) = nearest {
        if let Some(caption) = chart.captions.get(spot) {
            tooltip(ui, response, caption.lines().map(|line| (None, line.into())).collect());
        }
        ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
    }
    nearest.map(|(spot, _)| Touch { spot, clicked: response.clicked(), dragged_to: None })
}

fn plot<'a>(ui: &Ui, chart: &'a Chart, currency: &str) -> Plot<'a> {
    let palette = Palette::of(ui);
    let x = &chart.x;
    let y = &chart.y;
    let size = ui.available_size();
    let y_width = widest(ui, y).map_or(36.0, |width| width + 10.0);
    let x_room = f64::from((size.x - y_width - 20.0) / widest(ui, x).map_or(58.0, |width| width + 8.0));
    let y_room = f64::from((size.y - 40.0) / if y.names.is_empty() { 30.0 } else { 13.0 });
    let mut plot = Plot::new((&x.title, &y.title, x.logarithmic))
        .height(size.y.max(60.0))
        .width(size.x - 8.0)
        .custom_x_axes(vec![hints(AxisHints::new_x(), x, currency, palette)])
        .custom_y_axes(vec![hints(AxisHints::new_y(), y, currency, palette).min_thickness(y_width)])
        .x_grid_spacer(move |input| grid(x, input.bounds, x_room))
        .y_grid_spacer(move |input| grid(y, input.bounds, y_room))
        .allow_boxed_zoom(!chart.draggable)
        .show_grid([x.names.is_empty(), y.names.is_empty()])
        .grid_color(palette.line)
        .grid_spacing(1.0..=2.0)
        .show_background(false)
        .show_x(false)
        .show_y(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_axis_zoom_drag(false)
        .boxed_zoom_pointer_button(if chart.controls.is_empty() {
            PointerButton::Primary
        } else {
            PointerButton::Secondary
        })
        .set_margin_fraction(vec2(0.04, 0.04));
    if chart.has_equal_scales {
        plot = plot.data_aspect(1.0);
    }
    if !y.names.is_empty() {
        plot = plot.include_y((y.names.len() as f64 - 4.5).min(-0.5)).include_y(y.names.len() as f64 - 0.5);
    }
    if !x.names.is_empty() {
        plot = plot.include_x(-0.5).include_x(x.names.len() as f64 - 0.5);
    }
    plot
}

/// egui_plot fades ticks by their step. These are few already, so each claims the whole range.
fn grid(axis: &Axis, (low, high): (f64, f64), room: f64) -> Vec<egui_plot::GridMark> {
    ticks(axis, (low, high), room)
        .into_iter()
        .map(|value| egui_plot::GridMark { value, step_size: high - low })
        .collect()
}

fn hints<'a>(hints: AxisHints<'a>, axis: &'a Axis, currency: &str, palette: Palette) -> AxisHints<'a> {
    hints
        .label(RichText::new(axis.caption(currency)).small().color(palette.weak))
        .formatter(|mark, _| label(axis, mark.value))
        .label_spacing(1.0..=2.0)
        .tick_label_color(palette.weak)
        .tick_label_font(FontId::proportional(TICK_SIZE))
}

fn draw(plot: &mut PlotUi, chart: &Chart, series: &Series, colour: Color32, palette: Palette) {
    let x = |value: f64| to_plot(&chart.x, value);
    let y = |value: f64| to_plot(&chart.y, value);
    let transform = *plot.transform();
    let placed = |points: &[Xy]| placed(chart, &transform, points);
    match &series.mark {
        Mark::Line(points) => {
            let width = if series.colour == ColourRole::Data { 1.5 } else { 1.9 };
            // As a band, a line with a steep stretch would be drawn as a filled wedge.
            plot.line(Line::new("", placed(points)).color(colour).width(width).allow_band(false));
        }
        Mark::Dashes(points) => plot.line(Line::new("", placed(points)).color(colour).width(1.4).style(DASHES)),
        Mark::Points(points) => {
            let (radius, opacity) = Mark::dots(points.len());
            plot.points(Points::new("", placed(points)).color(colour.gamma_multiply(opacity)).radius(radius));
        }
        Mark::Band(points) => {
            let column = |k: usize| {
                points.iter().map(|point| if k == 0 { x(point[0]) } else { y(point[k]) }).collect::<Vec<_>>()
            };
            let opacity = Mark::band_opacity(points.len(), series.colour);
            plot.add(
                FilledArea::new("", &column(0), &column(1), &column(2)).fill_color(colour.gamma_multiply(opacity)),
            );
        }
        Mark::Blocks(blocks) => {
            let bar = |block: &Block| {
                let [left, right] = block.x.map(x);
                let [bottom, top] = block.y.map(y);
                let fill = palette.colour(block.colour.unwrap_or(series.colour));
                // Gaps set the blocks with captions apart, unless they are too thin to spare any.
                let is_thin = ((top - bottom) * transform.dpos_dvalue_y()).abs() < 8.0;
                let stroke = Stroke::new(1.0, if block.caption.is_empty() || is_thin { fill } else { palette.page });
                Bar::new(left.midpoint(right), top - bottom)
                    .base_offset(bottom)
                    .width((right - left).abs())
                    .fill(fill)
                    .stroke(stroke)
            };
            plot.bar_chart(BarChart::new("", blocks.iter().map(bar).collect()).allow_hover(false));
        }
        Mark::Ring(point) => {
            for radius in [6.5, 7.2] {
                plot.points(Points::new("", placed(&[*point])).color(colour).filled(false).radius(radius));
            }
        }
        Mark::Vertical(at) => plot.vline(VLine::new("", x(*at)).color(colour).width(1.3).style(DASHES)),
        Mark::Horizontal(at) => plot.hline(HLine::new("", y(*at)).color(colour).width(1.3).style(DASHES)),
    }
}

/// In the plot's coordinates.
fn placed(chart: &Chart, transform: &PlotTransform, points: &[Xy]) -> Vec<Xy> {
    let mut placed: Vec<Xy> = points.iter().map(|[x, y]| [to_plot(&chart.x, *x), to_plot(&chart.y, *y)]).collect();
    // Points within a pixel of each other cost time, and make a line's joints bulge.
    let on_screen = |point: &Xy| transform.position_from_point(&PlotPoint::new(point[0], point[1]));
    let last = placed.last().copied();
    placed.dedup_by(|next, kept| {
        on_screen(next).distance(on_screen(kept)) < if points.len() > 20 && Some(*next) != last { 1.0 } else { 0.01 }
    });
    placed
}

fn captions(ui: &Ui, screen: &Screen) {
    let palette = Palette::of(ui);
    let frame = *screen.transform.frame();
    let painter = ui.painter_at(frame);
    let is_row = screen.chart.x.names.is_empty();
    for (block, rect, colour) in
        screen.blocks().filter(|(block, rect, _)| !block.caption.is_empty() && rect.height() > 9.0)
    {
        let width = text_width(ui, &block.caption) + 10.0;
        let on_fill = theme::text_on(palette.colour(colour));
        // A block without width is a marker.
        if rect.width() == 0.0 {
            painter.vline(rect.left(), rect.y_range(), Stroke::new(3.5, palette.colour(colour)));
        }
        let (at, anchor, colour) = match is_row {
            true if rect.width() > width => (rect.left_center() + vec2(6.0, 0.0), Align2::LEFT_CENTER, on_fill),
            true if rect.right() + width < frame.right() => {
                (rect.right_center() + vec2(6.0, 0.0), Align2::LEFT_CENTER, palette.text)
            }
            true => (rect.left_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, palette.text),
            false if rect.width() > width - 8.0 => (rect.center(), Align2::CENTER_CENTER, on_fill),
            false => continue,
        };
        painter.text(at, anchor, &block.caption, FontId::proportional(TICK_SIZE), colour);
    }
}
