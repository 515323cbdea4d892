//! From bytes to records.

mod cells;
mod doubts;
mod layouts;
pub mod messy_files;
mod submissions;
