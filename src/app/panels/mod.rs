//! Settings and results that several pages show.

pub mod class_fields;
pub mod currency;
pub mod curve;
pub mod files;
mod limit_curve;
pub mod loadings;
pub mod questions;
pub mod sheet;
mod sheet_edits;
pub mod source;
