//! Exposure rating: from a risk profile and a curve.

mod drift;
mod portfolio;
mod profile;
mod rating;
mod spread;
mod uncertainty;

pub use drift::PastProfiles;
pub use portfolio::{Portfolio, Risk};
pub use profile::PortfolioSettings;
pub use rating::{CurveModel, Exposure, LayerExposure, Rated};
pub use spread::spread_over;
