//! The exhibits of the Frontier page.

mod advice;
mod lines;
mod moves;
mod net;
mod scatter;
mod structures;

pub use advice::advice;
pub use lines::{along, contributions};
pub use moves::few_moves;
pub use net::net_fits;
pub use scatter::{frontier, so_far};
pub use structures::{describe, structures};

use super::{Axis, Format};
use crate::frontier::Model;

fn line_names(model: &Model) -> impl DoubleEndedIterator<Item = &str> {
    model.book.lines.iter().map(|line| line.name.as_str())
}

fn capital_axis() -> Axis {
    Axis::new("Capital", Format::Amount)
}
