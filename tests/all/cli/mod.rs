//! The command line.

mod commands;
mod price;
pub mod published;
