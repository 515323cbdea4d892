//! Stable elementary functions, vector kernels, optimiser glue, random streams, and numbers as people write them.

pub mod elementary;
pub mod jet;
pub mod linear;
pub mod newton;
pub mod notation;
pub mod numeral;
pub mod random;
pub mod search;
pub mod statistics;
pub mod vector;
