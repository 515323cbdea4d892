//! A lesson: its words, its picture with the dials that move it, and its exercise.

use super::exercise::Exercise;
use crate::error::{Result, internal};
use crate::exhibits::{Exhibit, Format};
use crate::numerics::Span;
use crate::numerics::elementary::round_significant;
use crate::numerics::random::{Stream, stream};

const MOST_DRAWS: usize = 50;

/// A number that the learner moves.
#[derive(Clone, Copy)]
pub struct Dial {
    pub label: &'static str,
    pub start: f64,
    pub range: Span,
    pub format: Format,
}

impl Dial {
    pub(super) const fn new(label: &'static str, start: f64, [low, high]: [f64; 2], format: Format) -> Self {
        Self { label, start, range: Span::new(low, high), format }
    }

    /// The nearest value that the dial can take.
    pub fn held(&self, value: f64) -> f64 {
        if self.format == Format::Count { value.round() } else { value }.clamp(self.range.low, self.range.high)
    }

    /// The round value that a drag to some height stands for.
    pub fn dragged_to(&self, value: f64) -> f64 {
        self.held(round_significant(self.held(value), 2))
    }
}

pub struct Lesson {
    /// The learner's progress is stored under it, so it never changes.
    pub key: &'static str,
    /// Its title on the first line, and then a paragraph on each line.
    pub(super) text: &'static str,
    pub dials: &'static [Dial],
    /// So many of the first dials are the spots of the picture, in the same order, and are dragged there.
    pub dragged: usize,
    /// It is given a value for each dial.
    pub picture: fn(&[f64]) -> Result<Exhibit>,
    pub(super) exercise: fn(&mut Stream) -> Result<Exercise>,
}

impl Lesson {
    pub fn title(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default()
    }

    pub fn paragraphs(&self) -> impl Iterator<Item = &'static str> {
        self.text.lines().skip(1).filter(|line| !line.is_empty())
    }

    pub fn defaults(&self) -> Vec<f64> {
        self.dials.iter().map(|dial| dial.start).collect()
    }

    /// Each seed gives the exercise with other numbers. They are drawn again while a usual mistake would give the answer.
    pub fn exercise(&self, seed: u64) -> Result<Exercise> {
        let random = &mut stream(seed, 0);
        let mut draws = (0..MOST_DRAWS).map(|_| (self.exercise)(random));
        let telling = draws.find(|drawn| drawn.as_ref().map_or(true, Exercise::tells_mistakes_apart));
        telling.unwrap_or_else(|| Err(internal!("The lesson {} has no exercise that can be marked.", self.key)))
    }
}
