//! The lessons of the Learn page. Their words are in `assets/lessons/`, and their numbers come from the engine.

mod curves;
mod lesson;
mod renewal;
mod treaties;
mod updating;

pub use lesson::{Dial, Lesson};

pub const LESSONS: [Lesson; 10] = [
    curves::RATES,
    curves::EMPIRICAL,
    curves::SWISS_RE,
    treaties::PROFILE,
    curves::BAND,
    treaties::BURNING,
    updating::UPDATING,
    treaties::REINSTATEMENTS,
    renewal::RATE_CHANGE,
    treaties::FRONTIER,
];
