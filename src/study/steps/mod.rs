//! Which result needs which: one file for each subject, of functions that ask for other steps and run their own.
//!
//! Each file imports the steps that it needs by the name of their file, so that a circle would show.

mod analysis;
mod curve_checks;
mod curve_sets;
mod doubts;
mod experience;
mod exposure;
mod fits;
mod frequency;
mod frontier;
mod layers;
mod limit_fits;
mod market;
mod matching;
mod methods;
mod money;
mod note_questions;
mod open_points;
mod outcome;
mod prepared;
mod pricing_curve;
mod purposes;
mod question;
mod readings;
mod renewal;
mod restating;
mod risks;
mod sharing;
mod stages;
mod stakes;
mod tables;
mod tariff;
mod tariff_checks;
mod towers;
mod unit_questions;
mod updating;
mod worth;

pub use analysis::*;
pub use curve_checks::*;
pub use curve_sets::*;
pub use experience::*;
pub use exposure::*;
pub use fits::*;
pub use frequency::*;
pub use frontier::*;
pub use layers::*;
pub use limit_fits::*;
pub use market::*;
pub use matching::*;
pub use methods::*;
pub use money::*;
pub use outcome::*;
pub use prepared::*;
pub use pricing_curve::*;
pub use readings::*;
pub use renewal::*;
pub use risks::*;
pub use sharing::*;
pub use stages::*;
pub use tables::*;
pub use tariff::*;
pub use tariff_checks::*;
pub use towers::*;
pub use updating::*;

pub use open_points::*;
pub use restating::loss_history;
pub use worth::*;

pub use question::*;
pub use stakes::*;
