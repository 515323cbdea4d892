//! A study together with the runner that works out its results.

use super::{Outcome, Prepared, Unavailable};
use crate::error::Result;
use crate::numerics::Xy;
use crate::progress::Progress;
use crate::study::document::Study;
use crate::study::engine::{Keyed, Runner, Scope, Shared, Step};
use std::cell::Cell;
use std::hash::Hash;
use std::sync::Arc;

pub struct Analysis<'a> {
    pub study: &'a Study,
    runner: &'a dyn Runner,
    scope: Scope,
    stale: Cell<bool>,
    /// In a what-if, this table takes the place of the study's own of its kind.
    pub(super) stand_in: Option<Shared<Prepared>>,
}

impl<'a> Analysis<'a> {
    pub fn new(study: &'a Study, runner: &'a dyn Runner) -> Self {
        Self { study, runner, scope: Scope::default(), stale: Cell::new(false), stand_in: None }
    }

    /// The analysis of another study on the same runner. Under each name a study keeps its own results, and it takes
    /// any that another has finished from the same inputs.
    pub fn beside<'b>(&self, name: impl Hash, study: &'b Study) -> Analysis<'b>
    where
        'a: 'b,
    {
        Analysis { scope: self.scope.beside(name), ..Analysis::new(study, self.runner) }
    }

    /// Whether any result given so far is from earlier inputs, with its successor on the way.
    pub fn is_stale(&self) -> bool {
        self.stale.get()
    }

    pub fn forget_staleness(&self) {
        self.stale.set(false);
    }

    /// Fails if the work has been called off.
    pub fn check(&self) -> Result<()> {
        self.progress().check()
    }

    pub fn progress(&self) -> Progress {
        self.runner.progress()
    }

    /// The result of `work` on the key that `inputs` gathers, from the study and from other steps.
    pub fn step<K: PartialEq + Send + Sync + 'static, T: Send + Sync + 'static>(
        &self,
        step: Step,
        inputs: impl FnOnce() -> Result<K, Unavailable>,
        work: fn(&K, &Progress) -> Result<T>,
    ) -> Outcome<T> {
        let stale_before = self.stale.replace(false);
        let key = inputs();
        let inputs_stale = self.stale.get();
        let answer = key.map(|key| self.runner.run(self.scope, step, Arc::new(Keyed { key, work }), inputs_stale));
        let stale = inputs_stale || answer.as_ref().is_ok_and(|answer| answer.stale);
        self.stale.set(stale_before || stale);
        match answer?.result {
            Some(Ok(output)) => Ok(Shared::of_output(step, output)?),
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
        self.runner.remember(self.scope, step, Arc::new(Keyed { key, work }), result.0.clone());
    }

    /// The points that a running step has drawn so far.
    pub(super) fn sketch(&self, step: Step) -> Vec<Xy> {
        self.runner.sketch(self.scope, step)
    }
}
