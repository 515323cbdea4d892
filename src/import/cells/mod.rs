//! Stage one: bytes to rows of cells, and what the text of one cell says.

pub mod address;
pub mod amounts;
mod archive;
pub mod bands;
pub mod column;
pub mod dates;
pub mod encoding;
pub mod firmness;
pub mod format;
pub mod grid;
pub mod marks;
pub mod markup;
mod ods;
pub mod opening;
pub mod overlay;
pub mod page;
pub mod prose;
pub mod row;
pub mod scan;
pub mod separator;
pub mod sheet;
pub mod value;
pub mod workbook;
mod xls;
mod xml;
