//! Updated exposure: exposure rating as the prior, with its level and its slope corrected by the large losses.
//!
//! Risk k has sum insured vₖ and expected loss Eₖ, and follows Swiss Re's curve G with c = c₀ + s·ln(vₖ / v₀), where v₀
//! is the typical size. Above the reporting threshold u, the yearly number of claims that exceed x is
//!
//! N(x) = q · Σ (Eₖ / vₖ) · G′(u / vₖ) · [G′(x / vₖ) / G′(u / vₖ)]^γ, over the risks with vₖ > x.
//!
//! With the level q = 1, the rise s = 0 and the tilt γ = 1 this is exposure rating. The listing is a Poisson process
//! with that intensity, and Bayes's rule weighs a grid of (c₀, s, γ) by it; q has a gamma prior, so it is integrated
//! out exactly. A layer costs ∫ N over it. docs/methods.md has a worked example.
//!
//! In a limits profile, a curve in money takes the place of G, and c moves the number of large claims alone.
//!
//! Data flows from `priors`, `listing`, `pooling` and `classes` through `grid` and `posterior` to `updated`. A book of
//! such updates goes through `contribution` and `learning` to a `house` curve, which is a better prior for the next.

mod amount_factors;
mod book_share;
mod checks;
mod classes;
mod contribution;
mod corrections;
mod counts;
mod curve;
mod doubts;
mod evidence;
mod forecast;
mod grid;
mod house;
mod law;
mod learning;
mod likelihood;
mod listing;
mod mixture;
mod policies;
mod pooling;
mod posterior;
mod priors;
mod risks;
mod soft_cells;
mod updated;
mod weights;

pub use amount_factors::AmountFactors;
pub use book_share::HouseUse;
pub use checks::Conflict;
pub use contribution::Contribution;
pub use curve::UpdatedCurve;
pub use forecast::Forecast;
pub use house::{HouseCurve, HouseOffer, USUAL_C};
pub use law::Law;
pub use posterior::Unknowns;
pub use priors::{CurveKind, Priors, Sureness, USUAL_RISE, YEARLY_DRIFT};
pub use risks::{StartingCurve, StartingShape};
pub use updated::{Change, UpdateInputs, Updated, WhatIf};

pub use classes::ClassLevel;
pub use corrections::Corrections;
