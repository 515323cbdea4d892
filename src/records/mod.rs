//! Plain typed data: claims, risk profile, premiums, index, lines, scenarios and policies.

mod columns;
mod listing;
mod matrix;
mod money;
mod role;
mod rows;
mod warnings;

pub use columns::{Labels, Records, Values};
pub use listing::{ReportingThreshold, ThresholdOrigin, ThresholdSettings};
pub use matrix::Matrix;
pub use money::{Filter, Money};
pub use role::{Role, Shape, TableKind, later_year};
pub use rows::{Band, Claim, Yearly, mid_year};
pub use warnings::{RowWarning, warnings};
