//! The one error type: a sentence or a question for the user, a fault of our own, or a cancellation.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Why a piece of work gave no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The input cannot be used. The text says why, in words fit for the screen.
    #[error("{0}")]
    Unusable(String),
    /// The input can be used once the user has settled something.
    #[error("{1}")]
    Question(Topic, String),
    /// Firstloss failed on input that it should have handled. The text says at what.
    #[error("{0} This is a fault in Firstloss, not in your data, and your study is unharmed.")]
    Internal(String),
    #[error("Cancelled.")]
    Cancelled,
}

/// What a question is about. The window shows the control that answers it; the command line names the flag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Sheet,
    Columns,
    DecimalMark,
    DateOrder,
    /// Whether the negative amounts of a listing are its losses.
    LossSign,
    BadRows,
    /// A listing is empty, which may mean that there was no large loss.
    NoClaims,
    ExchangeRates,
    /// In which month a treaty year begins.
    YearStart,
    Units,
    Correlation,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Builds an [`Error::Unusable`] from a format string.
macro_rules! unusable {
    ($($message:tt)*) => { $crate::error::Error::Unusable(format!($($message)*)) };
}

/// Builds an [`Error::Internal`] from a format string.
macro_rules! internal {
    ($($message:tt)*) => { $crate::error::Error::Internal(format!($($message)*)) };
}

/// Returns an [`Error::Unusable`] unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::unusable!($($message)*).into());
        }
    };
}

pub(crate) use {ensure, internal, unusable};

/// Turns a panic into an [`Error::Internal`], so that one failed piece of work does not stop the others.
pub fn guarded<T>(label: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(internal!("{label} failed ({}).", cause.unwrap_or("no details")))
    })
}
