//! What is asked of anything that runs steps.

use super::{Output, Scope, Step, Task};
use crate::error::Result;
use crate::numerics::Xy;
use crate::progress::Progress;
use std::sync::Arc;

/// The last result of a step, if it has had one.
pub struct Answer {
    pub result: Option<Result<Output>>,
    /// The result is not yet that of the task asked for.
    pub stale: bool,
}

/// Keeps one result for each step of each study, and runs a task only if no study has its result.
pub trait Runner {
    /// `inputs_stale` says that the task's inputs are about to be replaced.
    fn run(&self, scope: Scope, step: Step, task: Arc<dyn Task>, inputs_stale: bool) -> Answer;

    /// Takes a result that is already known.
    fn remember(&self, scope: Scope, step: Step, task: Arc<dyn Task>, output: Output);

    /// The points that a step which has been running for a while has drawn so far.
    fn sketch(&self, _: Scope, _: Step) -> Vec<Xy> {
        Vec::new()
    }

    /// The handle by which all its work can be called off. Results may then be missing.
    fn progress(&self) -> Progress {
        Progress::default()
    }
}
