//! Stage two: rows of cells to tables, each with its headers and its titles.

pub mod block;
pub mod gathered;
mod groups;
pub mod heading;
pub mod layout;
mod limit_grid;
pub mod matrix;
pub mod measure;
pub mod part;
pub mod reshape;
mod series;
mod spans;
mod subheadings;
pub mod synonyms;
pub mod table;
pub mod totals;
pub mod unit;
