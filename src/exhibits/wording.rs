//! The step that words results as an exhibit.

use super::Exhibit;
use crate::error::{Error, Result};
use crate::study::{Analysis, Outcome, Step, Unavailable, optional};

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

/// Two exhibits on one subject as one view. If the second cannot be made, a note says why.
pub(super) fn together(
    analysis: &Analysis,
    step: Step,
    first: impl FnOnce() -> Outcome<Exhibit>,
    second: impl FnOnce() -> Outcome<Exhibit>,
) -> Outcome<Exhibit> {
    let parts = || {
        // Both are asked for before either is waited for, so that they are worked out side by side.
        let (first, second) = (first(), second());
        Ok((first?, optional(second)?))
    };
    worded(analysis, step, parts, |(first, second)| {
        let mut whole = Exhibit::clone(first);
        match second {
            Ok(second) => {
                whole.summary = format!("{} {}", whole.summary, second.summary);
                whole.note(&second.notes);
                whole.charts.extend(second.charts.iter().cloned());
                whole.tables.extend(second.tables.iter().cloned());
            }
            Err(unavailable) => whole.note([Error::from(unavailable.clone())]),
        }
        Ok(whole)
    })
}
