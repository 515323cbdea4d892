//! A command's result, in the form that was asked for.

use crate::error::Error;
use crate::exhibits::Exhibit;
use crate::note::Notes;

#[derive(Default)]
pub struct Report {
    pub notes: Notes,
    pub json: serde_json::Map<String, serde_json::Value>,
    pub exhibits: Vec<Exhibit>,
    /// The reason for exit code 1, where there is still something to print.
    pub refusal: Option<Error>,
    /// The rows of `read`, which may be too many to hold as JSON values.
    pub rows: Option<std::sync::Arc<crate::records::Records>>,
}
