//! Views that are made of two exhibits.

use crate::error::Error;
use crate::exhibits::Exhibit;
use crate::exhibits::wording::worded;
use crate::study::{Analysis, Outcome, Step, optional};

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
