//! From the tables and the pricing curve to priced towers.

use super::{Analysis, Lane, Outcome, Prepared, SavedCurve, Shared, Unavailable, optional};
use crate::error::{Result, ensure, unusable};
use crate::pricing::{
    Approach, Ceiling, Distribution, Experience, ExperienceSources, Exposure, FrequencyModel, Layer, Portfolio,
    PortfolioSettings, PricedLayer, PricedTower, QuoteCheck, SlidingScale, check_quote, propose_layers, simulate,
    sliding_scale,
};
use crate::records::TableKind;

impl Analysis<'_> {
    pub fn portfolio(&self) -> Outcome<Portfolio> {
        self.portfolio_step(("Preparing the profile", 0), self.study.pricing.portfolio.clone())
    }

    /// With its bands spread, whatever the setting. A band's mean alone would hide its largest risks.
    pub(super) fn spread_portfolio(&self) -> Outcome<Portfolio> {
        let as_set = self.portfolio()?;
        if as_set.is_spread() {
            return Ok(as_set);
        }
        let settings = PortfolioSettings { spread: true, ..self.study.pricing.portfolio.clone() };
        self.portfolio_step(("Spreading the bands", 0), settings)
    }

    fn portfolio_step(&self, step: (&'static str, usize), settings: PortfolioSettings) -> Outcome<Portfolio> {
        let inputs = || Ok((self.risks()?, settings, self.study.pricing.inuring, self.study.library.clone()));
        self.step(step, Lane::Quick, inputs, |(profile, settings, inuring, library), _| {
            let mut portfolio =
                Portfolio::of(&profile.records, settings, *inuring, &|name| SavedCurve::find(library, name))?;
            portfolio.notes.extend(profile.notes.iter().cloned());
            Ok(portfolio)
        })
    }

    pub fn exposure(&self) -> Outcome<Exposure> {
        self.step(
            ("Applying the curve", 0),
            Lane::Quick,
            || Ok((self.portfolio()?, self.pricing_curve()?)),
            |(portfolio, curve), _| Exposure::new(portfolio.0.clone(), curve.model.clone()),
        )
    }

    pub fn experience(&self) -> Outcome<Experience> {
        let settings = &self.study.pricing;
        let inputs = || {
            let tables = [
                self.table_if_loaded(TableKind::Premiums)?,
                self.table_if_loaded(TableKind::Index)?,
                self.table_if_loaded(TableKind::PremiumIndex)?,
            ];
            let retained = if settings.inuring.surplus.is_some() {
                optional(self.portfolio())?.ok().map(|portfolio| portfolio.retained)
            } else {
                None
            };
            Ok((
                (self.listing()?, self.reporting_threshold()?),
                tables,
                self.currency()?,
                settings.experience.clone(),
                settings.inuring,
                retained,
            ))
        };
        self.step(
            ("Restating claims", 0),
            Lane::Quick,
            inputs,
            |((claims, threshold), [premiums, index, premium_index], currency, settings, inuring, retained), _| {
                let yearly = |table: &Option<Shared<Prepared>>| {
                    table.as_ref().map(|table| table.records.index_by_year(currency)).transpose()
                };
                let sources = ExperienceSources {
                    claims: &claims.records,
                    threshold,
                    premiums: premiums.as_ref().map(|table| &*table.records),
                    index: yearly(index)?,
                    premium_index: yearly(premium_index)?,
                    inuring: *inuring,
                    premium_retained: *retained,
                };
                let mut experience = Experience::of(&sources, settings)?;
                experience.notes.extend(premiums.iter().chain([claims]).flat_map(|table| table.notes.clone()));
                Ok(experience)
            },
        )
    }

    pub(super) fn subject_premium(&self) -> Result<Option<f64>, Unavailable> {
        if let Some(typed) = self.study.pricing.subject_premium {
            ensure!(typed > 0.0, "The subject premium must be positive.");
            return Ok(Some(typed));
        }
        match optional(self.portfolio())?.ok().and_then(|portfolio| portfolio.subject_premium) {
            None => Ok(optional(self.experience())?.ok().and_then(|experience| experience.latest_premium())),
            known => Ok(known),
        }
    }

    pub fn frequency(&self) -> Outcome<FrequencyModel> {
        let settings = &self.study.pricing.frequency;
        let inputs = || {
            Ok((
                if settings.typed { None } else { Some((self.experience()?, self.subject_premium()?)) },
                settings.clone(),
                if settings.stop_at_risks { optional(self.ceiling())?.ok() } else { None },
            ))
        };
        self.step(("Fitting severity", 0), Lane::Quick, inputs, |(data, settings, ceiling), _| {
            let ceiling = ceiling.clone().map(|Shared(ceiling)| ceiling);
            match data {
                Some((experience, premium)) => FrequencyModel::fit(experience.0.clone(), ceiling, settings, *premium),
                None => Ok(FrequencyModel::typed(&settings.classes, settings.variance_ratio)?.under(ceiling)),
            }
        })
    }

    fn ceiling(&self) -> Outcome<Ceiling> {
        self.step(
            ("Sizing the risks", 0),
            Lane::Quick,
            || self.spread_portfolio(),
            |portfolio, _| Ok(Ceiling::of(portfolio)),
        )
    }

    /// Layers that suit the data; `None` without a profile and without dated claims.
    pub fn proposed_layers(&self) -> Outcome<Option<Vec<Layer>>> {
        let inputs = || {
            let portfolio = match self.spread_portfolio() {
                Err(Unavailable::Needs(..)) => None,
                other => Some(other?),
            };
            Ok((portfolio, optional(self.experience())?.ok()))
        };
        self.step(("Proposing a tower", 0), Lane::Quick, inputs, |(portfolio, experience), _| {
            Ok(propose_layers(portfolio.as_deref(), experience.as_deref()))
        })
    }

    /// One of the study's towers, priced with every method that has data or with only one.
    pub fn tower_by(&self, index: usize, only: Option<Approach>) -> Outcome<PricedTower> {
        let settings = &self.study.pricing;
        let inputs = || {
            let mut tower = settings.towers[index].clone();
            tower.covers.iter_mut().for_each(|cover| {
                cover.selection.take_if(|_| only.is_some());
            });
            Ok((self.methods(only)?, tower, settings.rules, self.study.curves.fit.band.level))
        };
        self.step(
            ("Pricing", 8 * index + only.map_or(0, |only| 1 + only as usize)),
            Lane::Quick,
            inputs,
            |(methods, tower, rules, level), progress| methods.basis.price(tower, rules, Some(*level), progress),
        )
    }

    pub fn tower(&self) -> Outcome<PricedTower> {
        self.tower_by(self.study.pricing.active, None)
    }

    /// `None` for a layer without a quote.
    pub fn quote(&self, layer: usize) -> Outcome<Option<QuoteCheck>> {
        let inputs = || Ok((self.tower()?, layer, self.methods(None)?, self.study.pricing.rules));
        self.step(("Checking the quote", 0), Lane::Quick, inputs, |(tower, layer, methods, rules), progress| {
            let layer = layer_of(tower, *layer)?;
            layer
                .cover
                .quote
                .map(|quote| check_quote(quote, layer, tower.level, &methods.basis, rules, progress))
                .transpose()
        })
    }

    pub fn sliding(&self, layer: usize, only: Option<Approach>) -> Outcome<SlidingScale> {
        self.step(
            ("Balancing the scale", 0),
            Lane::Quick,
            || Ok((self.tower_by(self.study.pricing.active, only)?, layer, self.study.pricing.sliding.clone())),
            |(tower, layer, settings), _| {
                sliding_scale(&layer_of(tower, *layer)?.rating().model, settings, tower.subject_premium)
            },
        )
    }

    /// The selected method's recoveries by Monte Carlo, if the check is switched on.
    pub fn simulation(
        &self,
        layer: usize,
        only: Option<Approach>,
    ) -> Result<Option<Shared<Distribution>>, Unavailable> {
        let settings = &self.study.pricing;
        let run = |years: usize| {
            self.step(
                ("Simulating", 0),
                Lane::Long,
                || Ok((self.tower_by(settings.active, only)?, layer, years, settings.seed)),
                |(tower, layer, years, seed), progress| {
                    let model = &layer_of(tower, *layer)?.rating().model;
                    Ok(simulate(&model.lattice, *years, *seed, progress)?.map(|total| model.treaty.recovery(total)))
                },
            )
        };
        settings.simulated_years.map(run).transpose()
    }
}

fn layer_of(tower: &PricedTower, index: usize) -> Result<&PricedLayer> {
    tower.layers.get(index).ok_or_else(|| unusable!("The tower has no layer {}.", index + 1))
}
