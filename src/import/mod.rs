//! Bytes → `cells` → `tables` → `meaning`, with an account of every row left out. Each stage knows only those before it.

mod cells;
pub mod limits;
mod meaning;
mod reading;
mod source;
mod tables;

pub use meaning::mapping::Assignment;
pub use meaning::screening::{Reason, Skipped};
pub use reading::{Loaded, Preview, Reading, guess_kind, read, tables_in};
pub use source::{Bytes, DateOrder, DecimalMark, ReadOptions, Separator, Source};
pub use tables::matrix::read_matrix;
