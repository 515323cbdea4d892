//! Every test, in one binary, laid out as `src/` is. Those on real data are ignored unless asked for: see
//! `validation::real_data`.

#![allow(clippy::unwrap_used, clippy::expect_used)]
mod app;
mod book;
mod cli;
mod curves;
mod disk;
mod exhibits;
mod export;
mod fitting;
mod frontier;
mod import;
mod market;
mod pricing;
mod season;
mod study;
mod support;
mod tariff;
mod validation;
