//! The prior on the grid: the weight of each curve and tilt, and the gamma law of its level.

use super::grid::{ByTilt, Grid};
use super::house::{HouseStart, ODDS_OF_THE_HOUSE};
use super::priors::{CurveShift, Priors, TILTS};

/// One curve with one law of the level.
pub(super) struct PriorPart {
    /// The shape of the gamma law of q.
    pub shape: f64,
    /// The mean of q.
    pub levels: ByTilt,
    pub ln_weights: ByTilt,
}

/// The parts of each of the grid's curves. Their weights add up to some constant.
pub(super) fn prior_parts(grid: &Grid, priors: Priors) -> Vec<Vec<PriorPart>> {
    let parts_of = |shift: &CurveShift| match grid.house.as_deref().filter(|_| shift.is_learnt) {
        Some(house) => vec![learnt_part(grid, house, shift)],
        None => usual_parts(grid, priors, shift),
    };
    let mut parts: Vec<Vec<PriorPart>> = grid.curves.iter().map(|curve| parts_of(&curve.shift)).collect();
    let total = |is_learnt: bool| -> f64 {
        let own = grid.curves.iter().zip(&parts).filter(|(curve, _)| curve.shift.is_learnt == is_learnt);
        own.flat_map(|(_, parts)| parts).flat_map(|part| part.ln_weights).map(f64::exp).sum()
    };
    if grid.house.is_some() {
        let ln_scale = (ODDS_OF_THE_HOUSE * total(false) / total(true).max(f64::MIN_POSITIVE.sqrt())).ln();
        let learnt = grid.curves.iter().zip(&mut parts).filter(|(curve, _)| curve.shift.is_learnt);
        learnt.flat_map(|(_, parts)| parts).flat_map(|part| &mut part.ln_weights).for_each(|own| *own += ln_scale);
    }
    parts
}

fn usual_parts(grid: &Grid, priors: Priors, shift: &CurveShift) -> Vec<PriorPart> {
    let parts = priors.levels().map(|level| PriorPart {
        shape: level.shape,
        levels: [1.0; TILTS],
        ln_weights: grid.tilts.map(|tilt| shift.ln_prior + tilt.ln_prior + level.weight.ln()),
    });
    parts.into()
}

fn learnt_part(grid: &Grid, house: &HouseStart, shift: &CurveShift) -> PriorPart {
    let at_tilts = grid.tilts.map(|tilt| house.law.at_tilt(house.scores(shift), tilt.gamma.ln()));
    PriorPart {
        shape: house.law.level_shape(),
        levels: at_tilts.map(|at| at.level),
        ln_weights: at_tilts.map(|at| shift.ln_prior + at.ln_density),
    }
}
