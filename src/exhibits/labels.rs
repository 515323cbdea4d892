//! Names written beside exposure curves, in place of a legend.
//!
//! All the curves end in one point, so a name cannot stand at the end of its own. The names stand just clear of the
//! curves, each at the foot of an upright line from its own. They climb as stairs do, so that none crosses another's
//! line. On a logarithmic axis the empty corner is the upper left, and the stairs are turned over.

use super::{Chart, Mark, Series};
use crate::numerics::Xy;
use crate::numerics::elementary::interpolated;

/// A place on the screen or on paper, whose y grows downwards.
type Place = [f32; 2];

pub struct Label<'a> {
    pub series: &'a Series,
    /// The point of the curve that the line starts from.
    pub from: Place,
    /// The height of the name.
    pub y: f32,
    /// It is 1 where the name stands at the right of its line, and −1 at the left.
    pub side: f32,
}

/// The room that names have.
pub struct LabelRoom {
    pub top: f32,
    pub bottom: f32,
    pub row_height: f32,
}

fn height_at(series: &Series, x: f64) -> Option<f64> {
    let (Mark::Line(points) | Mark::Dashes(points)) = &series.mark else { return None };
    interpolated(points, x)
}

impl Chart {
    /// Whether it is to have names, and they fit into a height without reaching into the curves.
    pub fn has_labels(&self, height: f32, row_height: f32) -> bool {
        self.is_labelled && row_height * self.legend().count() as f32 <= 0.55 * height
    }

    /// One for each entry of the legend. `place` takes a point of the chart to where it is drawn.
    pub fn labels(&self, room: LabelRoom, place: impl Fn(Xy) -> Place) -> Vec<Label<'_>> {
        let count = self.legend().count();
        let step = (0.4 / count as f64).min(0.07);
        // Depths are measured away from the curves, towards the empty corner.
        let (side, edge) = if self.x.logarithmic { (-1.0, -room.top) } else { (1.0, room.bottom) };
        let mut depth = f32::NEG_INFINITY;
        let label = |(row, series)| {
            let along = step * row as f64;
            let x = if self.x.logarithmic { 0.1 * 0.001_f64.powf(along) } else { 0.13 + along };
            let curves = self.legend().filter_map(|other| Some(side * place([x, height_at(other, x)?])[1]));
            depth = (curves.fold(depth, f32::max) + room.row_height).min(edge - room.row_height * (row as f32 + 1.5));
            Some(Label { series, from: place([x, height_at(series, x)?]), y: side * depth, side })
        };
        (0..count).rev().zip(self.legend()).filter_map(label).collect()
    }
}
