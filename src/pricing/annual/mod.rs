//! The distribution of a year's losses to a layer.

mod compound;
mod distribution;
mod lattice;

pub use compound::{Algorithm, compound, simulate};
pub use distribution::Distribution;
pub use lattice::{Lattice, no_claim_probability};
