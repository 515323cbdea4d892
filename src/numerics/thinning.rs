//! Picks the points of a scatter that are worth drawing.

use super::Xy;

/// A scatter with no more points than this is drawn whole.
const MOST_UNTHINNED: usize = 2500;
/// Of a larger one, about so many are taken at even steps, which shows where they crowd.
const EVENLY_TAKEN: usize = 1200;
/// So is one from each cell of a grid with this many a side, so that no outlier is lost.
const CELLS: usize = 40;
/// And so are the highest by some measure.
const HIGHEST: usize = 200;

/// The rising positions of the points to draw. They are given as they lie on the chart, and `height` ranks them.
pub fn thinned(points: &[Xy], height: impl Fn(Xy) -> f64) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..points.len()).collect();
    if points.len() <= MOST_UNTHINNED {
        return positions;
    }
    positions.select_nth_unstable_by(HIGHEST, |a, b| height(points[*b]).total_cmp(&height(points[*a])));
    positions.truncate(HIGHEST);
    positions.extend((0..points.len()).step_by(points.len() / EVENLY_TAKEN));
    let [column, row] = [0, 1].map(|side| {
        let values = || points.iter().map(|point| point[side]);
        let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
        move |point: Xy| (((point[side] - low) / (high - low) * CELLS as f64) as usize).min(CELLS - 1)
    });
    let mut is_shown = [[false; CELLS]; CELLS];
    let is_first_of_its_cell =
        |at: &usize| !std::mem::replace(&mut is_shown[column(points[*at])][row(points[*at])], true);
    positions.extend((0..points.len()).filter(is_first_of_its_cell));
    positions.sort_unstable();
    positions.dedup();
    positions
}
