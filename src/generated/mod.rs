//! Renewals of known cost, for the samples, the trials and the season.

mod account;
mod hard;
mod plain;
mod study;

pub use account::{
    Account, Design, FIRST_YEAR, Flaws, GROWTH, Generated, INFLATION, LAST_YEAR, MIDDLE_VALUE, PRICING_YEAR,
    PremiumFlaws, THRESHOLD, TOWER, generate, swiss_re_survival,
};
pub use hard::{Difficulty, cost_of_a_storm_claim};
pub use plain::{KINDS_OF_TRUTH, Plain};
pub use study::study_of;
