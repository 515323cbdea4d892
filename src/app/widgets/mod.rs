//! What every page is made of.

pub mod chart;
pub mod exhibit;
pub mod form;
pub mod glossary;
mod host;
mod readout;
mod screen;
pub mod tab_row;
pub mod table;
pub mod threshold;

pub use host::Host;
