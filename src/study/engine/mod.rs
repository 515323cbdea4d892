//! Keyed steps and their runners. It knows no study and no analysis.

mod immediate;
mod jobs;
mod runner;
mod step;
mod task;

pub use immediate::Immediate;
pub use jobs::{Jobs, pool};
pub use runner::{Answer, Runner};
pub use step::{Lane, Scope, Step};
pub use task::{Keyed, Output, Shared, Task};
