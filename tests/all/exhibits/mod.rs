//! The brief and the lessons.

mod brief;
mod lessons;
mod numbers;
