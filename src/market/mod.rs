//! Many cedants → one market curve: the one whose exposure rates reproduce their pooled burning cost.
//!
//! `ledger` gathers the files by cedant, `cedant` prepares each, `panel` lays them out by retention, and `pool` adds up
//! those that count. `calibrate` fits a pool, and `checks` refits it with cedants left out or drawn again.

mod band;
mod calibrate;
mod cedant;
mod checks;
mod coverage;
mod eml;
mod ledger;
mod panel;
mod pool;
mod prior;
mod profile;
mod shares;
mod trend;

pub use calibrate::{Calibration, CalibrationSettings, MarketFamily, MarketFit, Misfit, calibrate};
pub use cedant::{Cedant, Market, Overrides, Preparation};
pub use checks::{Influence, MarketBand, bootstrap, check_bootstrap, leave_one_out};
pub use eml::EmlFit;
pub use ledger::MarketTable;
pub use panel::{Admission, Panel, Retentions};
pub use pool::CedantWeights;
pub use prior::MarketPrior;
pub use shares::PremiumShares;
pub use trend::{ClaimsTrend, claims_trends};
