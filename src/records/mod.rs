//! Plain typed data: claims, risk profile, premiums, index, lines, scenarios and policies.

mod business;
mod changes;
mod claim_identity;
mod columns;
mod matrix;
mod money;
mod particulars;
mod reconcile;
mod reporting_threshold;
mod role;
mod rows;
mod series;
mod treaty_years;
mod warnings;
mod whose_money;

pub use business::Business;
pub use changes::{KnownClaim, ListingChanges};
pub use claim_identity::{ClaimIdentity, find_again};
pub use columns::{Labels, Records, Valuation, Values, YearBasis};
pub use matrix::Matrix;
pub use money::{Filter, Money};
pub use particulars::{Particulars, is_natural_peril};
pub use reconcile::{AGREEING, Check, Reconciliation, UnitDoubt};
pub use reporting_threshold::{ReportingThreshold, ThresholdOrigin, ThresholdSettings, smallest_listed};
pub use role::{Role, Shape, TableKind, later_year};
pub use rows::{Band, Claim, Yearly, end_of_day, mid_year, start_of_day};
pub use series::{INDEX_TOLERANCE, SeriesDoubt, series_doubts};
pub use warnings::{RowWarning, warnings};

pub use whose_money::{is_net_of_reinsurance, is_the_cedants_share};
