//! What widgets need of the page that shows them.

use crate::app::commands::Command;
use crate::study::Analysis;

pub struct Host<'a> {
    pub analysis: &'a Analysis<'a>,
    pub commands: &'a mut Vec<Command>,
    /// The currency of the amounts. It is empty if it is not known.
    pub currency: String,
    /// Whether a question about the page's tables is answered on the Data page.
    pub answers_on_data_page: bool,
}
