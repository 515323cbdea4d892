//! From the methods of pricing to priced towers, and what is asked of one of their layers.

use super::experience::experience;
use super::exposure::spread_portfolio;
use super::methods::{Methods, methods};
use super::stakes::{NO_VERDICT, is_provisional};
use super::{Analysis, Outcome, Unavailable, optional};
use crate::error::{Result, unusable};
use crate::pricing::{
    Approach, Distribution, Layer, PricedLayer, PricedTower, QuoteCheck, Rules, SlidingScale, SlidingSettings, Tower,
    TowerQuotes, check_quote, propose_layers, simulate, sliding_scale,
};
use crate::study::engine::{Shared, Step};

#[derive(PartialEq)]
struct TowerInputs {
    methods: Shared<Methods>,
    tower: Tower,
    rules: Rules,
    /// The confidence level of the ranges.
    level: f64,
}

#[derive(PartialEq)]
struct TowerLayer {
    tower: Shared<PricedTower>,
    index: usize,
}

impl TowerLayer {
    fn priced(&self) -> Result<&PricedLayer> {
        self.tower.layers.get(self.index).ok_or_else(|| unusable!("The tower has no layer {}.", self.index + 1))
    }
}

#[derive(PartialEq)]
struct QuoteInputs {
    layer: TowerLayer,
    methods: Shared<Methods>,
    rules: Rules,
    is_provisional: bool,
}

#[derive(PartialEq)]
struct ScaleInputs {
    layer: TowerLayer,
    settings: SlidingSettings,
}

#[derive(PartialEq)]
struct SimulationInputs {
    layer: TowerLayer,
    years: usize,
    seed: u64,
}

/// Layers that suit the data; `None` without a profile and without dated claims.
pub fn proposed_layers(analysis: &Analysis) -> Outcome<Option<Vec<Layer>>> {
    let inputs = || {
        let portfolio = match spread_portfolio(analysis) {
            Err(Unavailable::Needs(..)) => None,
            other => Some(other?),
        };
        Ok((portfolio, optional(experience(analysis))?.ok()))
    };
    analysis.step(Step::quick("Proposing a tower"), inputs, |(portfolio, experience), _| {
        Ok(propose_layers(portfolio.as_deref(), experience.as_deref()))
    })
}

/// One of the study's towers, priced with every method that has data or with only one.
pub fn tower_by(analysis: &Analysis, index: usize, only: Option<Approach>) -> Outcome<PricedTower> {
    let pricing = &analysis.study.pricing;
    let inputs = || {
        let mut tower = pricing.towers[index].clone();
        for cover in &mut tower.covers {
            cover.selection.take_if(|_| only.is_some());
        }
        Ok(TowerInputs {
            methods: methods(analysis, only)?,
            tower,
            rules: pricing.rules,
            level: analysis.study.level()?,
        })
    };
    analysis.step(
        Step::quick("Pricing").of((index, only)),
        inputs,
        |TowerInputs { methods, tower, rules, level }, progress| {
            methods.basis.price(tower, rules, Some(*level), progress)
        },
    )
}

pub fn priced_tower(analysis: &Analysis) -> Outcome<PricedTower> {
    tower_by(analysis, analysis.study.pricing.active, None)
}

fn layer_by(analysis: &Analysis, index: usize, only: Option<Approach>) -> Result<TowerLayer, Unavailable> {
    Ok(TowerLayer { tower: tower_by(analysis, analysis.study.pricing.active, only)?, index })
}

/// Checks a layer's quote, if it has one.
pub fn quote_check(analysis: &Analysis, layer: usize) -> Outcome<Option<QuoteCheck>> {
    let inputs = || {
        Ok(QuoteInputs {
            layer: layer_by(analysis, layer, None)?,
            methods: methods(analysis, None)?,
            rules: analysis.study.pricing.rules,
            is_provisional: is_provisional(analysis),
        })
    };
    analysis.step(
        Step::quick("Checking the quote"),
        inputs,
        |QuoteInputs { layer, methods, rules, is_provisional }, progress| {
            let priced = layer.priced()?;
            let check = |standing| check_quote(standing, priced, &methods.basis, rules, progress);
            let check = layer.tower.standing(priced, &rules.loadings)?.map(check).transpose()?;
            Ok(check
                .map(|check| if *is_provisional { QuoteCheck { verdict: NO_VERDICT.into(), ..check } } else { check }))
        },
    )
}

pub fn tower_quotes(analysis: &Analysis) -> Outcome<TowerQuotes> {
    let pricing = &analysis.study.pricing;
    let inputs = || Ok((priced_tower(analysis)?, pricing.rules.loadings, pricing.seed));
    analysis.step(Step::quick("Checking the quotes"), inputs, |(tower, loadings, seed), progress| {
        tower.quotes(loadings, *seed, progress)
    })
}

pub fn balanced_scale(analysis: &Analysis, layer: usize, only: Option<Approach>) -> Outcome<SlidingScale> {
    let inputs = || {
        Ok(ScaleInputs { layer: layer_by(analysis, layer, only)?, settings: analysis.study.pricing.sliding.clone() })
    };
    analysis.step(Step::quick("Balancing the scale"), inputs, |ScaleInputs { layer, settings }, progress| {
        sliding_scale(&layer.priced()?.rating().model, settings, layer.tower.subject_premium, progress)
    })
}

/// The selected method's recoveries by Monte Carlo, if the check is switched on.
pub fn simulated_recoveries(
    analysis: &Analysis,
    layer: usize,
    only: Option<Approach>,
) -> Result<Option<Shared<Distribution>>, Unavailable> {
    let pricing = &analysis.study.pricing;
    let Some(years) = pricing.simulated_years else { return Ok(None) };
    let inputs = || Ok(SimulationInputs { layer: layer_by(analysis, layer, only)?, years, seed: pricing.seed });
    let recoveries =
        analysis.step(Step::long("Simulating"), inputs, |SimulationInputs { layer, years, seed }, progress| {
            let model = &layer.priced()?.rating().model;
            Ok(simulate(&model.lattice, *years, *seed, progress)?.map(|total| model.treaty.recovery(total)))
        });
    recoveries.map(Some)
}
