//! This year against the last: the rate change, our own price, and the data.

mod data;
mod price;
mod rate;

pub use data::data_changes;
pub use price::price_change;
pub use rate::{RateSheet, rate_change};
