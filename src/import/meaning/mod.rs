//! Stage three: a table to records, with an account of every row.

pub mod edges;
pub mod labels;
pub mod mapping;
pub mod screening;
pub mod values;
