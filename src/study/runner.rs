//! Runs the steps of an analysis: at once for the command line, or as jobs for the window.

use super::step::StepId;
use super::{Scope, Step, TableSlot};
use crate::error::{Error, Result, guarded, internal};
use crate::numerics::Xy;
use crate::progress::Progress;
use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

pub type Output = Arc<dyn Any + Send + Sync>;

/// A pure function with its inputs.
pub trait Task: Any + Send + Sync {
    fn same_as(&self, other: &dyn Task) -> bool;
    fn run(&self, progress: &Progress) -> Result<Output>;
}

pub(super) struct Keyed<K, T> {
    pub key: K,
    pub work: fn(&K, &Progress) -> Result<T>,
}

impl<K: PartialEq + Send + Sync + 'static, T: Send + Sync + 'static> Task for Keyed<K, T> {
    fn same_as(&self, other: &dyn Task) -> bool {
        (other as &dyn Any).downcast_ref::<Self>().is_some_and(|other| other.key == self.key)
    }

    fn run(&self, progress: &Progress) -> Result<Output> {
        let result = (self.work)(&self.key, progress);
        // Work that was cancelled may have left out parts that it can do without, or failed for the lack of them.
        progress.check()?;
        Ok(Arc::new(result?))
    }
}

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

/// A step's result. Two are equal only if they are the same one, so it makes a cheap key for the next step.
#[derive(Debug)]
pub struct Shared<T>(pub Arc<T>);

impl<T: Send + Sync + 'static> Shared<T> {
    /// Fails if one step has been asked for results of two types, which is a fault in Firstloss.
    pub fn of_output(step: Step, output: Output) -> Result<Self> {
        let wrong = |_| internal!("{} failed: its stored result is of another kind.", step.label);
        output.downcast().map(Self).map_err(wrong)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Why a step has no result.
#[derive(Debug, Clone, PartialEq)]
pub enum Unavailable {
    Waiting,
    /// It needs a table that is not loaded. The text says what for.
    Needs(TableSlot, &'static str),
    Failed(Error),
}

impl From<Error> for Unavailable {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Unavailable> for Error {
    fn from(unavailable: Unavailable) -> Self {
        match unavailable {
            Unavailable::Waiting => Self::Cancelled,
            Unavailable::Needs(_, text) => Self::Unusable(text.into()),
            Unavailable::Failed(error) => error,
        }
    }
}

pub type Outcome<T> = Result<Shared<T>, Unavailable>;

/// For a result that the next step can do without: only its being on the way holds that step up.
pub fn optional<T>(outcome: Outcome<T>) -> Result<Outcome<T>, Unavailable> {
    match outcome {
        Err(unavailable @ (Unavailable::Waiting | Unavailable::Failed(Error::Cancelled))) => Err(unavailable),
        settled => Ok(settled),
    }
}
