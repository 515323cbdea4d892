//! The number of lines moved as a third objective: a frontier for each of some numbers.

use super::landmarks::Landmarks;
use super::tracer::{Tracer, efficient};
use super::{Limits, Model, ModelSettings, Point, Search};
use crate::error::Result;
use crate::progress::Progress;
use rayon::prelude::*;

/// Each further line gains less, so the numbers thin out.
const NUMBERS: [usize; 9] = [1, 2, 3, 5, 8, 13, 21, 34, 55];
/// Enough to draw a frontier by.
const POINTS: usize = 30;

#[derive(Debug)]
pub struct FewMoves {
    pub most_moved: usize,
    pub points: Vec<Point>,
    pub landmarks: Landmarks,
}

/// From the fewest lines that keep the limits to all of them. Each frontier takes in the books of those before it.
pub fn by_lines_moved(model: &Model, search: &Search, progress: &Progress) -> Result<Vec<FewMoves>> {
    let lines = model.book.lines.len();
    let numbers: Vec<usize> = NUMBERS.into_iter().filter(|number| *number < lines).chain([lines]).collect();
    let today = model.point(&model.today());
    let search = Search { points: POINTS, ..*search };
    progress.begin(numbers.len());
    let trace = |most_moved: &usize| {
        progress.advance(1)?;
        let limits = Limits { most_moved: Some(*most_moved), ..model.settings.limits };
        let confined = Model::new(model.book.clone(), model.fits.clone(), ModelSettings { limits, ..model.settings })?;
        let quiet = progress.inner();
        let mut tracer = Tracer::new(&confined, &search, &quiet)?;
        let points = tracer.trace()?;
        let Landmarks { same_return, same_capital, .. } = tracer.landmarks(&points, &today);
        Ok((confined, points.into_iter().chain(same_return).chain(same_capital).collect::<Vec<_>>()))
    };
    let traced: Vec<Result<(Model, Vec<Point>)>> = numbers.par_iter().map(trace).collect();
    progress.check()?;
    let mut all: Vec<FewMoves> = Vec::new();
    for (most_moved, traced) in numbers.into_iter().zip(traced) {
        let (confined, mut points) = match traced {
            Err(_) if most_moved < lines => continue,
            traced => traced?,
        };
        points.extend(all.last().into_iter().flat_map(|fewer| fewer.points.clone()));
        let points = efficient(points);
        all.push(FewMoves { most_moved, landmarks: Landmarks::among(&confined, &points, &today), points });
    }
    Ok(all)
}
