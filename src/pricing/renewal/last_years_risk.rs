//! Last year's risk, as this year's model sees it.
//!
//! With the claims inflation a since then, and last year's subject premium at v of this year's once it is restated, it had
//! v·N(a·x) claims above x. Where both years have a profile, each layer is also multiplied by last year's exposure rating
//! over that of this year's profile, taken back in the same way.

use crate::pricing::{Approach, ClaimModel, Exposure, Layer, LayerModel, Leading, Treaty};

/// Both on this year's curve and loss ratio.
#[derive(Debug)]
pub struct Profiles {
    pub last_year: Exposure,
    pub this_year: Exposure,
}

#[derive(Debug)]
pub struct LastYearsRisk {
    pub profiles: Option<Profiles>,
    /// As it stood.
    pub subject_premium: Option<f64>,
    pub inflation: Inflation,
}

/// From last year to this, as factors.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Inflation {
    /// The a of the formula.
    pub claims: f64,
    /// With the cedant's rate changes.
    pub premiums: f64,
}

/// With every claim divided by a factor.
struct Deflated<'a> {
    model: &'a dyn ClaimModel,
    factor: f64,
}

impl ClaimModel for Deflated<'_> {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let edges: Vec<f64> = edges.iter().map(|edge| edge * self.factor).collect();
        self.model.slices(&edges).into_iter().map(|slice| slice / self.factor).collect()
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.model.count_above(amount * self.factor)
    }

    fn largest(&self) -> f64 {
        self.model.largest() / self.factor
    }

    fn contagion_in(&self, layer: Layer) -> f64 {
        self.model.contagion_in(Layer { limit: layer.limit * self.factor, retention: layer.retention * self.factor })
    }
}

/// Prices a treaty on each risk from last year's to this year's.
pub(super) struct Repricer<'a> {
    pub risk: &'a LastYearsRisk,
    pub leading: Leading<'a>,
    /// This year's.
    pub subject_premium: Option<f64>,
}

impl Repricer<'_> {
    /// The v of the formula.
    pub fn volume(&self) -> f64 {
        self.risk
            .subject_premium
            .zip(self.subject_premium)
            .map_or(1.0, |(then, now)| then * self.risk.inflation.premiums / now)
    }

    pub fn today(&self, treaty: &Treaty) -> LayerModel {
        LayerModel::new(self.leading.model, treaty.clone()).scaled(self.leading.volume)
    }

    /// Today's profile and volume, in last year's money.
    pub fn before_inflation(&self, treaty: &Treaty) -> LayerModel {
        LayerModel::new(&self.deflated(self.leading.model), treaty.clone()).scaled(self.leading.volume)
    }

    pub fn last_year(&self, treaty: &Treaty) -> LayerModel {
        let same_mix = self.before_inflation(treaty).scaled(self.volume());
        let Some(Profiles { last_year, this_year }) = &self.risk.profiles else { return same_mix };
        let volume_of = |exposure: &Exposure, premium: Option<f64>| {
            premium.zip(exposure.portfolio.subject_premium).map_or(1.0, |(wanted, own)| wanted / own)
        };
        let old_volume =
            volume_of(last_year, self.risk.subject_premium) * self.risk.inflation.premiums / self.risk.inflation.claims;
        let old_mix = LayerModel::new(last_year, treaty.clone()).scaled(old_volume);
        let new_mix = self.deflated(this_year).cost(treaty.per_claim)
            * volume_of(this_year, self.subject_premium)
            * self.volume();
        if self.leading.approach == Approach::Exposure || new_mix == 0.0 {
            old_mix
        } else {
            same_mix.scaled(old_mix.loss / new_mix)
        }
    }

    fn deflated<'a>(&self, model: &'a dyn ClaimModel) -> Deflated<'a> {
        Deflated { model, factor: self.risk.inflation.claims }
    }
}
