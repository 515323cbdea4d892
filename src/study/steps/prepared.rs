//! A table as the steps take it.

use crate::note::Notes;
use crate::records::Records;
use std::sync::Arc;

/// A table in the study's currency, and filtered.
#[derive(Debug)]
pub struct Prepared {
    pub records: Arc<Records>,
    pub notes: Notes,
}
