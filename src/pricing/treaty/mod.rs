//! What a claim, and a year, cost a layer.

mod claim;
mod clauses;
mod layer;
mod terms;

pub use clauses::Clauses;
pub use layer::{Inuring, Layer};
pub use terms::{AnnualTerms, Reinstatements, Treaty};
