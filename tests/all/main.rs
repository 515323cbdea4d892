//! Every test, in one binary. Those on real data are ignored unless asked for: see `real_data`.

#![allow(clippy::unwrap_used, clippy::expect_used)]
mod annual_loss;
mod bands;
mod command_line;
mod curves;
mod driver;
mod export;
mod fitting;
mod frontier;
mod import;
mod jobs;
mod lessons;
mod market;
mod messy_files;
mod price_command;
mod published;
mod ranges;
mod rating;
mod real_data;
mod renewal;
mod study;
mod support;
mod tariff;
mod threshold;
mod updating;
mod window;
