//! A drawing as SVG.

use super::drawing::{Drawing, Point, Shape};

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
                style.weight(),
                style.colour
            );
            format!(r#"<text transform="translate({x:.2} {y:.2}){turn}" {font}>{text}</text>"#)
        }
    };
    let [width, height] = drawing.size;
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>"#),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        r#"<g font-family="Inter, Arial, sans-serif" stroke-linejoin="round">"#.into(),
    ];
    lines.extend(drawing.shapes.iter().map(shape));
    lines.join("\n") + "\n</g></svg>\n"
}
