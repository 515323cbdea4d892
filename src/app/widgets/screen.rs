//! Where a chart's values lie on the screen.

use crate::exhibits::ticks::{from_plot, to_plot};
use crate::exhibits::{Block, Chart, ColourRole, Mark};
use crate::numerics::Xy;
use egui::{Pos2, Rect};
use egui_plot::{PlotPoint, PlotTransform};

/// The pointer is on one of a chart's spots.
#[derive(Clone, Copy)]
pub struct Touch {
    pub spot: usize,
    pub clicked: bool,
    pub dragged_to: Option<f64>,
}

pub struct Screen<'a> {
    pub chart: &'a Chart,
    pub transform: PlotTransform,
}

impl<'a> Screen<'a> {
    /// The name of the line that passes within a few pixels of the pointer.
    pub fn line_near(&self, pointer: Pos2) -> Option<&'a str> {
        let x = from_plot(&self.chart.x, self.transform.value_from_position(pointer).x);
        let gaps = self.chart.series.iter().filter_map(|series| {
            let Mark::Line(points) = &series.mark else { return None };
            Some((series.name.as_str(), (self.position(between(points, x)?).y - pointer.y).abs()))
        });
        gaps.filter(|(_, gap)| *gap < 12.0).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(name, _)| name)
    }

    pub fn position(&self, [x, y]: Xy) -> Pos2 {
        self.transform.position_from_point(&PlotPoint::new(to_plot(&self.chart.x, x), to_plot(&self.chart.y, y)))
    }

    pub fn blocks(&self) -> impl Iterator<Item = (&Block, Rect, ColourRole)> {
        let all = self.chart.series.iter().flat_map(|series| {
            match &series.mark {
                Mark::Blocks(blocks) => &blocks[..],
                _ => &[],
            }
            .iter()
            .map(|block| (block, block.colour.unwrap_or(series.colour)))
        });
        all.map(|(block, colour)| {
            (
                block,
                Rect::from_two_pos(self.position([block.x[0], block.y[0]]), self.position([block.x[1], block.y[1]])),
                colour,
            )
        })
    }
}

/// Interpolates points whose first coordinate rises.
pub fn between<const N: usize>(points: &[[f64; N]], x: f64) -> Option<[f64; N]> {
    let next = points.partition_point(|point| point[0] < x);
    let before = points.get(next.checked_sub(1)?)?;
    let after = points.get(next)?;
    Some(std::array::from_fn(|k| before[k] + (after[k] - before[k]) * (x - before[0]) / (after[0] - before[0])))
}
