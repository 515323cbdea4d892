//! A lesson: its words, its dials and its exercise.

use crate::error::{Result, unusable};
use crate::exhibits::{Exhibit, Format};
use crate::notation::parse;
use crate::numerics::Span;

/// A number that the learner moves.
#[derive(Clone, Copy)]
pub struct Dial {
    pub label: &'static str,
    pub start: f64,
    pub range: Span,
    pub format: Format,
}

pub struct Lesson {
    /// Its title, its paragraphs, the exercise and the solution, set apart by lines of `---`.
    pub(super) text: &'static str,
    pub dials: &'static [Dial],
    /// For the dials' values.
    pub exhibit: fn(&[f64]) -> Result<Exhibit>,
    pub(super) answer: fn() -> Result<f64>,
}

impl Lesson {
    /// The title, the body, the exercise and the solution.
    pub fn parts(&self) -> [&'static str; 4] {
        let mut parts = self.text.split("\n---").map(str::trim);
        std::array::from_fn(|_| parts.next().unwrap_or_default())
    }

    pub fn defaults(&self) -> Vec<f64> {
        self.dials.iter().map(|dial| dial.start).collect()
    }

    /// Whether a typed answer is within 2% of the right one. A share may be typed without its per cent sign.
    pub fn is_right(&self, typed: &str) -> Result<bool> {
        let given = parse(typed.trim()).map_err(|_| unusable!("Type a number, such as 2.5m or 40%."))?;
        let answer = (self.answer)()?;
        Ok([given, if answer < 1.0 && !typed.contains('%') { given / 100.0 } else { given }]
            .iter()
            .any(|given| (given / answer - 1.0).abs() <= 0.02))
    }
}
