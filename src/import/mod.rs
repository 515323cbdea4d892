//! Bytes → table → records, with an account of every row left out.
//!
//! `sheet` turns any file into rows of text, `layout` finds the header, `mapping` gives the columns their roles,
//! `table` gathers those columns, `values` reads their cells, and `screening` drops what is not data.

mod amounts;
mod bands;
mod dates;
mod encoding;
mod heading;
mod labels;
mod layout;
pub mod limits;
mod mapping;
mod matrix;
mod reading;
mod screening;
mod separator;
mod sheet;
mod source;
mod synonyms;
mod table;
mod values;
mod workbook;

pub use mapping::Assignment;
pub use matrix::read_matrix;
pub use reading::{Loaded, Preview, Reading, guess_kind, read, tables_in};
pub use screening::{Reason, Skipped};
pub use source::{Bytes, DateOrder, DecimalMark, ReadOptions, Separator, Source};
