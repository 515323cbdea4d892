//! Treaty terms; exposure, experience and frequency-severity rating; the annual loss; premiums.
//!
//! Each method ends in a [`ClaimModel`]. A layer cuts a [`Lattice`] from it, which compounds to the annual loss, and
//! the annual terms turn that into a [`Price`].

mod annual;
mod claim_model;
mod experience;
mod exposure;
mod frequency;
mod premium;
mod treaty;

pub use annual::*;
pub use claim_model::ClaimModel;
pub use experience::*;
pub use exposure::*;
pub use frequency::*;
pub use premium::*;
pub use treaty::*;
