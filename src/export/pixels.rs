//! A drawing as pixels, two to the point.

use super::drawing::{Drawing, Point, Shape, Type};
use super::lettering;
use crate::error::{Result, internal};
use skrifa::instance::Size;
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use tiny_skia::{Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

const SCALE: f32 = 2.0;

/// On white.
pub fn pixels(drawing: &Drawing) -> Result<Pixmap> {
    let [width, height] = drawing.size.map(|side| (SCALE * side) as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(|| internal!("The picture has no size."))?;
    pixels.fill(Color::WHITE);
    drawing.shapes.iter().for_each(|shape| draw(&mut pixels, shape));
    Ok(pixels)
}

fn draw(pixels: &mut Pixmap, shape: &Shape) {
    let scale = Transform::from_scale(SCALE, SCALE);
    match shape {
        Shape::Line { points, colour, width, dashed } => {
            let dash = StrokeDash::new(vec![3.0 * width; 2], 0.0).filter(|_| *dashed);
            let stroke = Stroke { width: *width, line_join: LineJoin::Round, dash, ..Stroke::default() };
            path(points).iter().for_each(|path| pixels.stroke_path(path, &paint(*colour, 1.0), &stroke, scale, None));
        }
        Shape::Fill { points, colour, opacity } => {
            let paint = paint(*colour, *opacity);
            path(points).iter().for_each(|path| pixels.fill_path(path, &paint, FillRule::Winding, scale, None));
        }
        Shape::Text { at: [x, y], text, style, upwards } => {
            let place = scale.pre_translate(*x, *y).pre_rotate(if *upwards { -90.0 } else { 0.0 });
            let paint = paint(style.colour, 1.0);
            outline(text, *style)
                .iter()
                .for_each(|path| pixels.fill_path(path, &paint, FillRule::Winding, place, None));
        }
    }
}

fn paint(colour: u32, opacity: f32) -> Paint<'static> {
    let [_, red, green, blue] = colour.to_be_bytes();
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
    paint
}

fn path(points: &[Point]) -> Option<Path> {
    let mut path = PathBuilder::new();
    let ([x, y], rest) = points.split_first()?;
    path.move_to(*x, *y);
    rest.iter().for_each(|[x, y]| path.line_to(*x, *y));
    path.finish()
}

/// From the start of its baseline. A glyph that has no outline leaves a gap.
fn outline(text: &str, style: Type) -> Option<Path> {
    let mut pen = Pen { path: PathBuilder::new(), origin: [0.0; 2] };
    let mut x = 0.0;
    for run in lettering::runs(text) {
        let font = FontRef::from_index(run.face.bytes(), run.face.index).ok()?;
        let location = font.axes().location([("wght", style.weight())]);
        let outlines = font.outline_glyphs();
        for glyph in run.glyphs(style.weight()) {
            pen.origin = [x + style.size * glyph.offset[0], -style.size * glyph.offset[1]];
            if let Some(outline) = outlines.get(GlyphId::new(glyph.id)) {
                drop(outline.draw(DrawSettings::unhinted(Size::new(style.size), &location), &mut pen));
            }
            x += style.size * glyph.advance;
        }
    }
    pen.path.finish()
}

/// A font's y runs upwards.
struct Pen {
    path: PathBuilder,
    origin: Point,
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let [left, base] = self.origin;
        self.path.move_to(left + x, base - y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let [left, base] = self.origin;
        self.path.line_to(left + x, base - y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let [left, base] = self.origin;
        self.path.quad_to(left + x1, base - y1, left + x, base - y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let [left, base] = self.origin;
        self.path.cubic_to(left + x1, base - y1, left + x2, base - y2, left + x, base - y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
