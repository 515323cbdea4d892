//! From policies to a pure premium.

pub mod checks;
pub mod models;
mod prices;
mod terms;
