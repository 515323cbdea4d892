//! What a runner knows a result by: the step that gives it, and the study that asks.

use std::hash::{BuildHasher, Hash};
use std::panic::Location;

/// Long work has threads of its own, so that it cannot hold up a slider.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Quick,
    Long,
}

/// A place for one result. Asking for a step with other inputs supersedes the result that it held.
///
/// A step is known by the line of code that declares it, so no list has to name them all.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub(super) id: StepId,
    /// The status bar shows this while the step runs.
    pub label: &'static str,
    pub lane: Lane,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct StepId {
    declared: &'static Location<'static>,
    subject: u64,
}

impl Step {
    /// Declares a step that usually ends within a frame or two.
    #[track_caller]
    pub const fn quick(label: &'static str) -> Self {
        Self { id: StepId { declared: Location::caller(), subject: 0 }, label, lane: Lane::Quick }
    }

    /// Declares a step that may take seconds.
    #[track_caller]
    pub const fn long(label: &'static str) -> Self {
        Self { lane: Lane::Long, ..Self::quick(label) }
    }

    /// The step for one of several subjects whose results are wanted side by side, such as the families of curves.
    pub fn of(self, subject: impl Hash) -> Self {
        Self { id: StepId { subject: digest(subject), ..self.id }, ..self }
    }

    /// Moves the step to the long lane while its settings make it slow.
    pub fn long_if(self, is_slow: bool) -> Self {
        Self { lane: if is_slow { Lane::Long } else { self.lane }, ..self }
    }
}

/// Tells apart the studies that share a runner, so that the steps of one do not supersede those of another.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Scope(u64);

impl Scope {
    /// The scope of another study, which this one knows by a name.
    pub fn beside(self, name: impl Hash) -> Self {
        Self(digest((self, name)))
    }
}

/// Two values with one digest would only supersede each other, since a result is reused only for equal inputs.
fn digest(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
