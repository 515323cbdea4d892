//! The internals of Firstloss. They are public only for its two programs, tests and benchmarks, and may change in any
//! release. What stays stable is the window, the command line and the study file.
#![doc(hidden)]

pub mod choice;
pub mod disk;
pub mod error;
pub mod fonts;
pub mod notation;
pub mod note;
pub mod numerics;
pub mod progress;
pub mod vocabulary;

pub mod records;

pub mod import;

pub mod curves;

pub mod app;
pub mod book;
pub mod cli;
pub mod exhibits;
pub mod export;
pub mod fitting;
pub mod frontier;
pub mod generated;
pub mod market;
pub mod pricing;
pub mod season;
pub mod study;
pub mod tariff;
