//! A doubt about the reading, put so that the user can answer it.

use crate::import::Place;
use crate::records::TableKind;
use crate::study::document::Reply;

#[derive(Debug, Clone, PartialEq)]
pub struct Alternative {
    pub text: String,
    pub replies: Vec<Reply>,
    /// The tower's expected loss under this answer, once it has been priced and if it can be.
    pub expected_loss: Option<f64>,
}

impl Alternative {
    pub(super) fn new(text: impl Into<String>, replies: impl IntoIterator<Item = Reply>) -> Self {
        Self { text: text.into(), replies: replies.into_iter().collect(), expected_loss: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Question {
    /// The table on whose sheet the cells in question lie.
    pub kind: TableKind,
    pub text: String,
    pub places: Vec<Place>,
    /// Unless nothing can be priced, the first is that by which the provisional price is worked out.
    pub answers: Vec<Alternative>,
    /// Whether nothing can be priced until it is answered.
    pub is_blocking: bool,
}

impl Question {
    pub(super) fn new(kind: TableKind, text: impl Into<String>, answers: Vec<Alternative>) -> Self {
        Self { kind, text: text.into(), places: Vec::new(), answers, is_blocking: false }
    }

    pub(super) fn blocking(self) -> Self {
        Self { is_blocking: true, ..self }
    }
}
