//! N(x) at the level q = 1, for every curve and tilt of the grid, at the amounts where it is needed.
//!
//! N steps down at each risk's largest loss, so those are among the amounts, and it is smooth between them.

use super::house::HouseStart;
use super::listing::Listing;
use super::priors::{CurveShift, FAILING_SHARES, FailingShare, Priors, TILTS, Tilt};
use super::risks::TypicalRisk;
use crate::error::Result;
use crate::numerics::elementary::geometrically;
use crate::numerics::statistics::sorted;
use crate::numerics::vector::power_sums;
use crate::progress::Progress;
use rayon::prelude::*;
use std::sync::Arc;

/// Claims are counted in cells of this ratio, so that total losses and round estimates do no harm.
pub const CELL_RATIO: f64 = 1.25;
/// The widest ratio between amounts, above the threshold and below it, for interpolation within about 0.3%.
const FINE_STEP: f64 = 1.13;
const COARSE_STEP: f64 = 1.4;
/// The least amount, as a share of the threshold. Below it N is taken as flat.
const LEAST_AMOUNT: f64 = 1e-4;

/// A figure for each tilt.
pub type ByTilt = [f64; TILTS];

/// At one amount.
#[derive(Debug, Clone, Copy)]
pub struct Counts {
    pub above: ByTilt,
    /// With the total losses of just that amount.
    pub reaching: ByTilt,
}

#[derive(Debug)]
pub struct GridCurve {
    pub shift: CurveShift,
    /// For each of the grid's amounts.
    pub counts: Vec<Counts>,
}

#[derive(Debug)]
pub struct Grid {
    /// Rising, up to the largest possible loss.
    pub amounts: Vec<f64>,
    /// The lower edges of the cells. The last cell is open.
    pub cell_edges: Vec<f64>,
    pub tilts: [Tilt; TILTS],
    /// The position of γ = 1.
    pub untilted: usize,
    pub curves: Vec<GridCurve>,
    /// On the chosen curves as they are.
    pub unshifted: GridCurve,
    pub(super) house: Option<Arc<HouseStart>>,
}

impl Grid {
    /// `risks` fall by largest loss, and the first exceeds the listing's threshold. Some of them may lose up to `reach` times
    /// that.
    pub(super) fn of(
        risks: &[TypicalRisk],
        listing: &Listing,
        priors: Priors,
        house: Option<Arc<HouseStart>>,
        reach: Option<f64>,
        progress: &Progress,
    ) -> Result<Self> {
        let learnt = house.iter().flat_map(|house| house.curve_shifts());
        let shifts = priors.curve_shifts().into_iter().chain(learnt).collect();
        Self { house, ..Self::unshifted(risks, listing, priors, reach)? }.with_curves(shifts, risks, reach, progress)
    }

    pub fn with_curves(
        self,
        shifts: Vec<CurveShift>,
        risks: &[TypicalRisk],
        reach: Option<f64>,
        progress: &Progress,
    ) -> Result<Self> {
        let threshold = self.cell_edges[0];
        let tabulate = |shift: CurveShift| {
            progress.check()?;
            let curve = GridCurve { shift, counts: counts(risks, &shift, &self.tilts, &self.amounts, threshold)? };
            let mut curves = match reach {
                Some(reach) => with_failing_pmls(&curve, &self, reach),
                None => vec![curve],
            };
            if let Some(house) = self.house.as_deref().filter(|_| shift.is_learnt) {
                curves.iter_mut().for_each(|curve| correct_by_amount(&mut curve.counts, &self.amounts, house));
            }
            Ok(curves)
        };
        let curves: Vec<Vec<GridCurve>> = shifts.into_par_iter().map(tabulate).collect::<Result<_>>()?;
        Ok(Self { curves: curves.into_iter().flatten().collect(), ..self })
    }

    /// A grid that has only the chosen curves as they are.
    pub fn unshifted(risks: &[TypicalRisk], listing: &Listing, priors: Priors, reach: Option<f64>) -> Result<Self> {
        let threshold = listing.threshold;
        let largest = risks[0].largest_loss * reach.unwrap_or(1.0);
        let cells = ((largest / threshold).ln() / CELL_RATIO.ln()) as i32;
        let cell_edges: Vec<f64> = (0..cells.max(1)).map(|cell| threshold * CELL_RATIO.powi(cell)).collect();
        let needed = (risks.iter().map(|risk| risk.largest_loss))
            .chain(listing.years.iter().map(|year| year.threshold))
            .chain(cell_edges.iter().copied())
            .chain([listing.complete_above, LEAST_AMOUNT * threshold, largest]);
        let needed = sorted(needed.filter(|amount| (LEAST_AMOUNT * threshold..=largest).contains(amount)));
        let amounts = without_gaps(needed, listing);
        let kind = TypicalRisk::kind_of(risks);
        let tilts = priors.tilts(kind);
        let shift = CurveShift::default();
        Ok(Self {
            unshifted: GridCurve { shift, counts: counts(risks, &shift, &tilts, &amounts, threshold)? },
            curves: Vec::new(),
            house: None,
            tilts,
            untilted: kind.untilted(),
            cell_edges,
            amounts,
        })
    }

    /// Where an amount lies among the grid's, to interpolate N there.
    pub fn between(&self, amount: f64) -> Between {
        let position = self.position_of(amount).min(self.amounts.len() - 2);
        let part = (amount / self.amounts[position]).ln() / (self.amounts[position + 1] / self.amounts[position]).ln();
        Between { position, part: part.clamp(0.0, 1.0) }
    }

    /// The position of the last amount that does not exceed this one, or else of the first.
    pub fn position_of(&self, amount: f64) -> usize {
        self.amounts.partition_point(|other| *other <= amount).saturating_sub(1)
    }
}

/// An amount that lies a part of the way from one of the grid's to the next.
#[derive(Debug, Clone, Copy)]
pub struct Between {
    pub position: usize,
    pub part: f64,
}

impl Between {
    pub fn count(self, curve: &GridCurve, tilt: usize) -> f64 {
        (1.0 - self.part) * curve.counts[self.position].above[tilt]
            + self.part * curve.counts[self.position + 1].reaching[tilt]
    }
}

/// The curve under each share f of the loss that may come from risks whose PML is too low. A risk that can lose r times
/// its PML has N(x / r) / r claims, and r is `reach` or its square root.
fn with_failing_pmls(curve: &GridCurve, grid: &Grid, reach: f64) -> Vec<GridCurve> {
    let beyond = |amount: &f64| -> ByTilt {
        let places = [reach.sqrt(), reach].map(|factor| (grid.between(amount / factor * (1.0 - 1e-12)), factor));
        std::array::from_fn(|tilt| places.iter().map(|(place, factor)| place.count(curve, tilt) / factor / 2.0).sum())
    };
    let beyond: Vec<ByTilt> = grid.amounts.iter().map(beyond).collect();
    let with_share = |FailingShare { share, chance }: FailingShare| {
        let mix = |own: &ByTilt, beyond: &ByTilt| {
            std::array::from_fn(|tilt| (1.0 - share) * own[tilt] + share * beyond[tilt])
        };
        let mixed = |(own, beyond): (&Counts, &ByTilt)| Counts {
            above: mix(&own.above, beyond),
            reaching: mix(&own.reaching, beyond),
        };
        let mut counts: Vec<Counts> = curve.counts.iter().zip(&beyond).map(mixed).collect();
        counts.last_mut().into_iter().for_each(|last| last.above = [0.0; TILTS]);
        GridCurve { shift: CurveShift { ln_prior: curve.shift.ln_prior + chance.ln(), ..curve.shift }, counts }
    };
    FAILING_SHARES.map(with_share).into()
}

/// Multiplies the claims of each amount by the house's factor, and adds them up again from the largest down.
fn correct_by_amount(counts: &mut [Counts], amounts: &[f64], house: &HouseStart) {
    let (mut before, mut after) = ([0.0; TILTS], [0.0; TILTS]);
    let mut next = amounts[amounts.len() - 1];
    for (counts, &amount) in counts.iter_mut().zip(amounts).rev() {
        for (count, factor) in [(&mut counts.above, (amount * next).sqrt()), (&mut counts.reaching, amount)]
            .map(|(count, middle)| (count, house.factor_at(middle)))
        {
            after = std::array::from_fn(|tilt| after[tilt] + factor * (count[tilt] - before[tilt]));
            before = std::mem::replace(count, after);
        }
        next = amount;
    }
}

/// Some rising amounts, each once, with more between those that lie far apart.
fn without_gaps(mut needed: Vec<f64>, listing: &Listing) -> Vec<f64> {
    needed.dedup();
    let mut amounts = vec![needed[0]];
    for pair in needed.windows(2) {
        let is_fine = pair[0] >= listing.complete_above.max(listing.threshold / 30.0);
        let steps = (pair[1] / pair[0]).ln() / if is_fine { FINE_STEP } else { COARSE_STEP }.ln();
        amounts.extend(geometrically(pair[0], pair[1], steps as usize + 2).skip(1));
    }
    amounts
}

fn counts(
    risks: &[TypicalRisk],
    shift: &CurveShift,
    tilts: &[Tilt; TILTS],
    amounts: &[f64],
    threshold: f64,
) -> Result<Vec<Counts>> {
    let rated = risks.iter().map(|risk| risk.on_curve(shift)).collect::<Result<Vec<_>>>()?;
    let listed = &rated[..risks.partition_point(|risk| risk.largest_loss >= threshold)];
    let at_threshold: Vec<f64> = listed.iter().map(|risk| risk.count_reaching(threshold)).collect();
    let gammas = tilts.map(|tilt| tilt.gamma);
    let mut ratios = Vec::new();
    let mut sum = |positions: std::ops::Range<usize>, amount: f64| -> ByTilt {
        let untilted = rated[positions.clone()].iter().map(|risk| risk.count_reaching(amount));
        if amount <= threshold || positions.is_empty() {
            return [untilted.sum(); TILTS];
        }
        let starts = &at_threshold[positions];
        ratios.clear();
        ratios.extend(untilted.zip(starts).map(|(count, start)| count / start));
        power_sums(&ratios, &gammas, starts)
    };
    let at = |&amount: &f64| {
        let larger = risks.partition_point(|risk| risk.largest_loss > amount);
        let as_large = risks.partition_point(|risk| risk.largest_loss >= amount);
        let above = sum(0..larger, amount);
        let total_losses = sum(larger..as_large, amount);
        Counts { above, reaching: std::array::from_fn(|tilt| above[tilt] + total_losses[tilt]) }
    };
    Ok(amounts.iter().map(at).collect())
}
