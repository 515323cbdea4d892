//! Lines of business or treaty structures → efficient frontier.
//!
//! `lines`, `correlation` and `scenarios` make a [`Book`]. A [`Model`] gives its return and capital at any factors, and
//! `solve` searches those: by `descent` or a conic `programme` where the problem is convex, and with `nsga` elsewhere.

mod allocation;
mod book;
mod broken_line;
mod correlation;
mod descent;
mod landmarks;
mod lines;
mod losses;
mod matrix;
mod means;
mod model;
mod moves;
mod net;
mod net_fit;
pub mod nsga;
mod optimum;
mod pick;
mod programme;
mod projection;
mod region;
mod scenarios;
mod settings;
mod solve;
mod stability;
mod structures;
mod tail;
mod tracer;
mod variables;
mod years;

pub use allocation::{LineShare, allocate};
pub use book::Book;
pub use broken_line::BrokenLine;
pub use correlation::Correlation;
pub use landmarks::Landmarks;
pub use lines::{Line, same_name};
pub use model::{Model, Point};
pub use moves::{FewMoves, by_lines_moved};
pub use net_fit::NetFit;
pub use pick::{Pick, PickedBook};
pub use scenarios::{Amounts, LineScenarios, Scenarios, is_amount_of_a_line};
pub use settings::{Account, Lever, Limits, Measure, ModelSettings, Search, Solver};
pub use solve::{Frontier, Saving, solve};
pub use stability::{Advice, POSITIONS, SEGMENTS, Spread, Stability, StabilitySettings, Variation, stability};
pub use structures::{Structure, StructureGrid, Structures, structures};
