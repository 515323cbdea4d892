//! From bytes to records.

mod cells;
mod doubts;
mod formats;
mod layouts;
pub mod messy_files;
mod questions;
mod slips;
mod submissions;
mod unseen_layouts;
