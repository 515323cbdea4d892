//! Stable elementary functions, vector kernels, optimiser glue and random streams.

pub mod chain_ladder;
pub mod conic;
pub mod elementary;
pub mod gamma;
pub mod jet;
pub mod linear;
pub mod newton;
pub mod quadrature;
pub mod random;
pub mod search;
pub mod sorting;
mod span;
pub mod statistics;
pub mod thinning;
pub mod vector;

pub use span::{Span, Xy};
