//! Lays a chart out as shapes.

use super::drawing::{Area, COLOURS, Drawing, Point, Type, circle};
use crate::exhibits::ticks::{label, ticks, to_plot};
use crate::exhibits::{Axis, Block, Chart, ColourRole, Colours, Control, Label, LabelRoom, Mark, Series};
use crate::numerics::Xy;

/// Where a chart's values lie in the drawing.
struct Frame<'a> {
    chart: &'a Chart,
    /// The least and the greatest value of each axis, as it is plotted.
    bounds: [(f64, f64); 2],
    area: Area,
    /// The size of the type.
    size: f32,
}

fn bounds(chart: &Chart, side: usize) -> (f64, f64) {
    let axis = [&chart.x, &chart.y][side];
    let values = chart.series.iter().flat_map(|series| -> Vec<f64> {
        match &series.mark {
            Mark::Line(points) | Mark::Dashes(points) | Mark::Points(points) => {
                points.iter().map(|point| point[side]).collect()
            }
            Mark::Ring(point) => vec![point[side]],
            Mark::Band(points) => points.iter().flat_map(|point| [point[side], point[2 * side]]).collect(),
            Mark::Blocks(blocks) => blocks.iter().flat_map(|block| [block.x, block.y][side]).collect(),
            Mark::Vertical(at) => [*at].repeat(1 - side),
            Mark::Horizontal(at) => [*at].repeat(side),
        }
    });
    let positions = [-0.5, axis.names.len() as f64 - 0.5].into_iter().filter(|_| !axis.names.is_empty());
    let (low, high) = values
        .map(|value| to_plot(axis, value))
        .chain(positions)
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let margin = if high > low { 0.03 * (high - low) } else { 0.1 * low.abs().max(1.0) };
    if low > high { (0.0, 1.0) } else { (low - margin, high + margin) }
}

impl Frame<'_> {
    fn along(&self, side: usize, position: f64) -> f32 {
        let (low, high) = self.bounds[side];
        let [from, to] = [[self.area[0], self.area[2]], [self.area[3], self.area[1]]][side];
        from + (to - from) * ((position - low) / (high - low)) as f32
    }

    fn at(&self, [x, y]: Xy) -> Point {
        [self.along(0, to_plot(&self.chart.x, x)), self.along(1, to_plot(&self.chart.y, y))]
    }

    fn series(&self, drawing: &mut Drawing, Series { colour, mark, .. }: &Series) {
        let rgb = COLOURS.of(*colour);
        let unit = self.size / 11.0;
        let [left, top, right, bottom] = self.area;
        let placed = |points: &[Xy]| points.iter().map(|point| self.at(*point)).collect::<Vec<_>>();
        match mark {
            Mark::Line(points) => drawing.line(placed(points), rgb, 1.7 * unit, false),
            Mark::Dashes(points) => drawing.line(placed(points), rgb, 1.3 * unit, true),
            Mark::Points(points) => {
                let (radius, opacity) = Mark::dots(points.len());
                placed(points).into_iter().for_each(|point| drawing.fill(circle(point, radius * unit), rgb, opacity));
            }
            Mark::Ring(point) => drawing.line(circle(self.at(*point), 7.0 * unit), rgb, 1.6 * unit, false),
            Mark::Band(points) => {
                let outline = points
                    .iter()
                    .map(|point| [point[0], point[1]])
                    .chain(points.iter().rev().map(|point| [point[0], point[2]]));
                drawing.fill(
                    outline.map(|point| self.at(point)).collect(),
                    rgb,
                    Mark::band_opacity(points.len(), *colour),
                );
            }
            Mark::Blocks(blocks) => {
                blocks.iter().for_each(|block| self.block(drawing, block, block.colour.unwrap_or(*colour)))
            }
            Mark::Vertical(at) => drawing.line(
                [top, bottom].map(|y| [self.along(0, to_plot(&self.chart.x, *at)), y]),
                rgb,
                1.2 * unit,
                true,
            ),
            Mark::Horizontal(at) => drawing.line(
                [left, right].map(|x| [x, self.along(1, to_plot(&self.chart.y, *at))]),
                rgb,
                1.2 * unit,
                true,
            ),
        }
    }

    fn label(&self, drawing: &mut Drawing, &Label { series, from, y, side }: &Label) {
        let rgb = COLOURS.of(series.colour);
        let end = from[0] + side * 0.4 * self.size;
        drawing.line([from, [from[0], y], [end, y]], rgb, 0.07 * self.size, false);
        drawing.fill(circle(from, 0.22 * self.size), rgb, 1.0);
        let style = Type::new(0.92 * self.size, COLOURS.text);
        let room = if side > 0.0 { self.area[2] - end } else { end - self.area[0] };
        let text = style.cut(&series.name, room);
        drawing.text([end + side * 0.3 * self.size, y + 0.33 * self.size], &text, style, (1.0 - side) / 2.0);
    }

    /// The lines of the controls, as far as they lie within the axes.
    fn controls(&self, drawing: &mut Drawing) {
        let shows = |side: usize, axis: &Axis, at: f64| {
            (self.bounds[side].0..=self.bounds[side].1).contains(&to_plot(axis, at))
        };
        let upright = |at: f64| shows(0, &self.chart.x, at).then_some(Mark::Vertical(at));
        let marks = self.chart.controls.iter().flat_map(|control| match *control {
            Control::Upright(_, at) => [upright(at), None],
            Control::Level(_, at) => [shows(1, &self.chart.y, at).then_some(Mark::Horizontal(at)), None],
            Control::Range(brush, range) => range
                .map(|range| brush.extent(range))
                .map_or([None, None], |edges| [edges.low, edges.high].map(upright)),
        });
        for mark in marks.flatten() {
            self.series(drawing, &Series { name: String::new(), colour: ColourRole::Faint, mark });
        }
    }

    fn block(&self, drawing: &mut Drawing, block: &Block, colour: ColourRole) {
        let [a, b] = [0, 1].map(|end| self.at([block.x[end], block.y[end]]));
        let rgb = COLOURS.of(colour);
        let [left, right] = [a[0].min(b[0]), a[0].max(b[0])];
        let [top, bottom] = [a[1].min(b[1]), a[1].max(b[1])];
        // A block without width is a marker, and gaps set those with captions apart.
        let spread = if right - left < 1.0 {
            0.07 * self.size
        } else if block.caption.is_empty() {
            0.0
        } else {
            -0.5
        };
        drawing.block([left - spread, top - spread.min(0.0), right + spread, bottom + spread.min(0.0)], rgb);
        let style = Type::new(0.92 * self.size, COLOURS.text);
        let baseline = top.midpoint(bottom) + 0.33 * self.size;
        let gap = 0.5 * self.size;
        let width = style.width(&block.caption) + 2.0 * gap;
        let on_fill = Type { colour: Colours::text_on(rgb), ..style };
        let is_row = self.chart.x.names.is_empty();
        match is_row {
            _ if block.caption.is_empty() || bottom - top < 0.8 * self.size => {}
            true if right - left > width => drawing.text([left + gap, baseline], &block.caption, on_fill, 0.0),
            true if right + width < self.area[2] => drawing.text([right + gap, baseline], &block.caption, style, 0.0),
            true => drawing.text([left - gap, baseline], &block.caption, style, 1.0),
            false if right - left > width - gap => {
                drawing.text([left.midpoint(right), baseline], &block.caption, on_fill, 0.5)
            }
            false => {}
        }
    }
}

/// Gives the height at which the plot can start.
fn legend(drawing: &mut Drawing, chart: &Chart, [left, top, right, _]: Area, size: f32) -> f32 {
    let style = Type::new(size, COLOURS.text);
    let mut x = right;
    let mut y = top;
    for series in chart.legend() {
        let name = style.cut(&series.name, right - left - 2.0 * size);
        let rgb = COLOURS.of(series.colour);
        let width = style.width(&name) + 2.8 * size;
        if x + width - size > right {
            x = left;
            y += 1.4 * size;
        }
        let middle = [x + 0.7 * size, y - 0.35 * size];
        match series.mark {
            Mark::Points(_) => drawing.fill(circle(middle, 0.28 * size), rgb, 1.0),
            Mark::Ring(_) => drawing.line(circle(middle, 0.4 * size), rgb, 0.14 * size, false),
            Mark::Blocks(_) => drawing.block([x + 0.3 * size, y - 0.75 * size, x + 1.1 * size, y + 0.05 * size], rgb),
            _ => drawing.line(
                [[x, middle[1]], [x + 1.4 * size, middle[1]]],
                rgb,
                0.17 * size,
                !matches!(series.mark, Mark::Line(_)),
            ),
        }
        drawing.text([x + 1.8 * size, y], &name, style, 0.0);
        x += width;
    }
    y + size
}

pub fn draw(drawing: &mut Drawing, chart: &Chart, currency: &str, [left, top, right, bottom]: Area, size: f32) {
    let title = Type::new(1.15 * size, COLOURS.text).strong();
    let small = Type::new(0.92 * size, COLOURS.weak);
    drawing.text([left, top + size], &title.cut(&chart.title, right - left), title, 0.0);
    let row_height = 1.25 * size;
    let has_labels = chart.has_labels(bottom - top, row_height);
    let top = if has_labels {
        top + 2.2 * size
    } else {
        legend(drawing, chart, [left, top + 1.2 * size, right, bottom], size)
    };
    let bounds = [0, 1].map(|side| bounds(chart, side));
    let floor = bottom - if chart.x.title.is_empty() { 1.5 } else { 2.9 } * size;
    let named = |axis: &Axis, side: usize, room: f32| {
        ticks(axis, bounds[side], room.into())
            .into_iter()
            .map(|position| (position, small.cut(&label(axis, position), 0.35 * (right - left))))
            .collect::<Vec<_>>()
    };
    let rows = named(&chart.y, 1, (floor - top) / size / if chart.y.names.is_empty() { 2.7 } else { 1.1 });
    let edge = left
        + rows.iter().map(|(_, text)| small.width(text)).fold(0.0, f32::max)
        + if chart.y.title.is_empty() { 0.5 } else { 2.0 } * size;
    let frame = Frame { chart, bounds, area: [edge, top, right - size, floor], size };
    for (position, text) in rows {
        let y = frame.along(1, position);
        drawing.text([edge - 0.4 * size, y + 0.33 * size], &text, small, 1.0);
        chart
            .y
            .names
            .is_empty()
            .then(|| drawing.line([[edge, y], [frame.area[2], y]], COLOURS.line, 0.06 * size, false));
    }
    let widest = chart.x.names.iter().map(|name| small.width(name) + 0.6 * size).reduce(f32::max).unwrap_or(5.0 * size);
    for (position, text) in named(&chart.x, 0, (frame.area[2] - edge) / widest) {
        let x = frame.along(0, position);
        drawing.text([x, floor + 1.2 * size], &text, small, 0.5);
        chart.x.names.is_empty().then(|| drawing.line([[x, top], [x, floor]], COLOURS.line, 0.06 * size, false));
    }
    drawing.text([edge.midpoint(frame.area[2]), bottom - 0.3 * size], &chart.x.caption(currency), small, 0.5);
    drawing.text_upwards(
        [left + 0.9 * size, top.midpoint(floor)],
        &small.cut(&chart.y.caption(currency), bottom - top),
        small,
    );
    chart.back_to_front().filter(|series| !chart.hides(series, None)).for_each(|series| frame.series(drawing, series));
    frame.controls(drawing);
    if has_labels {
        let labels = chart.labels(LabelRoom { top, bottom: floor, row_height }, |point| frame.at(point));
        labels.iter().for_each(|label| frame.label(drawing, label));
    }
}
