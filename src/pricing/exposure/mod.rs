//! Exposure rating: from a risk profile and a curve.

mod doubt;
mod portfolio;
mod rating;

pub use portfolio::{Portfolio, PortfolioSettings, Risk, spread_over};
pub use rating::{CurveModel, Exposure, LayerExposure, Rated};
