//! A piece of work, and its result.

use super::Step;
use crate::error::{Result, internal};
use crate::progress::Progress;
use std::any::Any;
use std::sync::Arc;

pub type Output = Arc<dyn Any + Send + Sync>;

/// A pure function with its inputs.
pub trait Task: Any + Send + Sync {
    fn same_as(&self, other: &dyn Task) -> bool;
    fn run(&self, progress: &Progress) -> Result<Output>;
}

/// A task that is told from another by its key, which holds all of its inputs.
pub struct Keyed<K, T> {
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
