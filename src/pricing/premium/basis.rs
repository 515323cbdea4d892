//! Prices a tower by every method that has data, blends them, and follows the user's selection.

use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::fitting::Interval;
use crate::numerics::notation::{counted, trimmed};
use crate::pricing::{
    Algorithm, Approach, BurningCost, ClaimModel, Cover, Experience, Exposure, FrequencyModel, LayerExposure,
    LayerModel, Loadings, Price, Tower, Treaty,
};
use crate::progress::Progress;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use statrs::distribution::{DiscreteCDF, Poisson};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A working layer expects at least this many claims over the experience period.
const WORKING_CLAIMS: f64 = 5.0;

choice! {
    pub enum BlendRule {
        Credibility = "credibility", "Credibility by layer";
        CarriedRatio = "carried-ratio", "Carry the ratio up";
    }
}

/// The methods that have data.
#[derive(Debug, Clone, Default)]
pub struct Basis {
    pub exposure: Option<Arc<Exposure>>,
    pub experience: Option<Arc<Experience>>,
    pub frequency: Option<Arc<FrequencyModel>>,
    pub subject_premium: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    pub loadings: Loadings,
    pub blend: BlendRule,
    /// The k of the credibility n / (n + k).
    pub credibility_claims: f64,
    pub algorithm: Algorithm,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            loadings: Loadings::default(),
            blend: BlendRule::Credibility,
            credibility_claims: 10.0,
            algorithm: Algorithm::Automatic,
        }
    }
}

/// One approach's view of one layer.
#[derive(Debug, Clone)]
pub struct Rating {
    pub model: LayerModel,
    pub price: Price,
    /// The ends of the interval, as multiples of the number of claims.
    pub(in crate::pricing) scales: Option<[f64; 2]>,
    /// The interval of the expected loss.
    pub interval: Option<[f64; 2]>,
}

impl Rating {
    fn of(model: LayerModel, scales: Option<[f64; 2]>, rules: &Rules) -> Result<Self> {
        let price = model.price(&rules.loadings, rules.algorithm)?;
        let scales = scales.filter(|_| price.expected_loss > 0.0);
        let interval = scales.and_then(|[low, high]| {
            Some([model.scaled(low).expected_recovery().ok()?, model.scaled(high).expected_recovery().ok()?])
        });
        Ok(Self { model, price, scales, interval })
    }

    /// With the distribution of `shape`, and as many claims as give the expected loss.
    fn aimed(
        shape: &LayerModel,
        expected_loss: f64,
        scales: Option<[f64; 2]>,
        income_factor: Option<f64>,
        rules: &Rules,
    ) -> Result<Self> {
        let rating = Self::of(shape.with_recovery(expected_loss)?, scales, rules)?;
        Ok(Self { price: rating.price.pinned(expected_loss, income_factor, &rules.loadings), ..rating })
    }
}

#[derive(Debug, Clone)]
pub struct PricedLayer {
    pub cover: Cover,
    pub ratings: BTreeMap<Approach, Rating>,
    pub selected: Approach,
    pub exposure: Option<LayerExposure>,
    pub burning: Option<BurningCost>,
    /// The weight of experience in a blend by credibility.
    pub credibility: Option<f64>,
    pub notes: Vec<String>,
}

impl PricedLayer {
    pub fn rating(&self) -> &Rating {
        &self.ratings[&self.selected]
    }

    pub fn expected_loss(&self, approach: Approach) -> Option<f64> {
        Some(self.ratings.get(&approach)?.price.expected_loss)
    }

    /// A premium over the placed limit.
    pub fn rate_on_line(&self, premium: f64) -> f64 {
        premium / (self.cover.layer.limit * self.cover.terms.share)
    }
}

#[derive(Debug, Clone)]
pub struct PricedTower {
    pub name: String,
    pub layers: Vec<PricedLayer>,
    pub subject_premium: Option<f64>,
    /// Experience over exposure on the working layers, where the blend carries it up.
    pub carried_ratio: Option<f64>,
}

impl PricedTower {
    pub fn rate(&self, amount: f64) -> Option<f64> {
        self.subject_premium.map(|premium| amount / premium)
    }

    pub fn total(&self, of: impl Fn(&Price) -> f64) -> f64 {
        self.layers.iter().map(|layer| of(&layer.rating().price)).sum()
    }
}

impl Basis {
    /// How many times the profile's premium the year that is priced has.
    pub fn exposure_volume(&self) -> f64 {
        let own = self.exposure.as_ref().and_then(|exposure| exposure.portfolio.subject_premium);
        self.subject_premium.zip(own).map_or(1.0, |(wanted, own)| wanted / own)
    }

    /// The first method that has data, and how many of its years make the year that is priced.
    pub fn leading(&self) -> Option<(Approach, &dyn ClaimModel, f64)> {
        match (&self.exposure, &self.frequency, &self.experience) {
            (Some(model), ..) => Some((Approach::Exposure, &**model, self.exposure_volume())),
            (_, Some(model), _) => Some((Approach::FrequencySeverity, &**model, 1.0)),
            (.., model) => model
                .as_ref()
                .map(|model| (Approach::BurningCost, &**model as &dyn ClaimModel, model.volume(self.subject_premium))),
        }
    }

    /// `level` is that of the intervals, if they are wanted.
    pub fn price(&self, tower: &Tower, rules: &Rules, level: Option<f64>, progress: &Progress) -> Result<PricedTower> {
        rules.loadings.check()?;
        ensure!(rules.credibility_claims >= 0.0, "The claims for half credibility cannot be negative.");
        ensure!(!tower.covers.is_empty(), "The tower has no layer. Add one.");
        let rated: Vec<Result<PricedLayer>> = tower
            .covers
            .par_iter()
            .map(|cover| progress.check().and_then(|()| self.rate(cover, rules, level)))
            .collect();
        let mut layers = rated.into_iter().collect::<Result<Vec<_>>>()?;
        let carried_ratio = (rules.blend == BlendRule::CarriedRatio).then(|| self.carried_ratio(&layers)).flatten();
        let finished: Vec<Result<()>> = layers
            .par_iter_mut()
            .enumerate()
            .map(|(index, layer)| {
                progress.check()?;
                layer.notes.extend(tower.overlap(index));
                self.blend(layer, carried_ratio, rules)?;
                select(layer, rules)
            })
            .collect();
        finished.into_iter().collect::<Result<()>>()?;
        Ok(PricedTower { name: tower.name.clone(), layers, subject_premium: self.subject_premium, carried_ratio })
    }

    fn rate(&self, cover: &Cover, rules: &Rules, level: Option<f64>) -> Result<PricedLayer> {
        let (layer, treaty) = (cover.layer, Treaty::new(cover.layer, &cover.terms, self.subject_premium)?);
        let (selected, ..) = self.leading().ok_or_else(|| unusable!("No method has data to price with."))?;
        let mut priced = PricedLayer {
            cover: cover.clone(),
            ratings: BTreeMap::new(),
            selected,
            exposure: None,
            burning: None,
            credibility: None,
            notes: cover.terms.doubts(layer),
        };
        let around = |error: f64| {
            let interval = Interval::around_amount(1.0, error, level?);
            Some([interval.lower, interval.upper])
        };
        if let Some(exposure) = &self.exposure {
            let (exact, volume) = (exposure.layer(layer), self.exposure_volume());
            let mut model = LayerModel::new(&**exposure, treaty.clone()).with_loss(volume * exact.loss);
            model.count = volume * exact.count;
            let scales =
                level.and(exact.interval).map(|interval| [interval.lower / exact.loss, interval.upper / exact.loss]);
            priced.ratings.insert(Approach::Exposure, Rating::of(model, scales, rules)?);
            priced.notes.extend(exposure.doubts(layer));
            priced.exposure = Some(exact);
        }
        if let Some(experience) = &self.experience {
            let (cost, volume) = (
                experience.burning_cost(layer, &cover.terms, self.subject_premium)?,
                experience.volume(self.subject_premium),
            );
            let shape = LayerModel::new(&**experience, treaty.clone()).scaled(volume);
            let expected_loss = cost.rate * experience.mean_premium() * volume;
            // In a year much larger than the past ones, the rate could come to more than the annual limit allows.
            let most = treaty.recovery(f64::MAX);
            priced.notes.extend(
                (expected_loss > most * (1.0 + 1e-9))
                    .then(|| format!("The burning cost of {layer} is cut to its annual limit.")),
            );
            let mut rating = Rating::aimed(
                &shape,
                expected_loss.min(most),
                around(cost.relative_error),
                Some(cost.income_factor),
                rules,
            )?;
            rating.price.expected_count = shape.count;
            priced.ratings.insert(Approach::BurningCost, rating);
            priced.notes.extend(experience.doubts(layer));
            priced.burning = Some(cost);
        }
        if let Some(frequency) = &self.frequency {
            let rating = Rating::of(
                LayerModel::new(&**frequency, treaty),
                frequency.relative_error(layer).and_then(around),
                rules,
            )?;
            priced.ratings.insert(Approach::FrequencySeverity, rating);
            priced.notes.extend(frequency.doubts(layer));
        }
        let is_coarse = |LayerModel { lattice, treaty, loss, .. }: &LayerModel| {
            *loss > 0.0 && (lattice.added_variance > 0.01 * lattice.variance() || 8.0 * lattice.step > treaty.finest())
        };
        if priced.ratings.values().any(|rating| is_coarse(&rating.model)) {
            priced.notes.push(format!(
                "{layer} is very wide beside its claims or its annual terms, so figures that depend on its \
                 distribution are rough. Check its limit, and that the annual terms are in full amounts."
            ));
        }
        Ok(priced)
    }

    /// The claims that exposure rating expects in a layer over the experience period; none where the data lacks some.
    pub fn expected_claims(&self, layer: &PricedLayer) -> Option<f64> {
        let experience = self.experience.as_ref()?;
        let count = layer.ratings.get(&Approach::Exposure)?.model.count * experience.mature_years()
            / experience.volume(self.subject_premium);
        Some(if experience.incomplete(layer.cover.layer).is_some() { 0.0 } else { count })
    }

    fn carried_ratio(&self, layers: &[PricedLayer]) -> Option<f64> {
        let working =
            || layers.iter().filter(|layer| self.expected_claims(layer).is_some_and(|claims| claims >= WORKING_CLAIMS));
        let sum = |approach: Approach| working().filter_map(|layer| layer.expected_loss(approach)).sum::<f64>();
        Some(sum(Approach::BurningCost) / sum(Approach::Exposure)).filter(|ratio| ratio.is_finite())
    }

    fn blend(&self, layer: &mut PricedLayer, carried_ratio: Option<f64>, rules: &Rules) -> Result<()> {
        let (Some(claims), Some(exposure), Some(burning)) = (
            self.expected_claims(layer),
            layer.ratings.get(&Approach::Exposure),
            layer.expected_loss(Approach::BurningCost),
        ) else {
            return Ok(());
        };
        let prior = exposure.price.expected_loss;
        let expected_loss = if let Some(ratio) = carried_ratio {
            (ratio * prior).min(exposure.model.treaty.recovery(f64::MAX))
        } else {
            layer.notes.extend((rules.blend == BlendRule::CarriedRatio).then(|| {
                format!(
                    "No layer expects {WORKING_CLAIMS} claims over the experience period, so the blend is by \
                     credibility."
                )
            }));
            let weight = if claims > 0.0 { claims / (claims + rules.credibility_claims) } else { 0.0 };
            layer.credibility = Some(weight);
            weight * burning + (1.0 - weight) * prior
        };
        layer.notes.extend((prior == 0.0 && burning > 0.0).then(|| {
            format!(
                "Past claims reached {}, though no risk of the profile does. The blend follows the profile.",
                layer.cover.layer
            )
        }));
        let seen: usize = layer.burning.iter().flat_map(|cost| &cost.years).map(|year| year.claims).sum();
        layer.notes.extend(is_surprising(seen, claims).then(|| {
            format!(
                "The claims and the profile disagree on {}: {} reached it, where exposure rating expects {}. Check \
                 the curve, the loss ratio, and that both are of one account.",
                layer.cover.layer,
                counted(seen, "claim"),
                trimmed(claims, 2)
            )
        }));
        let rating = Rating::aimed(&exposure.model, expected_loss, None, None, rules)?;
        layer.ratings.insert(Approach::Blend, rating);
        layer.selected = Approach::Blend;
        Ok(())
    }
}

/// Whether a count is off by a factor of two, and by more than Poisson's law allows once in a hundred times.
fn is_surprising(seen: usize, expected: f64) -> bool {
    let (count, Ok(law)) = (seen as u64, Poisson::new(expected)) else { return false };
    (seen as f64 > 2.0 * expected && law.sf(count - 1) < 0.01)
        || (2.0 * (seen as f64) < expected && law.cdf(count) < 0.01)
}

fn select(priced: &mut PricedLayer, rules: &Rules) -> Result<()> {
    let (layer, Some(selection)) = (priced.cover.layer, &priced.cover.selection) else { return Ok(()) };
    if let Some((expected_loss, given_for)) = selection.own.filter(|_| selection.approach == Approach::Own) {
        if given_for != layer {
            priced.notes.push(format!("Your own figure was for {given_for}, so it is not used for {layer}."));
            return Ok(());
        }
        ensure!(expected_loss >= 0.0, "Your own expected loss for {layer} cannot be negative.");
        let shape =
            std::iter::once(priced.rating()).chain(priced.ratings.values()).find(|rating| rating.model.loss > 0.0);
        let shape = shape.ok_or_else(|| {
            unusable!("No method has a claim in {layer}, so your own figure has no distribution to load.")
        })?;
        let rating = Rating::aimed(&shape.model, expected_loss, None, None, rules)?;
        priced.ratings.insert(Approach::Own, rating);
    }
    if priced.ratings.contains_key(&selection.approach) {
        priced.selected = selection.approach;
        priced.notes.extend(
            selection.reason.trim().is_empty().then(|| format!("The selection for {layer} has no reason on record.")),
        );
    } else {
        priced.notes.push(format!("{} has no figure for {layer}, so {} is used.", selection.approach, priced.selected));
    }
    Ok(())
}
