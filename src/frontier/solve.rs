//! Traces the frontier from least capital to greatest return.

use super::descent::{Descent, Pass};
use super::tracer::Tracer;
use super::{Landmarks, Model, Point, Search, Solver};
use crate::error::Result;
use crate::notation::percent;
use crate::note::{Note, Notes};
use crate::progress::Progress;
use std::sync::Arc;

#[derive(Debug)]
pub struct Frontier {
    pub model: Arc<Model>,
    pub current: Point,
    /// By rising return and capital. There is at least one.
    pub points: Vec<Point>,
    /// Other books that keep the limits.
    pub cloud: Vec<Point>,
    pub landmarks: Landmarks,
    pub exact: bool,
    pub saving: Option<Saving>,
    pub notes: Notes,
}

/// The share of capital saved at today's return: on the half of the scenarios that was searched, and on the other.
#[derive(Debug, Clone, Copy)]
pub struct Saving {
    pub searched: f64,
    pub other: f64,
}

pub fn solve(model: Arc<Model>, search: &Search, progress: &Progress) -> Result<Frontier> {
    let mut tracer = Tracer::new(&model, search, progress)?;
    let points = tracer.trace()?;
    let current = model.point(&model.today());
    let landmarks = tracer.landmarks(&points, &current);
    let cloud = tracer.cloud(&points);
    let mut notes = model.notes.clone();
    notes.extend(
        (!tracer.converged)
            .then_some("The solver did not converge on every point, so some may need more capital than they must."),
    );
    notes.extend((!model.admits(&current.factors)).then_some("Today's book does not keep the limits itself."));
    notes.extend(
        (search.solver == Solver::Plain)
            .then_some("Plain NSGA-II stops short of the frontier. Use it only to compare."),
    );
    let saving = (search.solver == Solver::Best).then(|| held_out_saving(&tracer.quick, current.gain)).flatten();
    if let Some(Saving { searched, other }) =
        saving.filter(|saving| saving.searched > 1e-3 && saving.other < 0.5 * saving.searched)
    {
        notes.push(Note::unsound(format!(
            "Much of the gain is noise in the tail: {} of capital is saved on the scenarios searched, but {} on those \
             held out.",
            percent(searched),
            percent(other)
        )));
    }
    let exact = model.is_convex() && search.solver == Solver::Best && tracer.converged;
    Ok(Frontier { model, current, points, cloud, landmarks, exact, saving, notes })
}

/// Searches each half of the scenarios, and measures on both.
fn held_out_saving(model: &Model, target: f64) -> Option<Saving> {
    let halves = model.halves().filter(|_| !model.region.limits_moves() && !model.region.has_ways())?;
    let today = model.today();
    let savings = |searched: usize| {
        let near = |books: &[&[f64]], first_step: f64| {
            Descent { model: &halves[searched].screened(books), region: &model.region, target }
                .polished(books[0], Pass { first_step, iterations: 40 })
                .factors
        };
        let rough = near(&[&today], 1.0);
        let factors = near(&[&rough, &today], 0.3);
        [searched, 1 - searched].map(|half| {
            let points = halves[half].points(&[&factors, &today]);
            1.0 - points[0].capital / points[1].capital
        })
    };
    let (a, b) = rayon::join(|| savings(0), || savings(1));
    let saving = Saving { searched: a[0].midpoint(b[0]), other: a[1].midpoint(b[1]) };
    (saving.searched.is_finite() && saving.other.is_finite()).then_some(saving)
}
