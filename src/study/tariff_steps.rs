//! From a policy file to fitted tariffs, and from those to the expected losses of exposure rating.

use super::{Analysis, Lane, Outcome, Prepared, Unavailable};
use crate::choice::choice;
use crate::error::{ensure, unusable};
use crate::records::{Role, TableKind};
use crate::tariff::{
    Boosted, BoostingSettings, Criterion, Direction, FactorSpec, FactorTest, Factors, Family, Glm, GlmSpec, Policies,
    PolicySettings, PolicySources, Response, Scores, Selection, Tariff, TweedieForm, drop_one, score, stepwise,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

choice! {
    pub enum TariffModel {
        Tweedie = "tweedie", "Tweedie";
        Product = "count-times-cost", "Count × cost";
        Count = "count", "Claim count alone";
        MeanCost = "mean-cost", "Mean cost alone";
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TariffSettings {
    pub policies: PolicySettings,
    /// By column.
    pub factors: BTreeMap<String, FactorSpec>,
    /// Whether the columns that `factors` does not name are candidates too.
    pub other_factors: bool,
    pub model: TariffModel,
    /// Trees in place of the GLM, unless that is a product.
    pub boosted: bool,
    pub count_family: Family,
    pub cost_family: Family,
    /// By default it is estimated.
    pub power: Option<f64>,
    pub form: TweedieForm,
    pub boosting: BoostingSettings,
    pub direction: Direction,
    pub criterion: Criterion,
    /// The first year of the second period; by default the middle one.
    pub split_year: Option<i16>,
    /// Two observation ages, to compare in place of two periods.
    pub ages: Option<[usize; 2]>,
    /// Exposure rating takes the priced policies in place of the risk profile.
    pub feeds_exposure_rating: bool,
}

impl Default for TariffSettings {
    fn default() -> Self {
        Self {
            policies: PolicySettings::default(),
            factors: BTreeMap::new(),
            other_factors: true,
            model: TariffModel::Tweedie,
            boosted: false,
            count_family: Family::Poisson,
            cost_family: Family::Gamma,
            power: None,
            form: TweedieForm::Rate,
            boosting: BoostingSettings::default(),
            direction: Direction::Backward,
            criterion: Criterion::Aic,
            split_year: None,
            ages: None,
            feeds_exposure_rating: false,
        }
    }
}

impl Analysis<'_> {
    pub fn policies(&self) -> Outcome<Policies> {
        let settings = &self.study.tariff.policies;
        let inputs = || {
            let index = settings
                .use_index
                .then(|| Ok::<_, Unavailable>((self.table(TableKind::Index)?, self.currency()?)))
                .transpose()?;
            Ok((
                self.table(TableKind::Policies)?,
                self.table_if_loaded(TableKind::PolicyClaims)?,
                index,
                settings.clone(),
            ))
        };
        self.step(("Preparing the policies", 0), Lane::Long, inputs, |(policies, claims, index, settings), _| {
            let index = index.as_ref().map(|(table, currency)| table.records.index_by_year(currency)).transpose()?;
            Policies::of(
                &PolicySources {
                    policies: policies.records.clone(),
                    claims: claims.as_ref().map(|table| table.records.clone()),
                    index,
                },
                settings,
            )
        })
    }

    pub fn factors(&self) -> Outcome<Factors> {
        let settings = &self.study.tariff;
        self.step(
            ("Banding the factors", 0),
            Lane::Long,
            || Ok((self.policies()?, settings.factors.clone(), settings.other_factors)),
            |(policies, specs, others), _| Factors::of(policies, specs, *others),
        )
    }

    pub fn glm(&self, family: Family) -> Outcome<Glm> {
        let settings = &self.study.tariff;
        let is_tweedie = family == Family::Tweedie;
        let inputs = || {
            Ok((
                self.policies()?,
                self.factors()?,
                family,
                if is_tweedie { (settings.power, settings.form) } else { Default::default() },
            ))
        };
        self.step(
            ("Fitting the tariff", family as usize),
            Lane::Long,
            inputs,
            |(policies, factors, family, (power, form)), progress| {
                Glm::fit(
                    policies,
                    factors,
                    &GlmSpec { power: *power, form: *form, ..GlmSpec::new(*family, factors) },
                    &policies.rows[0],
                    progress,
                )
            },
        )
    }

    /// The product of the GLMs of some families, or trees with the response, weights and power of the first.
    pub fn tariff_of(&self, families: &[Family], boosted: bool) -> Outcome<Tariff> {
        let inputs = || {
            Ok((
                self.policies()?,
                self.factors()?,
                families.iter().map(|family| self.glm(*family)).collect::<Result<Vec<_>, _>>()?,
                boosted.then_some(self.study.tariff.boosting),
            ))
        };
        let slot = if families.len() > 1 {
            ("Multiplying the models", 0)
        } else {
            (if boosted { "Boosting" } else { "Rating the policies" }, families[0] as usize)
        };
        self.step(slot, Lane::Long, inputs, |(policies, factors, glms, boosting), progress| {
            let boosted = boosting
                .map(|settings| Boosted::fit(policies, factors, &glms[0].spec, &settings, progress))
                .transpose()?;
            Ok(Tariff::new(
                policies.0.clone(),
                factors.0.clone(),
                glms.iter().filter(|_| boosted.is_none()).map(|glm| glm.0.clone()).collect(),
                boosted.map(Arc::new),
            ))
        })
    }

    /// The families of the chosen model. A file without costs has only its counts to model.
    pub fn tariff_families(&self) -> Result<Vec<Family>, Unavailable> {
        let settings = &self.study.tariff;
        ensure!(
            settings.count_family.response() == Response::Count
                && settings.cost_family.response() == Response::MeanCost,
            "The families of count and cost are mixed up."
        );
        Ok(match settings.model {
            TariffModel::Tweedie if !self.policies()?.cost.is_empty() => vec![Family::Tweedie],
            TariffModel::Product => vec![settings.count_family, settings.cost_family],
            TariffModel::MeanCost => vec![settings.cost_family],
            _ => vec![settings.count_family],
        })
    }

    pub fn tariff(&self) -> Outcome<Tariff> {
        let families = self.tariff_families()?;
        self.tariff_of(&families, self.study.tariff.boosted && families.len() == 1)
    }

    /// The family whose response the trees are a yardstick for.
    pub fn boosted_family(&self) -> Result<Family, Unavailable> {
        Ok(if let [only] = self.tariff_families()?[..] { only } else { Family::Tweedie })
    }

    pub fn factor_tests(&self, family: Family) -> Outcome<Vec<FactorTest>> {
        self.step(
            ("Testing the factors", family as usize),
            Lane::Long,
            || Ok((self.policies()?, self.factors()?, self.glm(family)?)),
            |(policies, factors, glm), progress| drop_one(policies, factors, glm, progress),
        )
    }

    /// For the chosen model's first family.
    pub fn selection(&self) -> Outcome<Selection> {
        let settings = &self.study.tariff;
        let inputs = || {
            Ok((
                self.policies()?,
                self.factors()?,
                self.glm(self.tariff_families()?[0])?,
                settings.direction,
                settings.criterion,
            ))
        };
        self.step(
            ("Selecting factors", 0),
            Lane::Long,
            inputs,
            |(policies, factors, glm, direction, criterion), progress| {
                stepwise(policies, factors, &glm.spec, *direction, *criterion, progress)
            },
        )
    }

    /// The chosen GLM on two periods or at two observation ages, each with its name. No row is held out.
    pub fn two_tariffs(&self) -> Outcome<Vec<(String, Tariff)>> {
        let settings = &self.study.tariff;
        let inputs = || Ok((self.tariff_of(&self.tariff_families()?, false)?, settings.split_year, settings.ages));
        self.step(("Fitting two periods", 0), Lane::Long, inputs, |(tariff, split, ages), progress| {
            let whole = &tariff.policies;
            let records = tariff.policies.records();
            let years = || (0..records.len()).filter_map(|row| records.year(row));
            let part = |side: usize| {
                let mut policies = Policies::of(
                    &whole.sources,
                    &PolicySettings {
                        held_out: 0.0,
                        horizon: ages.map(|ages| ages[side]).or(whole.settings.horizon),
                        ..whole.settings.clone()
                    },
                )?;
                let mut name = ages
                    .map(|ages| format!("Within {}", crate::notation::counted(ages[side], "year")))
                    .unwrap_or_default();
                if ages.is_none() {
                    let (first, last) =
                        years().min().zip(years().max()).filter(|(first, last)| first < last).ok_or_else(|| {
                            unusable!("Two periods need a column of years in {}, with at least two.", records.file)
                        })?;
                    let split = split.unwrap_or((first + last + 1) / 2);
                    ensure!(
                        first < split && split <= last,
                        "The second period must start after {first}, and in {last} at the latest."
                    );
                    policies.rows[0].retain(|row| {
                        records.year(*row as usize).is_some_and(|year| usize::from(year >= split) == side)
                    });
                    name = if side == 0 { format!("{first} to {}", split - 1) } else { format!("{split} to {last}") };
                }
                let glms = tariff
                    .specs()
                    .map(|spec| Glm::fit(&policies, &tariff.factors, spec, &policies.rows[0], progress).map(Arc::new))
                    .collect::<Result<_, _>>()?;
                Ok((name, Tariff::new(Arc::new(policies), tariff.factors.clone(), glms, None)))
            };
            (0..2).map(part).collect()
        })
    }

    pub fn scores(&self) -> Outcome<Scores> {
        self.step(
            ("Pricing the policies", 0),
            Lane::Long,
            || Ok((self.tariff()?, self.table_if_loaded(TableKind::Scored)?)),
            |(tariff, other), _| score(tariff, other.as_ref().map(|table| &*table.records)),
        )
    }

    /// What exposure rating works on: the risk profile, or the policies that the tariff has priced.
    pub(super) fn risks(&self) -> Outcome<Prepared> {
        if !self.study.tariff.feeds_exposure_rating {
            return self.table(TableKind::Profile);
        }
        self.step(
            ("Taking the tariff's premiums", 0),
            Lane::Quick,
            || Ok((self.scores()?, self.tariff()?)),
            |(scores, tariff), _| {
                let file = &scores.records.file;
                ensure!(
                    scores.records.has(Role::SumInsured),
                    "Exposure rating needs each policy's sum insured, and {file} has no column recognised as that."
                );
                let origin = format!(
                    "Exposure rating takes its expected losses from the {} tariff on {file}, not from the risk \
                     profile.",
                    tariff.name()
                );
                Ok(Prepared {
                    records: scores.records.clone(),
                    notes: [&[origin][..], &scores.notes, &tariff.notes].concat(),
                })
            },
        )
    }
}
