//! Stage two: rows of cells to tables, each with its headers and its titles.

pub mod block;
pub mod gathered;
pub mod groups;
pub mod heading;
pub mod layout;
pub mod matrix;
pub mod measure;
pub mod remarks;
pub mod synonyms;
pub mod table;
pub mod totals;
pub mod unit;
