//! From the methods of pricing to priced towers, and what is asked of one of their layers.

use super::{Analysis, Methods, Outcome, Unavailable, optional};
use crate::error::{Result, unusable};
use crate::pricing::{
    Approach, Distribution, Layer, MatchedSeverity, PricedLayer, PricedTower, QuoteCheck, Rules, SlidingScale,
    SlidingSettings, Tower, TowerQuotes, check_quote, propose_layers, simulate, sliding_scale,
};
use crate::study::engine::{Shared, Step};

#[derive(PartialEq)]
struct TowerInputs {
    methods: Shared<Methods>,
    tower: Tower,
    rules: Rules,
    /// Of the ranges.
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

impl Analysis<'_> {
    /// Layers that suit the data; `None` without a profile and without dated claims.
    pub fn proposed_layers(&self) -> Outcome<Option<Vec<Layer>>> {
        let inputs = || {
            let portfolio = match self.spread_portfolio() {
                Err(Unavailable::Needs(..)) => None,
                other => Some(other?),
            };
            Ok((portfolio, optional(self.experience())?.ok()))
        };
        self.step(Step::quick("Proposing a tower"), inputs, |(portfolio, experience), _| {
            Ok(propose_layers(portfolio.as_deref(), experience.as_deref()))
        })
    }

    /// One of the study's towers, priced with every method that has data or with only one.
    pub fn tower_by(&self, index: usize, only: Option<Approach>) -> Outcome<PricedTower> {
        let pricing = &self.study.pricing;
        let inputs = || {
            let mut tower = pricing.towers[index].clone();
            for cover in &mut tower.covers {
                cover.selection.take_if(|_| only.is_some());
            }
            Ok(TowerInputs { methods: self.methods(only)?, tower, rules: pricing.rules, level: self.study.level()? })
        };
        self.step(
            Step::quick("Pricing").of((index, only)),
            inputs,
            |TowerInputs { methods, tower, rules, level }, progress| {
                methods.basis.price(tower, rules, Some(*level), progress)
            },
        )
    }

    pub fn tower(&self) -> Outcome<PricedTower> {
        self.tower_by(self.study.pricing.active, None)
    }

    fn layer_by(&self, index: usize, only: Option<Approach>) -> Result<TowerLayer, Unavailable> {
        Ok(TowerLayer { tower: self.tower_by(self.study.pricing.active, only)?, index })
    }

    /// `None` for a layer without a quote.
    pub fn quote(&self, layer: usize) -> Outcome<Option<QuoteCheck>> {
        let inputs = || {
            Ok(QuoteInputs {
                layer: self.layer_by(layer, None)?,
                methods: self.methods(None)?,
                rules: self.study.pricing.rules,
            })
        };
        self.step(Step::quick("Checking the quote"), inputs, |QuoteInputs { layer, methods, rules }, progress| {
            let priced = layer.priced()?;
            let check = |standing| check_quote(standing, priced, &methods.basis, rules, progress);
            layer.tower.standing(priced, &rules.loadings)?.map(check).transpose()
        })
    }

    pub fn quotes(&self) -> Outcome<TowerQuotes> {
        let pricing = &self.study.pricing;
        let inputs = || Ok((self.tower()?, pricing.rules.loadings, pricing.seed));
        self.step(Step::quick("Checking the quotes"), inputs, |(tower, loadings, seed), progress| {
            tower.quotes(loadings, *seed, progress)
        })
    }

    fn largest_risk(&self) -> Result<Option<f64>, Unavailable> {
        Ok(optional(self.spread_portfolio())?.ok().map(|portfolio| portfolio.largest_loss()))
    }

    pub fn selected_severity(&self) -> Outcome<MatchedSeverity> {
        let inputs = || Ok((self.tower()?, self.largest_risk()?));
        self.step(Step::quick("Matching the selections"), inputs, |(tower, largest), _| {
            tower.selected_severity(*largest)
        })
    }

    pub fn quoted_severity(&self) -> Outcome<MatchedSeverity> {
        let inputs = || Ok((self.tower()?, self.study.pricing.rules.loadings, self.largest_risk()?));
        self.step(Step::quick("Matching the quotes"), inputs, |(tower, loadings, largest), progress| {
            tower.quoted_severity(loadings, *largest, progress)
        })
    }

    pub fn sliding(&self, layer: usize, only: Option<Approach>) -> Outcome<SlidingScale> {
        let inputs =
            || Ok(ScaleInputs { layer: self.layer_by(layer, only)?, settings: self.study.pricing.sliding.clone() });
        self.step(Step::quick("Balancing the scale"), inputs, |ScaleInputs { layer, settings }, progress| {
            sliding_scale(&layer.priced()?.rating().model, settings, layer.tower.subject_premium, progress)
        })
    }

    /// The selected method's recoveries by Monte Carlo, if the check is switched on.
    pub fn simulation(
        &self,
        layer: usize,
        only: Option<Approach>,
    ) -> Result<Option<Shared<Distribution>>, Unavailable> {
        let pricing = &self.study.pricing;
        let Some(years) = pricing.simulated_years else { return Ok(None) };
        let inputs = || Ok(SimulationInputs { layer: self.layer_by(layer, only)?, years, seed: pricing.seed });
        let recoveries =
            self.step(Step::long("Simulating"), inputs, |SimulationInputs { layer, years, seed }, progress| {
                let model = &layer.priced()?.rating().model;
                Ok(simulate(&model.lattice, *years, *seed, progress)?.map(|total| model.treaty.recovery(total)))
            });
        recoveries.map(Some)
    }
}
