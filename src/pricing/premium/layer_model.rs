//! One method's claims to one layer: on a grid, and for an unlimited layer also beyond it.

use crate::error::{Result, ensure};
use crate::pricing::{Algorithm, ClaimCover, ClaimModel, Distribution, Lattice, Layer, OffGrid, Treaty, compound};
use crate::progress::Progress;

/// The mean and the standard deviation of a year's recoveries.
pub(super) struct Moments {
    pub mean: f64,
    pub standard_deviation: f64,
}

#[derive(Debug, Clone)]
pub struct LayerModel {
    pub lattice: Lattice,
    /// What the grid lacks of an unlimited layer without an annual limit.
    pub off_grid: OffGrid,
    pub treaty: Treaty,
    /// The expected annual loss before the annual terms.
    pub loss: f64,
    pub count: f64,
    pub(super) count_through: f64,
    /// The events and single claims a year, over the claims. It is 1 without events.
    pub(super) occurrences_per_claim: f64,
    /// The share of its loss that the layer has paid by the end of each year; empty without a payment pattern.
    pub paid: Vec<f64>,
}

/// The stretch of a claim that goes on the grid.
fn gridded(model: &dyn ClaimModel, treaty: &Treaty) -> Layer {
    let layer = treaty.per_claim.reached();
    let last_turn = treaty.last_turn() / treaty.per_claim.scale();
    match (layer.is_unlimited(), treaty.annual.is_unlimited()) {
        (false, _) => layer,
        (true, false) => Layer { limit: last_turn, ..layer },
        (true, true) => OffGrid::gridded(model, layer, last_turn),
    }
}

impl LayerModel {
    pub fn new(model: &dyn ClaimModel, treaty: Treaty) -> Self {
        let cover = treaty.per_claim;
        let layer = cover.reached();
        // Under an annual limit, even a tail without a mean has a price: no claim counts for more than uses it up.
        let has_no_mean = layer.is_unlimited() && model.cost(cover).is_infinite();
        let most = if has_no_mean { treaty.annual.exhaustion() } else { f64::INFINITY };
        let cost = |cover: ClaimCover| model.cost(cover.costing_at_most(most));
        let loss = cost(cover);
        let paid = |so_far: &Option<ClaimCover>| so_far.map_or(0.0, |so_far| cost(so_far) / loss);
        let gridded = gridded(model, &treaty);
        let is_open = layer.is_unlimited() && treaty.annual.is_unlimited();
        Self {
            lattice: Lattice::of(model, gridded, treaty.finest() / cover.scale()).dearer(cover.scale()),
            off_grid: if is_open { OffGrid::above(model, gridded).dearer(cover.scale()) } else { OffGrid::default() },
            paid: treaty.by_year.iter().filter(|_| loss > 0.0).map(paid).collect(),
            treaty,
            loss,
            occurrences_per_claim: 1.0,
            count: model.count_above(layer.least_claim()),
            count_through: if layer.is_unlimited() { 0.0 } else { model.count_above(layer.least_full_claim()) },
        }
    }

    /// With `factor` times as many claims.
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            lattice: self.lattice.scaled(factor),
            off_grid: self.off_grid.scaled(factor),
            treaty: self.treaty.clone(),
            loss: self.loss * factor,
            count: self.count * factor,
            count_through: self.count_through * factor,
            occurrences_per_claim: self.occurrences_per_claim,
            paid: self.paid.clone(),
        }
    }

    /// With the claims that give this loss before the annual terms.
    pub fn with_loss(&self, loss: f64) -> Self {
        Self { loss, ..self.scaled(if self.loss > 0.0 { loss / self.loss } else { 0.0 }) }
    }

    /// Whether the grid is too coarse for the claims or for the annual terms.
    pub fn is_coarse(&self) -> bool {
        let lattice = &self.lattice;
        self.loss > 0.0
            && (lattice.added_variance > 0.01 * lattice.variance() || 8.0 * lattice.step > self.treaty.finest())
    }

    /// On a grid that is good for three digits. Without any claim, it has one a year that goes right through the layer.
    pub(super) fn rough(&self) -> Self {
        /// The fewest steps across the layer, and across an annual deductible or limit.
        const STEPS: usize = 64;
        const STEPS_TO_A_TERM: f64 = 16.0;
        let mut rough = self.clone();
        let cover = self.treaty.per_claim;
        let limit = cover.cost_factor() * cover.layer.finite().limit;
        if self.loss == 0.0 {
            let lattice = Lattice { step: limit, counts: vec![0.0, 1.0], contagion: 0.0, added_variance: 0.0 };
            return Self { lattice, loss: limit, count: 1.0, count_through: 1.0, ..rough };
        }
        let least_steps = STEPS.max(self.lattice.counts.len() / 8);
        while rough.lattice.counts.len() > 2 * least_steps
            && 2.0 * STEPS_TO_A_TERM * rough.lattice.step <= self.treaty.finest()
        {
            rough.lattice = rough.lattice.coarser();
        }
        rough
    }

    pub fn expected_recovery(&self, progress: &Progress) -> Result<f64> {
        if self.treaty.has_no_annual_terms() {
            return Ok(self.treaty.share * self.loss);
        }
        let annual = compound(&self.lattice, Algorithm::Automatic, progress)?;
        Ok(annual.expectation(|total| self.treaty.recovery(total)) + self.recovery_off_grid())
    }

    pub(super) fn check_cost(&self) -> Result<()> {
        ensure!(
            !self.loss.is_infinite(),
            "The severity's tail is so heavy that {} has no finite cost. Give it a limit, or an annual limit.",
            self.treaty.layer
        );
        Ok(())
    }

    /// The grid reaches past every turn of the annual terms, so the placed share of the rest is recovered.
    pub(super) fn recovery_off_grid(&self) -> f64 {
        self.treaty.share * self.off_grid.loss
    }

    /// `recovery` is the law of the recoveries on the grid. Let g be the loss on the grid, m its mean recovery at 100%,
    /// D what the terms keep of a large year, and c the contagion. The b and q of [`OffGrid`] then add
    /// q + 2b·((1 + c)·g − D − m) + c·b² to the variance.
    pub(super) fn moments(&self, recovery: &Distribution) -> Moments {
        let Self { treaty, lattice, off_grid: OffGrid { loss: b, squares: q }, .. } = self;
        let share = treaty.share;
        let on_grid = if treaty.has_no_annual_terms() {
            let variance = (lattice.variance() - lattice.added_variance).max(0.0);
            Moments { mean: share * (self.loss - b), standard_deviation: share * variance.sqrt() }
        } else {
            Moments { mean: recovery.mean(), standard_deviation: recovery.standard_deviation() }
        };
        if *b == 0.0 {
            return on_grid;
        }
        let c = lattice.contagion;
        let kept = treaty.last_turn() - treaty.recovery(treaty.last_turn()) / share;
        let added = q + 2.0 * b * ((1.0 + c) * (self.loss - b) - kept - on_grid.mean / share) + c * b * b;
        Moments {
            mean: on_grid.mean + self.recovery_off_grid(),
            standard_deviation: on_grid.standard_deviation.hypot(share * added.max(0.0).sqrt()),
        }
    }

    /// With as many claims as give this expected recovery, found by secants on logarithmic scales.
    pub fn with_recovery(&self, target: f64, progress: &Progress) -> Result<Self> {
        if target == 0.0 || self.loss == 0.0 {
            return Ok(self.scaled(0.0));
        }
        let miss = |x: f64| {
            self.scaled(x.exp()).expected_recovery(progress).map(|recovery| (recovery.max(1e-300) / target).ln())
        };
        let (mut x, mut y, mut slope): (f64, f64, f64) = (0.0, miss(0.0)?, 1.0);
        let [mut low, mut high] = [-60.0_f64, (1e6 / self.lattice.moment(0)).ln().max(1.0)];
        for _ in 0..60 {
            if y.abs() < 1e-5 {
                break;
            }
            *(if y > 0.0 { &mut high } else { &mut low }) = x;
            let next = Some(x - (y / slope).clamp(-5.0, 5.0))
                .filter(|next| low < *next && *next < high)
                .unwrap_or(low.midpoint(high));
            let there: f64 = miss(next)?;
            slope = (there - y) / (next - x);
            x = next;
            y = there;
        }
        // A recovery far below one step of the grid is lost in the transform's rounding, and cannot be met more closely.
        let is_within_rounding = (target * y.exp_m1()).abs() < 1e-6 * self.lattice.step;
        ensure!(
            y.abs() < 1e-3 || is_within_rounding,
            "No number of claims gives {} an expected loss of {}: its terms allow less.",
            self.treaty.layer,
            crate::notation::amount(target)
        );
        Ok(self.scaled(x.exp()))
    }
}
