//! Settings and results that several pages show.

pub mod currency;
pub mod curve;
pub mod files;
mod limit_curve;
pub mod questions;
pub mod sheet;
mod sheet_edits;
pub mod source;
