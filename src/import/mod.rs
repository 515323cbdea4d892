//! Bytes → `cells` → `tables` → `meaning`, with an account of every row left out. Each stage knows only those before it.

mod amendments;
mod cells;
mod classes;
mod doubts;
mod extract;
mod finding;
mod inventory;
mod layouts;
pub mod limits;
mod meaning;
mod part;
mod reading;
mod rival_table;
mod selection;
mod slip;
mod source;
mod tables;

pub use cells::address::{Address, Area};
pub use cells::format::unpadded;
pub use cells::grid::{Grid, grids};
pub use finding::{Tables, guess_kind, passed_over, profile_of_year, tables_in};
pub use meaning::mapping::Assignment;
pub use meaning::one_table::{Loaded, Preview};
pub use meaning::placement::{Header, Placement};
pub use meaning::screening::{Reason, Skipped};
pub use reading::{Reading, read};
pub use slip::{Slip, SlipLayer};
pub use source::{Bytes, Correction, DateOrder, DecimalMark, Heeds, LossSign, ReadOptions, Separator, Source};
pub use tables::matrix::read_matrix;
pub use tables::remarks::{StatedShare, StatedSum};

pub use doubts::{Answers, Doubt, Place, Standing, quoting};

pub use meaning::weighing::{LAST_YEAR, PRICED_YEAR, labels::CLASSES, scale};

pub use inventory::layout_key;
