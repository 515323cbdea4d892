//! Names written beside exposure curves, in place of a legend.
//!
//! All the curves end in one point, so a name cannot stand at the end of its own. The names stand in rows in the corner
//! that the curves leave empty, each at the foot of an upright line from its curve. They climb as stairs do, so that no
//! name crosses another's line.

use super::{Chart, Mark, Series};
use crate::numerics::Xy;
use crate::numerics::elementary::interpolated;

pub struct Label<'a> {
    pub series: &'a Series,
    /// The point of the curve that the line starts from.
    pub anchor: Xy,
    /// Its row, counted from the chart's edge: from the bottom, or on a logarithmic axis from the top.
    pub row: usize,
}

impl Chart {
    /// One for each entry of the legend, on a chart of exposure curves that is to have them.
    pub fn labels(&self) -> Vec<Label<'_>> {
        let named: Vec<&Series> = self.legend().filter(|_| self.is_labelled).collect();
        let step = (0.4 / named.len() as f64).min(0.07);
        let rows = named.into_iter().rev().enumerate();
        rows.filter_map(|(row, series)| {
            let (Mark::Line(points) | Mark::Dashes(points)) = &series.mark else { return None };
            let along = step * row as f64;
            let x = if self.x.logarithmic { 0.1 * 0.001_f64.powf(along) } else { 0.13 + along };
            Some(Label { series, anchor: [x, interpolated(points, x)?], row })
        })
        .collect()
    }
}
