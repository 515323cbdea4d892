//! From claims to curves.

mod bands;
mod by_size;
mod estimates;
mod groups;
pub mod limits;
mod selection;
mod tails;
mod threshold;
