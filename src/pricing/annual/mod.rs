//! The distribution of a year's losses to a layer.

mod clusters;
mod compound;
mod discretise;
mod distribution;
mod lattice;
mod off_grid;
mod shared;
mod simulation;

pub use compound::{Algorithm, compound};
pub use discretise::counts_at_edges;
pub use distribution::Distribution;
pub use lattice::{Lattice, no_claim_probability};
pub use off_grid::OffGrid;
pub use shared::shared_years;
pub use simulation::{draw_count, simulate, simulate_years};

pub use clusters::Clusters;
