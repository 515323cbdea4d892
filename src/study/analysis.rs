//! A study's results, each asked for by name and worked out only when its inputs change.

use super::runner::Keyed;
use super::{Lane, Outcome, Prepared, Runner, Shared, Step, Study, Unavailable};
use crate::error::Result;
use crate::numerics::Xy;
use crate::progress::Progress;
use std::cell::Cell;
use std::sync::Arc;

pub struct Analysis<'a> {
    pub study: &'a Study,
    runner: &'a dyn Runner,
    stale: Cell<bool>,
    /// In place of the study's own table of its kind, for a what-if.
    pub(super) stand_in: Option<Shared<Prepared>>,
}

impl<'a> Analysis<'a> {
    pub fn new(study: &'a Study, runner: &'a dyn Runner) -> Self {
        Self { study, runner, stale: Cell::new(false), stand_in: None }
    }

    /// Of another study, sharing the results that both have.
    pub fn of<'b>(&self, study: &'b Study) -> Analysis<'b>
    where
        'a: 'b,
    {
        Analysis::new(study, self.runner)
    }

    /// Whether any result given so far is from earlier inputs, with its successor on the way.
    pub fn is_stale(&self) -> bool {
        self.stale.get()
    }

    /// Fails if the work has been called off.
    pub fn check(&self) -> Result<()> {
        self.progress().check()
    }

    pub fn progress(&self) -> Progress {
        self.runner.progress()
    }

    pub fn forget_staleness(&self) {
        self.stale.set(false);
    }

    /// The result of `work` on the key that `inputs` gathers, from the study and from other steps.
    pub fn step<K: PartialEq + Send + Sync + 'static, T: Send + Sync + 'static>(
        &self,
        step: Step,
        inputs: impl FnOnce() -> Result<K, Unavailable>,
        work: fn(&K, &Progress) -> Result<T>,
    ) -> Outcome<T> {
        self.step_in(step.lane(), step, inputs, work)
    }

    /// The same, for a step whose lane depends on the settings.
    pub fn step_in<K: PartialEq + Send + Sync + 'static, T: Send + Sync + 'static>(
        &self,
        lane: Lane,
        step: Step,
        inputs: impl FnOnce() -> Result<K, Unavailable>,
        work: fn(&K, &Progress) -> Result<T>,
    ) -> Outcome<T> {
        let stale_before = self.stale.replace(false);
        let key = inputs();
        let inputs_stale = self.stale.get();
        let answer = key.map(|key| self.runner.run(step, lane, Arc::new(Keyed { key, work }), inputs_stale));
        let stale = inputs_stale || answer.as_ref().is_ok_and(|answer| answer.stale);
        self.stale.set(stale_before || stale);
        match answer?.result {
            Some(Ok(output)) => output.downcast().map(Shared).map_err(|_| Unavailable::Waiting),
            // An error about earlier inputs would only mislead.
            Some(Err(error)) if !stale => Err(Unavailable::Failed(error)),
            _ => Err(Unavailable::Waiting),
        }
    }

    /// Takes a result that is already known, as if `work` had given it.
    pub(super) fn remember<K: PartialEq + Send + Sync + 'static, T: Send + Sync + 'static>(
        &self,
        step: Step,
        key: K,
        work: fn(&K, &Progress) -> Result<T>,
        result: &Shared<T>,
    ) {
        self.runner.remember(step, Arc::new(Keyed { key, work }), Ok(result.0.clone()));
    }

    pub(super) fn sketch(&self, step: Step) -> Vec<Xy> {
        self.runner.sketch(step)
    }
}
