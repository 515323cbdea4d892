//! A tower with its quotes, read from a broker's slip.

mod brokerage;
mod file;
mod layout;
mod reader;
mod stated;
mod tokens;
mod tower;

pub use tower::{Slip, SlipLayer};
