//! The lessons of the Learn page. Their words are in `assets/lessons/`, and their numbers come from the engine.

mod curves;
mod lesson;
mod liability;
mod renewal;
mod treaties;
mod updating;

pub use lesson::{Dial, Lesson};

pub const LESSONS: [Lesson; 11] = [
    curves::RATES,
    curves::EMPIRICAL,
    curves::SWISS_RE,
    treaties::PROFILE,
    curves::BAND,
    treaties::BURNING,
    updating::UPDATING,
    treaties::REINSTATEMENTS,
    renewal::RATE_CHANGE,
    liability::INCREASED_LIMITS,
    treaties::FRONTIER,
];
