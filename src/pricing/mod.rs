//! Treaty terms; exposure, experience, frequency-severity and updated exposure rating; the annual loss; premiums.
//!
//! Each method ends in a [`ClaimModel`]. A layer cuts a [`Lattice`] from it, which compounds to the annual loss, and
//! the annual terms turn that into a [`Price`].

mod annual;
mod claim_model;
mod count_curve;
mod experience;
mod exposure;
mod frequency;
mod matching;
mod premium;
mod range;
mod renewal;
mod treaty;
mod updating;

pub use annual::*;
pub use claim_model::ClaimModel;
pub use count_curve::{CountCurve, ParetoPiece};
pub use experience::*;
pub use exposure::*;
pub use frequency::*;
pub use matching::*;
pub use premium::*;
pub use range::Range;
pub use renewal::*;
pub use treaty::*;
pub use updating::*;
