//! Stage two: rows of cells to tables, each with its headers and its titles.

pub mod block;
pub mod heading;
pub mod layout;
pub mod matrix;
pub mod part;
pub mod reshape;
pub mod synonyms;
pub mod table;
pub mod totals;
