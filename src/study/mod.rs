//! The user's `document`, the `steps` that lead from it to each result, and the `engine` that runs them.

mod document;
mod engine;
pub mod steps;

pub use document::*;
pub use engine::{Immediate, Jobs, Runner, Shared, Step, pool};
pub use steps::{Analysis, Outcome, Unavailable, optional};
