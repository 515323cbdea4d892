//! Runs steps on the spot, for a caller that can wait.

use super::step::StepId;
use super::{Answer, Output, Runner, Scope, Step, Task};
use crate::error::{Result, guarded};
use crate::progress::Progress;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

struct Finished {
    task: Arc<dyn Task>,
    result: Result<Output>,
}

/// Runs each task on the spot, once.
#[derive(Default)]
pub struct Immediate {
    pub progress: Progress,
    finished: RefCell<HashMap<StepId, HashMap<Scope, Finished>>>,
}

impl Immediate {
    /// A runner for the steps that one step needs, which stops when that step is cancelled.
    pub fn within(progress: &Progress) -> Self {
        Self { progress: progress.inner(), ..Self::default() }
    }

    /// The study's own result of a task, or else that of any other study.
    fn known(&self, scope: Scope, step: Step, task: &dyn Task) -> Option<Result<Output>> {
        let finished = self.finished.borrow();
        let by_study = finished.get(&step.id)?;
        let same = by_study.get(&scope).into_iter().chain(by_study.values()).find(|done| done.task.same_as(task));
        same.map(|done| done.result.clone())
    }

    fn keep(&self, scope: Scope, step: Step, finished: Finished) {
        self.finished.borrow_mut().entry(step.id).or_default().insert(scope, finished);
    }
}

impl Runner for Immediate {
    fn run(&self, scope: Scope, step: Step, task: Arc<dyn Task>, _: bool) -> Answer {
        let result = self.known(scope, step, &*task).unwrap_or_else(|| {
            self.progress.enter(step.label)?;
            guarded(step.label, || task.run(&self.progress))
        });
        self.keep(scope, step, Finished { task, result: result.clone() });
        Answer { result: Some(result), stale: false }
    }

    fn remember(&self, scope: Scope, step: Step, task: Arc<dyn Task>, output: Output) {
        self.keep(scope, step, Finished { task, result: Ok(output) });
    }

    fn progress(&self) -> Progress {
        self.progress.clone()
    }
}
