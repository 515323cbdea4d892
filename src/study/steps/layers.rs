//! What is worked out about the layer in view, beyond its price.

use super::fits::sample;
use super::methods::{Methods, methods};
use super::stakes::is_provisional;
use super::towers::{balanced_scale, tower_by};
use super::updating::updated_variants;
use super::{Analysis, Outcome, Unavailable, optional};
use crate::error::{Result, unusable};
use crate::fitting::{Coverage, Sample};
use crate::pricing::{
    Approach, ClaimModel, ClausePrices, Experience, Explanation, Layer, PriceSteps, PricedLayer, PricedTower, RateGrid,
    ScaleVariations, SlidingScale, Swing, Tower, Triangle, Unknown, UpdatedVariants, tornado,
};
use crate::study::engine::{Shared, Step};
use std::sync::Arc;

/// A curve that prices a layer further than this from the claims' own curve misprices it.
const MISPRICING: f64 = 0.2;
/// A mispricing counts only where this many claims speak to the layer.
const LEAST_EVIDENCE: usize = 10;

/// A priced tower, the methods behind it, and the layer in view.
#[derive(Clone, PartialEq)]
pub struct Focus {
    pub tower: Shared<PricedTower>,
    pub methods: Shared<Methods>,
    pub index: usize,
    /// Whether a question about the reading is open.
    pub is_provisional: bool,
}

impl Focus {
    /// The current tower by every method or by only one. An index beyond the tower means its last layer.
    pub fn of(analysis: &Analysis, index: usize, only: Option<Approach>) -> Result<Self, Unavailable> {
        let tower = tower_by(analysis, analysis.study.pricing.active, only)?;
        Ok(Self {
            index: index.min(tower.layers.len() - 1),
            tower,
            methods: methods(analysis, only)?,
            is_provisional: is_provisional(analysis),
        })
    }

    pub fn layer(&self) -> &PricedLayer {
        &self.tower.layers[self.index]
    }

    pub(super) fn with<T>(&self, found: T) -> OfLayer<T> {
        OfLayer { focus: self.clone(), found }
    }
}

/// A result with the layer that it is about. While either is being replaced, the two still belong together.
pub struct OfLayer<T> {
    pub focus: Focus,
    pub found: T,
}

/// A layer that the pricing curve puts far from the claims' own curve.
pub struct Mispricing {
    pub layer: Layer,
    /// The price on the pricing curve over that on the claims' own, less 1.
    pub gap: f64,
}

/// What bears on the defence of a price.
pub struct PriceChecks {
    /// Where updated exposure prices the layer in view, these lead to that price from the profile's.
    pub steps: Option<PriceSteps>,
    pub mispricings: Vec<Mispricing>,
}

pub fn price_checks(analysis: &Analysis, layer: usize) -> Outcome<OfLayer<PriceChecks>> {
    let inputs = || Ok((Focus::of(analysis, layer, None)?, optional(sample(analysis))?.ok()));
    analysis.step(Step::quick("Checking the price"), inputs, |(focus, sample), progress| {
        let layer = focus.layer();
        let steps = (layer.selected == Approach::Updated).then(|| focus.methods.basis.price_steps(layer, progress));
        Ok(focus.with(PriceChecks {
            steps: steps.transpose()?.flatten(),
            mispricings: sample.as_ref().and_then(|sample| mispricings(focus, sample)).unwrap_or_default(),
        }))
    })
}

/// Gives `None` where the pricing curve and the claims cannot be compared.
fn mispricings(focus: &Focus, sample: &Sample) -> Option<Vec<Mispricing>> {
    let exposure = focus.methods.basis.exposure.as_ref()?;
    let layers: Vec<Layer> =
        focus.tower.layers.iter().filter(|layer| !layer.is_by_updating()).map(|layer| layer.cover.layer).collect();
    // Large losses alone have no curve of their own to compare with.
    let is_comparable = !layers.is_empty() && matches!(sample.coverage, Coverage::Full | Coverage::Short);
    let fitted = exposure.on_curve(focus.methods.curve.as_ref()?.curve().filter(|_| is_comparable)?).ok()?;
    let observed = exposure.on_curve(&(sample.empirical.clone() as _)).ok()?;
    let mispricing = |layer: Layer| {
        let gap = fitted.layer_loss(layer) / observed.layer_loss(layer) - 1.0;
        let evidence = sample.claims_above(layer.retention / exposure.largest());
        (gap.abs() > MISPRICING && gap.is_finite() && evidence >= LEAST_EVIDENCE).then_some(Mispricing { layer, gap })
    };
    Some(layers.into_iter().filter_map(mispricing).collect())
}

/// What the claims did to each layer of the tower, by updated exposure.
pub fn explanations(analysis: &Analysis, layer: usize) -> Outcome<OfLayer<Vec<Explanation>>> {
    let inputs = || Focus::of(analysis, layer, Some(Approach::Updated));
    analysis.step(Step::quick("Explaining the update"), inputs, |focus, progress| {
        let explain = |layer| focus.methods.basis.explain(layer, progress).transpose();
        Ok(focus.with(focus.tower.layers.iter().filter_map(explain).collect::<Result<_>>()?))
    })
}

pub fn clause_prices(analysis: &Analysis, layer: usize) -> Outcome<OfLayer<ClausePrices>> {
    let inputs = || Ok((Focus::of(analysis, layer, None)?, analysis.study.pricing.rules));
    analysis.step(Step::quick("Comparing index clauses"), inputs, |(focus, rules), progress| {
        Ok(focus.with(ClausePrices::of(&focus.methods.basis, &focus.layer().cover, rules, progress)?))
    })
}

pub struct LayerSensitivity {
    /// The assumptions that move the price, the strongest first.
    pub swings: Vec<Swing>,
    pub grid: RateGrid,
}

pub fn layer_sensitivity(analysis: &Analysis, layer: usize) -> Outcome<OfLayer<LayerSensitivity>> {
    let inputs = || {
        let focus = Focus::of(analysis, layer, None)?;
        let variants = focus.layer().is_by_updating().then(|| optional(updated_variants(analysis))).transpose()?;
        Ok((focus, variants.and_then(Result::ok), analysis.study.pricing.rules))
    };
    analysis.step(Step::quick("Varying assumptions"), inputs, |(focus, variants, rules), progress| {
        let basis = &focus.methods.basis;
        let covers = focus.tower.layers.iter().map(|layer| layer.cover.clone()).collect();
        let tower = Tower { name: String::new(), covers };
        let none = UpdatedVariants::default();
        Ok(focus.with(LayerSensitivity {
            swings: tornado(basis, variants.as_deref().unwrap_or(&none), &tower, focus.index, rules, progress)?,
            grid: RateGrid::around(&focus.layer().cover, basis, rules),
        }))
    })
}

/// A sliding scale, and how it would move.
pub struct ExploredScale {
    pub scale: Shared<SlidingScale>,
    /// What the scale was solved for.
    pub unknown: Unknown,
    pub variations: ScaleVariations,
}

pub fn explored_scale(analysis: &Analysis, layer: usize, only: Option<Approach>) -> Outcome<OfLayer<ExploredScale>> {
    let settings = &analysis.study.pricing.sliding;
    let inputs = || Ok((Focus::of(analysis, layer, only)?, balanced_scale(analysis, layer, only)?, settings.clone()));
    analysis.step(Step::quick("Varying the scale"), inputs, |(focus, scale, settings), progress| {
        let variations = ScaleVariations::of(&focus.layer().rating().model, scale, settings, progress);
        Ok(focus.with(ExploredScale { scale: scale.clone(), unknown: settings.unknown, variations }))
    })
}

/// A layer's losses by year and age, with the experience whose years they are.
pub struct LayerTriangle {
    pub experience: Arc<Experience>,
    pub triangle: Triangle,
}

pub fn layer_triangle(analysis: &Analysis, layer: usize) -> Outcome<OfLayer<LayerTriangle>> {
    let inputs = || Focus::of(analysis, layer, Some(Approach::BurningCost));
    analysis.step(Step::quick("Developing the triangle"), inputs, |focus, _| {
        let layer = focus.layer();
        let mix = layer.burning.as_ref().map_or(&[][..], |burnt| &burnt.borrowed.mix);
        let developed = focus.methods.basis.experience.clone().and_then(|experience| {
            Some(LayerTriangle { triangle: experience.triangle(layer.cover.per_claim(), mix)?, experience })
        });
        let lack = || unusable!("A triangle needs claims with several valuations, in rows or in columns.");
        Ok(focus.with(developed.ok_or_else(lack)?))
    })
}
