//! Policies → pure premium.
//!
//! `policies` gives each row its exposure and claims, and `factor` its levels. `glm` and `boosting` fit them, and a
//! [`Tariff`] is either as users see it: rates, relativities, and what `judging` and `selection` make of them.

mod association;
mod banding;
mod boosting;
mod claims;
mod column;
mod comparison;
mod crossing;
mod derivatives;
mod design;
mod emergence;
mod factor;
mod factors;
mod glm;
mod idle;
mod interaction;
mod judging;
mod laws;
mod model;
mod newton;
mod penalty;
mod policies;
mod power;
mod predictor;
mod regressor;
mod residuals;
mod restating;
mod scoring;
mod selection;
mod sources;
mod trees;

pub use association::{Association, Component, association};
pub use boosting::{Boosted, BoostingSettings};
pub use comparison::{CountModel, Judged, ModelComparison};
pub use crossing::Crossing;
pub use emergence::Emergence;
pub use factor::{Factor, FactorSpec, Level, PenaltyKind, Scale, Treatment};
pub use factors::Factors;
pub use glm::{Glm, GlmSpec, Observations, TweedieForm};
pub use judging::{Group, Judgement, count_table, judge, vuong};
pub use laws::{Family, Response, unit_deviance};
pub use model::{Relativity, Tariff};
pub use penalty::Shrinkage;
pub use policies::Policies;
pub use regressor::Regressor;
pub use residuals::{BoxPlot, ResidualKind, quantile_residuals, residuals_by_level};
pub use scoring::{Scores, score};
pub use selection::{Criterion, Direction, FactorTest, Selection, drop_one, stepwise};
pub use sources::{PolicySettings, PolicySources};
