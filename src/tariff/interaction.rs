//! The interaction of two factors: a level for each pair of theirs, which multiplies their own relativities.
//!
//! A pair with a base level in it has no coefficient, as with R's treatment contrasts.

use super::{Crossing, Factor, Level};
use crate::error::{Result, ensure};

/// More pairs would pass the limit on a model's coefficients.
const MOST_PAIRS: usize = 1200;

impl Factor {
    pub fn can_interact(&self) -> bool {
        self.linear.is_none() && self.penalty.is_none() && self.crossing.is_none()
    }

    /// Crosses two factors. The new levels have no sums yet.
    pub(super) fn interaction(all: &[Self], parents: [usize; 2]) -> Result<Self> {
        let [first, second] = parents.map(|parent| &all[parent]);
        let name = format!("{} × {}", first.name, second.name);
        ensure!(parents[0] != parents[1], "{name}: an interaction is of two different factors.");
        ensure!(
            first.can_interact() && second.can_interact(),
            "{name}: an interaction needs levels or bands that are neither smoothed nor shrunk."
        );
        ensure!(
            first.levels.len() * second.levels.len() <= MOST_PAIRS,
            "{name} would have more than {MOST_PAIRS} levels. Merge some first."
        );
        let crossing = Crossing { parents, bases: [first.base, second.base], width: second.levels.len() };
        let pair = |a: &Level, b: &Level| Level { name: format!("{} × {}", a.name, b.name), ..Level::default() };
        Ok(Self {
            name,
            levels: first.levels.iter().flat_map(|a| second.levels.iter().map(move |b| pair(a, b))).collect(),
            base: crossing.level(first.base, second.base),
            used: true,
            crossing: Some(crossing),
            column: crossing.column(&first.column, &second.column),
            ..Self::default()
        })
    }
}
