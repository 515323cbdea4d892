//! Each result as figures, sentences, charts and tables in plain data, described once for the window, the command
//! line and the reports.

use crate::note::{Note, Notes};

mod assumptions;
pub mod book;
mod brief;
mod chart;
mod colours;
mod column_style;
mod control;
pub mod curves;
pub mod data;
pub mod frontier;
mod labels;
pub mod lessons;
pub mod market;
mod overview;
mod particulars;
pub mod pricing;
pub mod renewal;
mod report;
pub mod season;
mod table;
pub mod tariff;
pub mod ticks;
pub mod views;
mod waterfall;
mod wording;

pub use brief::Brief;
pub use chart::{Axis, Block, Chart, Mark, Series};
pub use colours::{ColourRole, Colours};
pub use column_style::ColumnStyle;
pub use control::{Brush, Control, Dial};
pub use labels::{Label, LabelRoom};
pub use overview::{overview, question_in_words};
pub use report::{CHAPTERS, Cedants, Report};
pub use table::{Cell, Format, OnClick, Table};
use wording::worded;

/// One of the few large figures on top of a page.
#[derive(Debug, Clone)]
pub struct Figure {
    pub label: String,
    pub value: Cell,
    pub detail: String,
}

impl Figure {
    /// The figure's value, with the currency if it is an amount.
    pub fn text(&self, currency: &str) -> String {
        let has_unit = matches!(self.value, Cell::Number(_, Format::Amount | Format::Estimate)) && !currency.is_empty();
        if has_unit { format!("{currency} {}", self.value) } else { self.value.to_string() }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Exhibit {
    pub figures: Vec<Figure>,
    /// What the result means, in a plain sentence.
    pub summary: String,
    pub notes: Notes,
    pub charts: Vec<Chart>,
    pub tables: Vec<Table>,
}

impl Exhibit {
    pub fn figure(&mut self, label: impl Into<String>, value: impl Into<Cell>, detail: impl Into<String>) {
        self.figures.push(Figure { label: label.into(), value: value.into(), detail: detail.into() });
    }

    pub fn note(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.notes.extend(notes);
    }
}

/// A change, or 0 where it is only the rounding of the whole.
fn rounded(change: f64, whole: f64) -> f64 {
    if change.abs() > 1e-9 * whole { change } else { 0.0 }
}
