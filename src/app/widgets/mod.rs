//! What every page is made of.

pub mod chart;
pub mod charts;
mod controls;
pub mod dropping;
pub mod exhibit;
mod figures;
pub mod form;
pub mod glossary;
mod handles;
mod host;
mod legend;
pub mod manual;
pub mod modal;
pub mod notes;
mod readout;
pub mod screen;
pub mod seeking;
pub mod sheet;
pub mod tab_row;
pub mod table;
pub mod threshold;
pub mod tiles;

pub use host::Host;
