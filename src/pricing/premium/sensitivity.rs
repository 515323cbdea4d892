//! What moves a layer's price, and how the rate follows retention and limit.

use super::{Approach, Basis, BlendRule, Cover, Rules, Tower};
use crate::error::Result;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Change, FrequencyModel, Layer, TypedClass, Updated};
use crate::progress::Progress;
use crate::records::Business;
use std::sync::Arc;

/// The technical premium with one assumption lowered and raised.
#[derive(Debug, Clone, PartialEq)]
pub struct Swing {
    pub name: &'static str,
    pub lowered: f64,
    pub raised: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Assumption {
    LossRatio,
    SumsInsured,
    FittedCurve,
    StartingCurve,
    PastClaims,
    ClaimCount,
    Severity,
    Retention,
    Limit,
    Credibility,
    RiskLoad,
}

const ASSUMPTIONS: [(Assumption, &str); 11] = [
    (Assumption::LossRatio, "Loss ratio ±10%"),
    (Assumption::SumsInsured, "Sums insured ±10%"),
    (Assumption::FittedCurve, "Curve, over its interval"),
    (Assumption::StartingCurve, "Starting curve, c ±1"),
    (Assumption::PastClaims, "Past claims ±10%"),
    (Assumption::ClaimCount, "Claim count ±10%"),
    (Assumption::Severity, "First severity parameter ±10%"),
    (Assumption::Retention, "Retention ±10%"),
    (Assumption::Limit, "Limit ±10%"),
    (Assumption::Credibility, "Credibility k halved, doubled"),
    (Assumption::RiskLoad, "Risk load ±25%"),
];

/// A `side` is −1 to lower an assumption and 1 to raise it. At 0 it gives the case to compare with.
fn tenth(side: f64) -> f64 {
    1.0 + 0.1 * side
}

impl Assumption {
    /// What it changes in the inputs of updated exposure.
    fn change(self, side: f64) -> Change {
        match self {
            Self::LossRatio => Change { losses: tenth(side), ..Change::NONE },
            Self::SumsInsured => Change { sums_insured: tenth(side), ..Change::NONE },
            Self::PastClaims => Change { claims: tenth(side), ..Change::NONE },
            Self::StartingCurve => Change { c: side, ..Change::NONE },
            _ => Change::NONE,
        }
    }
}

/// Updated exposure under each change. They do not depend on the tower, so a drag need not repeat them.
#[derive(Debug, Default)]
pub struct UpdatedVariants(Vec<(Change, Arc<Updated>)>);

impl UpdatedVariants {
    pub fn of(updated: &Updated, progress: &Progress) -> Result<Self> {
        let changes = ASSUMPTIONS.iter().flat_map(|(assumption, _)| [assumption.change(-1.0), assumption.change(1.0)]);
        let variants = changes
            .filter(|change| *change != Change::NONE)
            .filter_map(|change| Some((change, Arc::new(updated.with_change(change, progress).ok()?))))
            .collect();
        progress.check().map(|()| Self(variants))
    }
}

/// Everything that one layer's price depends on.
#[derive(Clone)]
struct Case {
    basis: Basis,
    rules: Rules,
    tower: Tower,
    index: usize,
}

impl Case {
    fn premium(&self, progress: &Progress) -> Result<f64> {
        // Only a ratio that is carried up ties a layer to the others.
        let alone = self.rules.blend != BlendRule::CarriedRatio;
        let covers: Vec<Cover> =
            if alone { vec![self.tower.covers[self.index].clone()] } else { self.tower.covers.clone() };
        let priced = self.basis.price(&Tower { name: String::new(), covers }, &self.rules, None, progress)?;
        Ok(priced.layers[if alone { 0 } else { self.index }].rating().price.premium.technical)
    }

    fn varied(&self, assumption: Assumption, side: f64, variants: &UpdatedVariants) -> Result<Self> {
        let mut case = self.clone();
        let layer = self.tower.covers[self.index].layer;
        if let Some((_, updated)) = variants.0.iter().find(|(change, _)| *change == assumption.change(side)) {
            case.basis.updated = Some(updated.clone());
        }
        match assumption {
            Assumption::LossRatio => case.scale_exposure(tenth(side), 1.0)?,
            Assumption::SumsInsured if self.basis.business() == Business::Liability => {
                return Ok(self.clone());
            }
            Assumption::SumsInsured => case.scale_exposure(1.0, tenth(side))?,
            Assumption::FittedCurve => {
                case.scale_exposure(self.curve_factor(self.tower.covers[self.index].per_claim().reached(), side), 1.0)?
            }
            Assumption::StartingCurve => {}
            Assumption::PastClaims => {
                // Its own expenses can lift any claim into a layer.
                let least = |cover: &Cover| {
                    if cover.terms.per_claim.expenses.is_some() { 0.0 } else { cover.per_claim().reached().retention }
                };
                let least = self.tower.covers.iter().map(least).fold(f64::INFINITY, f64::min);
                case.basis.experience =
                    self.basis.experience.as_ref().map(|past| Arc::new(past.inflated(tenth(side), least)));
            }
            Assumption::ClaimCount => case.change_classes(|class| class.count *= tenth(side)),
            Assumption::Severity => case.change_classes(|class| class.severity.parameters[0] *= tenth(side)),
            Assumption::Retention => case.reshape(Layer { retention: layer.retention * tenth(side), ..layer }),
            Assumption::Limit => case.reshape(Layer { limit: layer.limit * tenth(side), ..layer }),
            Assumption::Credibility => case.rules.credibility_claims *= side.exp2(),
            Assumption::RiskLoad => {
                case.rules.loadings.deviation_load *= 1.0 + 0.25 * side;
                case.rules.loadings.cost_of_capital *= 1.0 + 0.25 * side;
            }
        }
        Ok(case)
    }

    /// An end of a fitted curve's interval, as a multiple of the layer's cost.
    fn curve_factor(&self, layer: Layer, side: f64) -> f64 {
        let Some(exact) = self.basis.exposure.as_ref().map(|exposure| exposure.layer(layer)) else { return 1.0 };
        match exact.interval {
            Some(interval) if side < 0.0 => interval.lower / exact.loss,
            Some(interval) if side > 0.0 => interval.upper / exact.loss,
            _ => 1.0,
        }
    }

    fn scale_exposure(&mut self, losses: f64, values: f64) -> Result<()> {
        if let Some(exposure) = &mut self.basis.exposure {
            *exposure = Arc::new(exposure.scaled(losses, values)?);
        }
        Ok(())
    }

    fn change_classes(&mut self, change: impl Fn(&mut TypedClass)) {
        if let Some(model) = &mut self.basis.frequency {
            let model: &mut FrequencyModel = Arc::make_mut(model);
            model.classes.iter_mut().for_each(change);
        }
    }

    fn reshape(&mut self, to: Layer) {
        let cover = &mut self.tower.covers[self.index];
        cover.selection.take_if(|selection| selection.approach == Approach::Own);
        cover.layer = to;
    }
}

/// The assumptions that move the selected price of one layer, the strongest first.
pub fn tornado(
    basis: &Basis,
    variants: &UpdatedVariants,
    tower: &Tower,
    index: usize,
    rules: &Rules,
    progress: &Progress,
) -> Result<Vec<Swing>> {
    let base = Case { basis: basis.clone(), rules: *rules, tower: tower.clone(), index };
    let centre = base.premium(progress)?;
    let swing = |&(assumption, name): &(Assumption, &'static str)| {
        let is_in_money = assumption == Assumption::StartingCurve
            && basis.updated.as_ref().is_some_and(|updated| updated.business() == Business::Liability);
        let name = if is_in_money { "Starting curve, lighter or heavier" } else { name };
        let at = |side: f64| base.varied(assumption, side, variants).and_then(|case| case.premium(progress)).ok();
        let unmoved = at(0.0).filter(|premium| *premium > 0.0)?;
        Some(Swing { name, lowered: centre * at(-1.0)? / unmoved, raised: centre * at(1.0)? / unmoved })
    };
    let width = |swing: &Swing| (swing.raised - swing.lowered).abs();
    let mut swings: Vec<Swing> =
        ASSUMPTIONS.iter().filter_map(swing).filter(|swing| width(swing) > 1e-4 * centre).collect();
    progress.check()?;
    swings.sort_by(|a, b| width(b).total_cmp(&width(a)));
    Ok(swings)
}

/// The leading method's expected loss before annual terms, for layers of other limits and retentions.
#[derive(Debug)]
pub struct RateGrid {
    pub approach: Option<Approach>,
    pub retentions: Vec<f64>,
    pub limits: Vec<f64>,
    /// There is a row for each limit, with a loss for each retention.
    pub losses: Vec<Vec<f64>>,
}

impl RateGrid {
    /// Takes round multiples of a layer's own limit and retention.
    pub fn around(cover: &Cover, basis: &Basis, rules: &Rules) -> Self {
        let around = |centre: f64| {
            let multiple = |factor: f64| if factor == 1.0 { centre } else { round_significant(centre * factor, 2) };
            [0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0].map(multiple)
        };
        let layer = cover.layer;
        let retentions = around(if layer.retention > 0.0 { layer.retention } else { layer.finite().limit / 4.0 });
        let mut limits = around(layer.finite().limit);
        if layer.is_unlimited() {
            limits[limits.len() - 1] = layer.limit;
        }
        let leading = basis.leading(rules);
        let loss = |limit: f64, retention: f64| {
            let other = cover.terms.cover(Layer { limit, retention });
            leading.as_ref().map_or(0.0, |leading| leading.volume * leading.model.cost(other))
        };
        let losses = limits.map(|limit| retentions.map(|retention| loss(limit, retention)).into()).into();
        Self {
            approach: leading.map(|leading| leading.approach),
            retentions: retentions.into(),
            limits: limits.into(),
            losses,
        }
    }
}
