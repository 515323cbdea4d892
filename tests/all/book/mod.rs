//! The book, the house, and the curve that the one teaches the other.

mod house;
mod learning;
pub mod listing;
