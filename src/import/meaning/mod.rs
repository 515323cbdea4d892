//! Stage three: a table to records, with an account of every row.

mod belied;
mod candidates;
mod content;
pub mod edges;
pub mod estimates;
pub mod figures;
mod formula;
pub mod identity;
mod index;
pub mod join;
pub mod labels;
mod liability;
pub mod mapping;
mod numbers;
pub mod one_table;
mod others;
mod particulars;
pub mod placement;
mod policy_premiums;
pub mod screening;
pub mod settling;
pub mod signs;
pub mod statements;
pub mod values;
mod whole_events;

pub mod shapes;
pub mod weighing;
