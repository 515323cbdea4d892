//! The window, driven as people use it.

mod account;
mod book;
mod charts;
mod curves;
mod finding;
mod learning;
mod liability;
mod pages;
mod questions;
pub mod renewal;
mod reports;
mod saving;
mod sheet;
