//! Exposure rating: from a risk profile and a curve.

mod class_curves;
mod curve_model;
mod drift;
mod overrun;
mod pml;
mod portfolio;
mod profile;
mod rating;
mod risk;
mod rows;
mod sampling;
mod schedule;
mod set_use;
mod settings;
mod site;
mod spread;
mod uncertainty;

pub use curve_model::CurveModel;
pub use drift::PastProfiles;
pub use pml::has_pml;
pub use portfolio::{Class, Portfolio};
pub use rating::{Exposure, LayerExposure, Rated};
pub use risk::Risk;
pub use rows::Curves;
pub use schedule::needs_a_curve;
pub use settings::{CurveBasis, PortfolioSettings, USUAL_LOSS_RATIO};
pub use spread::spread_over;

pub use site::Site;

pub use class_curves::proposed_c;
pub use set_use::BandCurve;
