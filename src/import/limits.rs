//! How much a file may hold. docs/files.md repeats these figures.

pub const ROWS: usize = 10_000_000;
pub const COLUMNS: usize = 1_000;
/// Bytes in one cell.
pub const CELL: usize = 32_768;
/// Bytes in a file, and in what a compressed text file unpacks to.
pub const FILE: u64 = 2_000_000_000;
/// Bytes that a workbook unpacks to.
pub const WORKBOOK: u64 = 1_000_000_000;
