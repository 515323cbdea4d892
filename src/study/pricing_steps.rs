//! From the tables and the pricing curve to priced towers.

use super::{Analysis, ChosenCurve, Halt, Lane, Outcome, Prepared, SavedCurve, Shared, optional};
use crate::choice::Choice;
use crate::error::{Result, ensure, unusable};
use crate::pricing::{
    Approach, Basis, Distribution, Experience, ExperienceSources, Exposure, FrequencyModel, Portfolio, PricedLayer,
    PricedTower, QuoteCheck, SlidingScale, check_quote, simulate, sliding_scale,
};
use crate::records::{Kind, Role};
use std::sync::Arc;

/// The methods that a tower is priced with, and the notes that hold for all its layers.
#[derive(Debug)]
pub struct Methods {
    pub basis: Basis,
    pub curve: Option<Arc<ChosenCurve>>,
    pub notes: Vec<String>,
}

impl Analysis<'_> {
    pub fn portfolio(&self) -> Outcome<Portfolio> {
        let settings = &self.study.pricing;
        let inputs = || Ok((self.risks()?, settings.portfolio.clone(), settings.inuring, self.study.library.clone()));
        self.step(("Preparing the profile", 0), Lane::Quick, inputs, |(profile, settings, inuring, library), _| {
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
                self.table_if_loaded(Kind::Premiums)?,
                self.table_if_loaded(Kind::Index)?,
                self.table_if_loaded(Kind::PremiumIndex)?,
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

    fn subject_premium(&self) -> Result<Option<f64>, Halt> {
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
            ))
        };
        self.step(("Fitting severity", 0), Lane::Quick, inputs, |(data, settings), _| match data {
            Some((experience, premium)) => FrequencyModel::fit(experience.0.clone(), settings, *premium),
            None => FrequencyModel::typed(&settings.classes, settings.variance_ratio),
        })
    }

    /// Every method that has data, or only one.
    pub fn methods(&self, only: Option<Approach>) -> Outcome<Methods> {
        let inputs = || {
            // Claims without dates serve the curves, and are no fault.
            let dated = optional(self.listing())?
                .map_or(true, |claims| claims.records.has(Role::Date) || claims.records.has(Role::Year));
            let wanted = |approach: Approach, usable: bool| only.map_or(usable, |only| only == approach);
            let exposure = wanted(Approach::Exposure, true).then(|| self.exposure());
            let experience = wanted(Approach::BurningCost, dated).then(|| self.experience());
            let frequency = wanted(Approach::FrequencySeverity, dated || self.study.pricing.frequency.typed)
                .then(|| self.frequency());
            let found = (
                exposure.map(optional).transpose()?,
                experience.map(optional).transpose()?,
                frequency.map(optional).transpose()?,
            );
            let halts = [halt_of(&found.0), halt_of(&found.1), halt_of(&found.2)];
            if found.0.iter().flatten().count() + found.1.iter().flatten().count() + found.2.iter().flatten().count()
                == 0
            {
                let failure = halts.iter().flatten().find(|halt| matches!(halt, Halt::Failed(_)));
                return Err(failure.or(halts.iter().flatten().next()).cloned().unwrap_or(Halt::Waiting));
            }
            let curve = found.0.iter().flatten().next().map(|_| self.pricing_curve()).transpose()?;
            Ok((
                found.0.and_then(Result::ok),
                found.1.and_then(Result::ok),
                found.2.and_then(Result::ok),
                curve,
                halts,
                self.subject_premium()?,
                self.study.mixes_in_the_sample(),
            ))
        };
        self.step(
            ("Gathering methods", only.map_or(0, |only| 1 + only as usize)),
            Lane::Quick,
            inputs,
            |(exposure, experience, frequency, curve, halts, premium, mixed), _| {
                let mut notes = Vec::from_iter(mixed.then(|| {
                    "Your files are mixed with generated ones from the sample. Remove those on the Data page."
                        .to_owned()
                }));
                for (approach, halt) in Approach::ALL.iter().zip(halts) {
                    if let Some(Halt::Failed(error)) = halt
                        && (*approach != Approach::FrequencySeverity || *halt != halts[1])
                    {
                        notes.push(format!("{approach} is left out. {error}"));
                    }
                }
                let curve = curve
                    .as_ref()
                    .filter(|_| exposure.as_ref().is_some_and(|exposure| exposure.portfolio.needs_curve()))
                    .map(|curve| curve.0.clone());
                let of_exposure = curve
                    .iter()
                    .flat_map(|curve| &curve.notes)
                    .chain(exposure.iter().flat_map(|exposure| &exposure.portfolio.notes));
                notes.extend(of_exposure.chain(experience.iter().flat_map(|experience| &experience.notes)).cloned());
                notes.extend(frequency.iter().flat_map(|model| &model.notes).cloned());
                let basis = Basis {
                    exposure: exposure.clone().map(|shared| shared.0),
                    experience: experience.clone().map(|shared| shared.0),
                    frequency: frequency.clone().map(|shared| shared.0),
                    subject_premium: *premium,
                };
                Ok(Methods { basis, curve, notes })
            },
        )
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
            layer.cover.quote.map(|quote| check_quote(quote, layer, &methods.basis, rules, progress)).transpose()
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
    pub fn simulation(&self, layer: usize, only: Option<Approach>) -> Result<Option<Shared<Distribution>>, Halt> {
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

fn halt_of<T>(outcome: &Option<Outcome<T>>) -> Option<Halt> {
    outcome.as_ref()?.as_ref().err().cloned()
}

fn layer_of(tower: &PricedTower, index: usize) -> Result<&PricedLayer> {
    tower.layers.get(index).ok_or_else(|| unusable!("The tower has no layer {}.", index + 1))
}
