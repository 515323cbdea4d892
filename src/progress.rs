//! The handle through which long work reports, and learns that it is cancelled.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// Clones share one state: the worker holds one, whoever waits holds another.
#[derive(Debug, Clone, Default)]
pub struct Progress(Arc<State>);

#[derive(Debug, Default)]
struct State {
    /// It is shared with the handles of inner work.
    cancelled: Arc<AtomicBool>,
    done: AtomicUsize,
    total: AtomicUsize,
    sketch: Mutex<Vec<[f64; 2]>>,
    step: Mutex<&'static str>,
}

impl Progress {
    /// A handle for work within this work. It keeps a count of its own, and is cancelled with this one.
    pub fn inner(&self) -> Self {
        Self(Arc::new(State { cancelled: self.0.cancelled.clone(), ..State::default() }))
    }

    /// Starts a stage of `total` units of work.
    pub fn begin(&self, total: usize) {
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    /// For work of many steps: names the one that starts, and fails once the work is cancelled.
    pub fn enter(&self, step: &'static str) -> Result<()> {
        *self.0.step.lock().unwrap_or_else(PoisonError::into_inner) = step;
        self.begin(0);
        self.check()
    }

    /// The label of the step that is running. It is empty before the first.
    pub fn step(&self) -> &'static str {
        *self.0.step.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reports `units` more done, and fails once the work is cancelled.
    pub fn advance(&self, units: usize) -> Result<()> {
        self.0.done.fetch_add(units, Relaxed);
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// For the function of a search that has no way to stop: once the work is cancelled, it is NaN at no cost.
    pub fn or_nan(&self, value: impl FnOnce() -> f64) -> f64 {
        self.check().map_or(f64::NAN, |()| value())
    }

    /// Adds points to a picture of the work so far.
    pub fn draw(&self, points: impl IntoIterator<Item = [f64; 2]>) {
        self.0.sketch.lock().unwrap_or_else(PoisonError::into_inner).extend(points);
    }

    pub fn sketch(&self) -> Vec<[f64; 2]> {
        self.0.sketch.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// The share done of the current stage, if the work has said how much there is.
    pub fn fraction(&self) -> Option<f32> {
        let total = self.0.total.load(Relaxed);
        (total > 0).then(|| (self.0.done.load(Relaxed) as f32 / total as f32).min(1.0))
    }
}
