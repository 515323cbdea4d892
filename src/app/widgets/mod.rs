//! What every page is made of.

pub mod chart;
pub mod dropping;
pub mod exhibit;
pub mod form;
pub mod glossary;
mod host;
pub mod manual;
pub mod modal;
pub mod notes;
mod readout;
mod screen;
pub mod sheet;
pub mod tab_row;
pub mod table;
pub mod threshold;

pub use host::Host;
