//! This year against the last: the rate change, our own price, and the data.

mod data;
mod price;
mod rate;

pub use data::data_changes;
pub use price::price_change;
pub use rate::rate_change;

/// A change, or 0 where it is only the rounding of the whole.
fn rounded(change: f64, whole: f64) -> f64 {
    if change.abs() > 1e-9 * whole { change } else { 0.0 }
}
