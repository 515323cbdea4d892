//! Drawings as the pages of a PDF.

use super::drawing::{Drawing, FONT, Point, Shape, WEIGHTS};
use crate::error::{Result, internal};
use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Transform};
use krilla::num::NormalizedF32;
use krilla::paint::{Fill, LineJoin, Paint, Stroke, StrokeDash};
use krilla::text::{Font, Tag, TextDirection};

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

pub fn pdf(pages: &[Drawing], title: &str) -> Result<Vec<u8>> {
    let fonts: Option<Vec<Font>> =
        WEIGHTS.iter().map(|weight| Font::new_variable(FONT.into(), 0, &[(Tag::new(b"wght"), *weight)])).collect();
    let fonts = fonts.ok_or_else(|| internal!("The memo's font cannot be read."))?;
    let mut document = krilla::Document::new();
    document.set_metadata(
        krilla::metadata::Metadata::new()
            .title(title.into())
            .creator(format!("Firstloss {}", env!("CARGO_PKG_VERSION"))),
    );
    for drawing in pages {
        let mut page = document
            .start_page_with(krilla::page::PageSettings::from_wh(drawing.size[0], drawing.size[1]).unwrap_or_default());
        let mut surface = page.surface();
        for shape in &drawing.shapes {
            let fill = |colour: u32, opacity: f32| {
                Some(Fill {
                    paint: paint(colour),
                    opacity: NormalizedF32::new(opacity).unwrap_or(NormalizedF32::ONE),
                    ..Fill::default()
                })
            };
            let (fill, stroke) = match *shape {
                Shape::Line { colour, width, dashed, .. } => (
                    None,
                    Some(Stroke {
                        paint: paint(colour),
                        width,
                        line_join: LineJoin::Round,
                        dash: dashed.then(|| StrokeDash { array: vec![3.0 * width; 2], offset: 0.0 }),
                        ..Stroke::default()
                    }),
                ),
                Shape::Fill { colour, opacity, .. } => (fill(colour, opacity), None),
                Shape::Text { style, .. } => (fill(style.colour, 1.0), None),
            };
            surface.set_fill(fill);
            surface.set_stroke(stroke);
            match shape {
                Shape::Line { points, .. } | Shape::Fill { points, .. } => {
                    path(points).iter().for_each(|path| surface.draw_path(path))
                }
                Shape::Text { text, .. } if text.is_empty() => {}
                Shape::Text { at: [x, y], text, style, upwards } => {
                    let (cosine, sine) = if *upwards { (0.0, 1.0) } else { (1.0, 0.0) };
                    surface.push_transform(&Transform::from_row(cosine, -sine, sine, cosine, *x, *y));
                    surface.draw_text(
                        krilla::geom::Point::from_xy(0.0, 0.0),
                        fonts[usize::from(style.strong)].clone(),
                        style.size,
                        text,
                        false,
                        TextDirection::LeftToRight,
                    );
                    surface.pop();
                }
            }
        }
    }
    document.finish().map_err(|error| internal!("The memo cannot be made: {error}."))
}
