//! Treaty terms; exposure, experience and frequency-severity rating; the annual loss; premiums.
//!
//! Each method ends in a [`ClaimModel`]. A layer cuts a [`Lattice`] from it, which compounds to the annual loss, and
//! the annual terms turn that into a [`Price`].

mod compound;
mod distribution;
mod experience;
mod exposure;
mod frequency;
mod lattice;
mod layer;
mod pattern;
mod portfolio;
mod price;
mod quote;
mod sensitivity;
mod severity;
mod sliding;
mod terms;
mod tower;
mod trend;

pub use compound::{Algorithm, compound, simulate};
pub use distribution::Distribution;
pub use experience::{BurningCost, Experience, ExperienceSettings, ExperienceSources};
pub use exposure::{CurveModel, Exposure, LayerExposure, Rated};
pub use frequency::{CountLaw, FrequencyModel, FrequencySettings, TypedClass, hill_and_mean_excess};
pub use lattice::{ClaimModel, Lattice, no_claim_probability};
pub use layer::{Inuring, Layer};
pub use pattern::{Pattern, Shares};
pub use portfolio::{Portfolio, PortfolioSettings, spread_over};
pub use price::{LayerModel, Loadings, Premium, Price, RiskLoad};
pub use quote::{Quote, QuoteCheck, QuoteUnit, check_quote};
pub use sensitivity::{Swing, rate_grid, tornado};
pub use severity::{Severity, SeverityFamily, SeverityFit};
pub use sliding::{ScaleUnit, SlidingScale, SlidingSettings, Unknown, sliding_scale};
pub use terms::{AnnualTerms, Reinstatements, Treaty};
pub use tower::{Approach, Basis, BlendRule, Cover, PricedLayer, PricedTower, Rating, Rules, Selection, Tower};
pub use trend::{Trend, TrendSource};
