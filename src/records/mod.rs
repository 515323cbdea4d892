//! Plain typed data: claims, risk profile, premiums, index, lines, scenarios and policies.

mod business;
mod changes;
mod claim_identity;
mod columns;
mod matrix;
mod money;
mod reconcile;
mod reporting_threshold;
mod role;
mod rows;
mod series;
mod treaty_years;
mod warnings;

pub use business::Business;
pub use changes::ListingChanges;
pub use claim_identity::{ClaimIdentity, find_again};
pub use columns::{Labels, Records, Valuation, Values, YearBasis};
pub use matrix::Matrix;
pub use money::{Filter, Money};
pub use reconcile::{Check, Reconciliation, UnitDoubt};
pub use reporting_threshold::{ReportingThreshold, ThresholdOrigin, ThresholdSettings, smallest_listed};
pub use role::{Role, Shape, TableKind, later_year};
pub use rows::{Band, Claim, Yearly, mid_year};
pub use series::{INDEX_TOLERANCE, SeriesDoubt, series_doubts};
pub use warnings::{RowWarning, warnings};
