//! Undo and redo.

use super::Study;

/// Undo goes back this many steps. They share their files, so each costs little.
const MOST_STEPS: usize = 200;

#[derive(Debug, Default)]
pub struct History {
    past: Vec<Study>,
    settled: Study,
    future: Vec<Study>,
}

impl History {
    pub fn new(study: &Study) -> Self {
        Self { settled: study.clone(), ..Self::default() }
    }

    /// Makes one step of whatever has changed. Call it when an edit is over, so that a whole drag is one step.
    pub fn settle(&mut self, study: &Study) {
        if *study != self.settled {
            self.past.push(std::mem::replace(&mut self.settled, study.clone()));
            self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
            self.future.clear();
        }
    }

    /// Makes a change that follows from the last one part of the same step.
    pub fn amend(&mut self, study: &mut Study, change: impl Fn(&mut Study)) {
        if *study == self.settled {
            change(&mut self.settled);
        }
        change(study);
    }

    /// Whether undo or redo could give this study.
    pub fn has_seen(&self, study: &Study) -> bool {
        self.past.iter().chain([&self.settled]).chain(&self.future).any(|seen| seen == study)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, study: &mut Study) {
        self.settle(study);
        step(&mut self.past, &mut self.settled, &mut self.future);
        study.clone_from(&self.settled);
    }

    pub fn redo(&mut self, study: &mut Study) {
        self.settle(study);
        step(&mut self.future, &mut self.settled, &mut self.past);
        study.clone_from(&self.settled);
    }
}

fn step(from: &mut Vec<Study>, settled: &mut Study, to: &mut Vec<Study>) {
    to.extend(from.pop().map(|study| std::mem::replace(settled, study)));
}
