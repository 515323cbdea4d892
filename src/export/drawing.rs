//! A page of shapes and text, in points from its top left.

use super::lettering;
use crate::exhibits::Colours;
use crate::fonts::WEIGHTS;

pub const COLOURS: Colours = Colours::LIGHT;

pub type Point = [f32; 2];

/// Left, top, right and bottom.
pub type Area = [f32; 4];

#[derive(Debug, Clone, Copy)]
pub struct Type {
    pub size: f32,
    pub strong: bool,
    pub colour: u32,
}

pub enum Shape {
    Line {
        points: Vec<Point>,
        colour: u32,
        width: f32,
        dashed: bool,
    },
    Fill {
        points: Vec<Point>,
        colour: u32,
        opacity: f32,
    },
    /// It starts at `at` on its baseline, and runs to the right or upwards.
    Text {
        at: Point,
        text: String,
        style: Type,
        upwards: bool,
    },
}

pub struct Drawing {
    pub size: Point,
    pub shapes: Vec<Shape>,
}

impl Type {
    pub const fn new(size: f32, colour: u32) -> Self {
        Self { size, strong: false, colour }
    }

    pub const fn strong(self) -> Self {
        Self { strong: true, ..self }
    }

    pub fn weight(self) -> f32 {
        WEIGHTS[usize::from(self.strong)]
    }

    pub fn width(self, text: &str) -> f32 {
        self.size * lettering::width(text, self.weight())
    }

    /// Broken at spaces, and within a word only if that is too long for a line.
    pub fn lines(self, text: &str, width: f32) -> Vec<String> {
        let mut lines = vec![String::new()];
        let mut used = 0.0;
        for word in text.split_inclusive(' ') {
            let whole = self.width(word.trim_end()) <= width;
            for piece in word.split_inclusive(|_| !whole) {
                if used > 0.0 && used + self.width(piece.trim_end()) > width + 0.01 {
                    lines.push(String::new());
                    used = 0.0;
                }
                lines.last_mut().into_iter().for_each(|line| line.push_str(piece));
                used += self.width(piece);
            }
        }
        lines.iter().map(|line| line.trim_end().into()).collect()
    }

    /// With an ellipsis if it is too wide.
    pub fn cut(self, text: &str, width: f32) -> String {
        if self.width(text) <= width + 0.01 {
            text.into()
        } else {
            self.lines(&text.replace(' ', "\u{a0}"), width - self.size).swap_remove(0) + "…"
        }
    }
}

impl Drawing {
    pub fn new(size: Point) -> Self {
        Self { size, shapes: Vec::new() }
    }

    pub fn line(&mut self, points: impl Into<Vec<Point>>, colour: u32, width: f32, dashed: bool) {
        self.shapes.push(Shape::Line { points: points.into(), colour, width, dashed });
    }

    pub fn fill(&mut self, points: Vec<Point>, colour: u32, opacity: f32) {
        self.shapes.push(Shape::Fill { points, colour, opacity });
    }

    pub fn block(&mut self, [left, top, right, bottom]: Area, colour: u32) {
        self.fill(vec![[left, top], [right, top], [right, bottom], [left, bottom]], colour, 1.0);
    }

    /// `anchor` is the share of the text's width that lies before `at`. Control characters become spaces.
    pub fn text(&mut self, [x, y]: Point, text: &str, style: Type, anchor: f32) {
        let text = text.replace(|letter: char| letter.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&letter), " ");
        self.shapes.push(Shape::Text { at: [x - anchor * style.width(&text), y], text, style, upwards: false });
    }

    /// Centred on `at`.
    pub fn text_upwards(&mut self, [x, y]: Point, text: &str, style: Type) {
        self.text([x, y + style.width(text) / 2.0], text, style, 0.0);
        if let Some(Shape::Text { upwards, .. }) = self.shapes.last_mut() {
            *upwards = true;
        }
    }
}

/// A closed circle.
pub fn circle([x, y]: Point, radius: f32) -> Vec<Point> {
    let corners: u8 = if radius < 2.0 { 8 } else { 20 };
    (0..=corners)
        .map(|corner| (f32::from(corner) / f32::from(corners) * std::f32::consts::TAU).sin_cos())
        .map(|(sine, cosine)| [x + radius * cosine, y + radius * sine])
        .collect()
}
