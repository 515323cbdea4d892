//! Exposure curves, and curves in money.

mod exposure;
pub mod in_money;
