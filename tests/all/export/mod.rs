//! What is written for other programs.

mod reports;
mod spreadsheets;
