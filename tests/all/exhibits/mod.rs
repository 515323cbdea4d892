//! The brief and the lessons.

mod brief;
pub mod lessons;
mod numbers;
