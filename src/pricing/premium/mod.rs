//! From the methods to a tower's premiums, and what is asked of those: quotes, sensitivities, sliding scales.

mod basis;
mod blend;
mod borrowing;
mod clause_prices;
mod cover;
mod decision;
mod events;
mod explanation;
mod implied;
mod income;
mod layer_model;
mod outlier;
mod price;
mod proposal;
mod quote;
mod rater;
mod rating;
mod rules;
mod scale_variations;
mod selection;
mod sensitivity;
mod sliding;
mod standing;
mod tower;

pub use basis::{Basis, Leading};
pub use borrowing::BurntLayer;
pub use clause_prices::ClausePrices;
pub use cover::{Approach, Cover, OurLine, Quote, QuoteUnit, Selection};
pub use decision::{Decision, LayerDecision, Stake};
pub use explanation::{Explanation, PriceSteps};
pub use implied::OtherLayer;
pub use income::{Costs, Income};
pub use layer_model::LayerModel;
pub use price::{Loadings, Premium, Price, RiskLoad};
pub use proposal::propose_layers;
pub use quote::{QuoteCheck, check_quote};
pub use rating::{PriceRange, PricedLayer, PricedTower, Rating};
pub use rules::{BlendRule, DefaultPrice, Rules};
pub use scale_variations::{ScaleVariations, VariedScale};
pub use sensitivity::{RateGrid, Swing, UpdatedVariants, tornado};
pub use sliding::{ScaleUnit, ScaleYear, SlidingScale, SlidingSettings, Unknown, sliding_scale};
pub use standing::{LosingYears, Standing, TowerQuotes, Verdict};
pub use tower::Tower;

pub use events::EventTerms;
