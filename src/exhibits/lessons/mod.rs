//! The lessons of the Learn page. Their words are in `assets/lessons/`, and each file here has one's picture and exercise.

mod claims;
mod curve;
mod drawing;
mod exercise;
mod fit;
mod frontier;
mod increased_limits;
mod layer;
mod lesson;
mod loss;
mod profile;
mod quote;
mod rate_change;
mod reinstatements;

pub use exercise::{Exercise, Marking};
pub use lesson::{Dial, Lesson};

/// Each builds on those before it. The walk through a renewal, which ends the course, belongs to the window.
pub const COURSE: [Lesson; 7] =
    [loss::LESSON, layer::LESSON, curve::LESSON, profile::LESSON, fit::LESSON, claims::LESSON, quote::LESSON];

/// These can be taken in any order, once the course is done.
pub const SIDE_TRIPS: [Lesson; 4] =
    [reinstatements::LESSON, rate_change::LESSON, increased_limits::LESSON, frontier::LESSON];

pub fn all() -> impl Iterator<Item = &'static Lesson> {
    COURSE.iter().chain(&SIDE_TRIPS)
}

pub fn with_key(key: &str) -> Option<&'static Lesson> {
    all().find(|lesson| lesson.key == key)
}
