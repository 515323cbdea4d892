//! The step that words results as an exhibit.

use crate::error::Result;
use crate::study::{Analysis, Outcome, Step, Unavailable};

struct Wording<K, T> {
    results: K,
    word: fn(&K) -> Result<T>,
}

impl<K: PartialEq, T> PartialEq for Wording<K, T> {
    fn eq(&self, other: &Self) -> bool {
        self.results == other.results
    }
}

/// Words the results that `results` gathers, and does so again only when they change.
///
/// `word` gets no progress handle, as it has nothing to cancel. It may sum a result, or evaluate one where it is drawn.
/// Whatever fits, prices or searches is a step of the study, with a typed result.
pub(super) fn worded<K: PartialEq + Send + Sync + 'static, T: Send + Sync + 'static>(
    analysis: &Analysis,
    step: Step,
    results: impl FnOnce() -> Result<K, Unavailable>,
    word: fn(&K) -> Result<T>,
) -> Outcome<T> {
    analysis.step(step, || Ok(Wording { results: results()?, word }), |wording, _| (wording.word)(&wording.results))
}
