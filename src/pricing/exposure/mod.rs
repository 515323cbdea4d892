//! Exposure rating: from a risk profile and a curve.

mod curve_model;
mod drift;
mod portfolio;
mod profile;
mod rating;
mod spread;
mod uncertainty;

pub use curve_model::CurveModel;
pub use drift::PastProfiles;
pub use portfolio::{Portfolio, Risk};
pub use profile::{Curves, PortfolioSettings, USUAL_LOSS_RATIO};
pub use rating::{Exposure, LayerExposure, Rated};
pub use spread::spread_over;
