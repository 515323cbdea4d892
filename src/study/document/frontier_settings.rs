//! What a study stores about its frontier.

use crate::frontier::{Correlation, Line, ModelSettings, Search, StabilitySettings, StructureGrid};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FrontierSettings {
    /// Once edited, the tables are kept here and stand in for their files.
    pub lines: Option<Vec<Line>>,
    pub correlation: Option<Correlation>,
    /// Replace a matrix that is not valid by the nearest that is.
    pub nearest_correlation: bool,
    /// Add the lines up scenario by scenario, though there is a matrix.
    pub scenarios_alone: bool,
    pub model: ModelSettings,
    pub search: Search,
    pub stability: StabilitySettings,
    /// The user's own book, by line. A line that is not named has 1.
    pub own_factors: BTreeMap<String, f64>,
    pub structures: StructureGrid,
}
