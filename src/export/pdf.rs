//! Drawings as the pages of a PDF, with the fonts that they use embedded.

use super::drawing::{Drawing, Point, Shape, Type};
use super::lettering::{self, Glyph};
use crate::error::{Result, internal};
use crate::fonts::Face;
use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Transform};
use krilla::num::NormalizedF32;
use krilla::paint::{Fill, LineJoin, Paint, Stroke, StrokeDash};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph, Tag};
use std::collections::HashMap;
use std::sync::Arc;

pub fn pdf(pages: &[Drawing], title: &str) -> Result<Vec<u8>> {
    let mut document = krilla::Document::new();
    let creator = format!("Firstloss {}", env!("CARGO_PKG_VERSION"));
    document.set_metadata(krilla::metadata::Metadata::new().title(title.into()).creator(creator));
    let mut fonts = Fonts::default();
    for drawing in pages {
        let settings = krilla::page::PageSettings::from_wh(drawing.size[0], drawing.size[1]).unwrap_or_default();
        let mut page = document.start_page_with(settings);
        let mut surface = page.surface();
        drawing.shapes.iter().for_each(|shape| draw(&mut surface, &mut fonts, shape));
    }
    document.finish().map_err(|error| internal!("The memo cannot be made: {error}."))
}

/// By their names, and whether they are strong.
#[derive(Default)]
struct Fonts(HashMap<(Arc<str>, bool), Option<Font>>);

impl Fonts {
    fn get(&mut self, face: &Face, style: Type) -> Option<Font> {
        let load = || Font::new_variable(face.file.clone().into(), face.index, &[(Tag::new(b"wght"), style.weight())]);
        self.0.entry((face.name.clone(), style.strong)).or_insert_with(load).clone()
    }
}

fn draw(surface: &mut Surface, fonts: &mut Fonts, shape: &Shape) {
    match shape {
        Shape::Line { points, colour, width, dashed } => {
            surface.set_fill(None);
            surface.set_stroke(Some(Stroke {
                paint: paint(*colour),
                width: *width,
                line_join: LineJoin::Round,
                dash: dashed.then(|| StrokeDash { array: vec![3.0 * width; 2], offset: 0.0 }),
                ..Stroke::default()
            }));
            path(points).iter().for_each(|path| surface.draw_path(path));
        }
        Shape::Fill { points, colour, opacity } => {
            set_fill(surface, *colour, *opacity);
            path(points).iter().for_each(|path| surface.draw_path(path));
        }
        Shape::Text { at: [x, y], text, style, upwards } => {
            set_fill(surface, style.colour, 1.0);
            let (cosine, sine) = if *upwards { (0.0, 1.0) } else { (1.0, 0.0) };
            surface.push_transform(&Transform::from_row(cosine, -sine, sine, cosine, *x, *y));
            write(surface, fonts, text, *style);
            surface.pop();
        }
    }
}

fn write(surface: &mut Surface, fonts: &mut Fonts, text: &str, style: Type) {
    let placed = |Glyph { id, advance, offset, letters }: &Glyph| {
        KrillaGlyph::new(GlyphId::new(*id), *advance, offset[0], offset[1], 0.0, letters.clone(), None)
    };
    let mut x = 0.0;
    for run in lettering::runs(text) {
        let glyphs = run.glyphs(style.weight());
        if let Some(font) = fonts.get(&run.face, style) {
            let placed: Vec<KrillaGlyph> = glyphs.iter().map(placed).collect();
            surface.draw_glyphs(krilla::geom::Point::from_xy(x, 0.0), &placed, font, run.text, style.size, false);
        }
        x += style.size * glyphs.iter().map(|glyph| glyph.advance).sum::<f32>();
    }
}

fn set_fill(surface: &mut Surface, colour: u32, opacity: f32) {
    let opacity = NormalizedF32::new(opacity).unwrap_or(NormalizedF32::ONE);
    surface.set_fill(Some(Fill { paint: paint(colour), opacity, ..Fill::default() }));
    surface.set_stroke(None);
}

fn paint(colour: u32) -> Paint {
    let [_, red, green, blue] = colour.to_be_bytes();
    rgb::Color::new(red, green, blue).into()
}

fn path(points: &[Point]) -> Option<Path> {
    let mut path = PathBuilder::new();
    let ([x, y], rest) = points.split_first()?;
    path.move_to(*x, *y);
    rest.iter().for_each(|[x, y]| path.line_to(*x, *y));
    path.finish()
}
