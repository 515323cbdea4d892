//! The exhibits of the Market page.

mod calibration;
mod cedants;
mod curve;
mod influence;
mod trend;
mod withholding;

pub use calibration::{calibration, evidence};
pub use cedants::{cedants, cedants_table};
pub use curve::{classes, curve};
pub use influence::influence;
pub use withholding::without_cedants;

use super::Exhibit;
use crate::market::Calibration;
use crate::note::Rank;

/// An exhibit that repeats only the reasons not to trust the calibration. Its other notes stay with its own view.
fn warned(calibration: &Calibration) -> Exhibit {
    Exhibit {
        notes: calibration.notes.iter().filter(|note| note.rank == Rank::Unsound).collect(),
        ..Exhibit::default()
    }
}
