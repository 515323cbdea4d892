//! A step's result, or why it has none.

use crate::error::{Error, Result};
use crate::study::document::TableSlot;
use crate::study::engine::Shared;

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

/// Passes on a result that the next step can do without. Only its being on the way holds that step up.
pub fn optional<T>(outcome: Outcome<T>) -> Result<Outcome<T>, Unavailable> {
    match outcome {
        Err(unavailable @ (Unavailable::Waiting | Unavailable::Failed(Error::Cancelled))) => Err(unavailable),
        settled => Ok(settled),
    }
}
