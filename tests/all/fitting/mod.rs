//! From claims to curves.

mod bands;
mod estimates;
pub mod limits;
mod threshold;
