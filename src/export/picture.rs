//! A drawing as SVG, and SVG as pixels.

use super::drawing::{Drawing, FONT, Point, Shape, WEIGHTS};
use crate::error::{Result, internal};
use resvg::{tiny_skia, usvg};

pub fn svg(drawing: &Drawing) -> String {
    let listed = |points: &[Point]| points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ");
    let shape = |shape: &Shape| match shape {
        Shape::Line { points, colour, width, dashed } => {
            let dashes = if *dashed { format!(r#" stroke-dasharray="{:.1}""#, 3.0 * width) } else { String::new() };
            format!(
                r##"<polyline points="{}" fill="none" stroke="#{colour:06x}" stroke-width="{width:.2}"{dashes}/>"##,
                listed(points)
            )
        }
        Shape::Fill { points, colour, opacity } => {
            format!(r##"<polygon points="{}" fill="#{colour:06x}" fill-opacity="{opacity}"/>"##, listed(points))
        }
        Shape::Text { at: [x, y], text, style, upwards } => {
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let turn = if *upwards { " rotate(-90)" } else { "" };
            let font = format!(
                r##"font-size="{:.1}" font-weight="{}" fill="#{:06x}""##,
                style.size,
                WEIGHTS[usize::from(style.strong)],
                style.colour
            );
            format!(r#"<text transform="translate({x:.2} {y:.2}){turn}" {font}>{text}</text>"#)
        }
    };
    let [width, height] = drawing.size;
    [
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        r#"<g font-family="Inter, Arial, sans-serif" stroke-linejoin="round">"#.into(),
    ].into_iter().chain(drawing.shapes.iter().map(shape)).chain(["</g></svg>\n".into()]).collect::<Vec<_>>().join("\n")
}

/// The program's own font, whatever a text asks for.
struct OwnFont;

impl usvg::FontResolver for OwnFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[usvg::FontKey]) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(FONT, 0))
    }
}

/// At twice the size that it states.
fn pixels(svg: &str) -> Result<tiny_skia::Pixmap> {
    let tree = usvg::Tree::from_str(
        svg,
        &usvg::Options::default(),
        &usvg::Resolvers { font: &OwnFont, ..usvg::Resolvers::default() },
    )
    .map_err(|error| internal!("The picture cannot be drawn: {error}."))?;
    let size = tree.size().to_int_size();
    let mut pixels = tiny_skia::Pixmap::new(2 * size.width(), 2 * size.height())
        .ok_or_else(|| internal!("The picture has no size."))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixels.as_mut());
    Ok(pixels)
}

pub fn png(svg: &str) -> Result<Vec<u8>> {
    pixels(svg)?.encode_png().map_err(|error| internal!("The picture cannot be encoded: {error}."))
}

/// The program's icon: the side of its square, and its red, green, blue and alpha.
pub fn icon() -> Result<(u32, Vec<u8>)> {
    let pixels = pixels(include_str!("../../assets/firstloss.svg"))?;
    Ok((pixels.width(), pixels.take_demultiplied()))
}
