//! From the methods to a tower's premiums, and what is asked of those: quotes, sensitivities, sliding scales.

mod basis;
mod price;
mod quote;
mod sensitivity;
mod sliding;
mod tower;

pub use basis::{Basis, BlendRule, PricedLayer, PricedTower, Rating, Rules};
pub use price::{LayerModel, Loadings, Premium, Price, RiskLoad};
pub use quote::{QuoteCheck, check_quote};
pub use sensitivity::{Swing, rate_grid, tornado};
pub use sliding::{ScaleUnit, SlidingScale, SlidingSettings, Unknown, sliding_scale};
pub use tower::{Approach, Cover, Quote, QuoteUnit, Selection, Tower};
