//! A book of treaties: a folder of studies, with no database and no server.
//!
//! Each study is priced by its own steps, on a runner of its own. `listing` sums them up, `learning` and `score` make
//! house curves of them, and `lending` hands them to the Market and Frontier pages.

mod entry;
mod folder;
mod learning;
mod lending;
mod listing;
mod memory;
mod sample;
mod score;
mod totals;

pub use entry::{Entry, EntryLayer, Pricing, Reviewed};
pub use learning::{Learnt, learn};
pub use lending::{Lines, MarketFiles, as_lines, as_market};
pub use listing::{Book, Counting};
pub use memory::Memory;
pub use sample::{SAMPLE_HOUSE, sample_study, write_sample_book};
pub use totals::{Exchange, Total};
