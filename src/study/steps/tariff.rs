//! From a policy file to fitted tariffs, and to the policies that they price.

use super::tables::{currency, table, table_if_loaded};
use super::{Analysis, Outcome, Prepared, Unavailable};
use crate::error::{Result, ensure, unusable};
use crate::notation::counted;
use crate::progress::Progress;
use crate::records::{Records, TableKind};
use crate::study::document::TariffModel;
use crate::study::engine::{Shared, Step};
use crate::tariff::{
    Boosted, BoostingSettings, Criterion, Direction, FactorSpec, FactorTest, Factors, Family, Glm, GlmSpec, Policies,
    PolicySettings, PolicySources, Response, Scores, Selection, Tariff, TweedieForm, drop_one, score, stepwise,
};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(PartialEq)]
struct PolicyInputs {
    policies: Shared<Prepared>,
    claims: Option<Shared<Prepared>>,
    /// The index, with the currency whose column is wanted.
    index: Option<(Shared<Prepared>, String)>,
    settings: PolicySettings,
}

impl PolicyInputs {
    fn policies(&self) -> Result<Policies> {
        let sources = PolicySources {
            policies: self.policies.records.clone(),
            claims: self.claims.as_ref().map(|table| table.records.clone()),
            index: self.index.as_ref().map(|(table, currency)| table.records.index_by_year(currency)).transpose()?,
        };
        let mut policies = Policies::of(&sources, &self.settings)?;
        policies.notes.prepend(self.index.iter().flat_map(|(table, _)| table.records.notes_on_series()));
        Ok(policies)
    }
}

#[derive(PartialEq)]
struct FactorInputs {
    policies: Shared<Policies>,
    specs: BTreeMap<String, FactorSpec>,
    other_factors: bool,
    interactions: Vec<[String; 2]>,
}

/// What every model of a tariff is fitted to.
#[derive(PartialEq)]
struct Data {
    policies: Shared<Policies>,
    factors: Shared<Factors>,
}

#[derive(PartialEq)]
struct GlmInputs {
    data: Data,
    family: Family,
    power: Option<f64>,
    form: TweedieForm,
}

#[derive(PartialEq)]
struct TariffInputs {
    data: Data,
    glms: Vec<Shared<Glm>>,
    boosting: Option<BoostingSettings>,
}

impl TariffInputs {
    fn tariff(&self, progress: &Progress) -> Result<Tariff> {
        let Data { policies, factors } = &self.data;
        let boost = |settings| Boosted::fit(policies, factors, &self.glms[0].spec, &settings, progress);
        let boosted = self.boosting.map(boost).transpose()?;
        let glms = self.glms.iter().filter(|_| boosted.is_none()).map(|glm| glm.0.clone()).collect();
        Ok(Tariff::new(policies.0.clone(), factors.0.clone(), glms, boosted.map(Arc::new)))
    }
}

#[derive(PartialEq)]
struct SelectionInputs {
    data: Data,
    glm: Shared<Glm>,
    direction: Direction,
    criterion: Criterion,
}

#[derive(PartialEq)]
struct PeriodInputs {
    tariff: Shared<Tariff>,
    split_year: Option<i16>,
    ages: Option<[usize; 2]>,
}

impl PeriodInputs {
    /// The tariff of the first (0) or second (1) period or age, with its name.
    fn part(&self, side: usize, progress: &Progress) -> Result<(String, Tariff)> {
        let whole = &self.tariff.policies;
        let factors = &self.tariff.factors;
        let age = self.ages.map(|ages| ages[side]);
        let settings =
            PolicySettings { held_out: 0.0, horizon: age.or(whole.settings.horizon), ..whole.settings.clone() };
        let mut policies = Policies::of(&whole.sources, &settings)?;
        let name = match age {
            Some(age) => format!("Within {}", counted(age, "year")),
            None => {
                let records = whole.records();
                let period = self.periods(records)?[side].clone();
                let is_within = |row: &u32| records.year(*row as usize).is_some_and(|year| period.contains(&year));
                policies.rows[0].retain(is_within);
                policies.unexposed.retain(is_within);
                format!("{} to {}", period.start(), period.end())
            }
        };
        let fit =
            |spec: &GlmSpec| Glm::fit(&policies, factors, spec, &spec.training_rows(&policies), progress).map(Arc::new);
        let glms = self.tariff.specs().map(fit).collect::<Result<_>>()?;
        Ok((name, Tariff::new(Arc::new(policies), factors.clone(), glms, None)))
    }

    fn periods(&self, records: &Records) -> Result<[std::ops::RangeInclusive<i16>; 2]> {
        let years = || (0..records.len()).filter_map(|row| records.year(row));
        let (first, last) =
            years().min().zip(years().max()).filter(|(first, last)| first < last).ok_or_else(|| {
                unusable!("Two periods need a column of years in {}, with at least two.", records.file)
            })?;
        let split = self.split_year.unwrap_or((first + last + 1) / 2);
        ensure!(
            first < split && split <= last,
            "The second period must start after {first}, and in {last} at the latest."
        );
        Ok([first..=split - 1, split..=last])
    }
}

pub fn policies(analysis: &Analysis) -> Outcome<Policies> {
    let settings = &analysis.study.tariff.policies;
    let inputs = || {
        Ok(PolicyInputs {
            index: if settings.use_index {
                Some((table(analysis, TableKind::Index)?, currency(analysis)?))
            } else {
                None
            },
            policies: table(analysis, TableKind::Policies)?,
            claims: table_if_loaded(analysis, TableKind::PolicyClaims)?,
            settings: settings.clone(),
        })
    };
    analysis.step(Step::long("Preparing the policies"), inputs, |inputs, _| inputs.policies())
}

pub fn factors(analysis: &Analysis) -> Outcome<Factors> {
    let settings = &analysis.study.tariff;
    let inputs = || {
        Ok(FactorInputs {
            policies: policies(analysis)?,
            specs: settings.factors.clone(),
            other_factors: settings.other_factors,
            interactions: settings.interactions.clone(),
        })
    };
    analysis.step(Step::long("Banding the factors"), inputs, |inputs, _| {
        Factors::of(&inputs.policies, &inputs.specs, inputs.other_factors)?
            .with_interactions(&inputs.policies, &inputs.interactions)
    })
}

fn tariff_data(analysis: &Analysis) -> Result<Data, Unavailable> {
    Ok(Data { policies: policies(analysis)?, factors: factors(analysis)? })
}

pub fn glm(analysis: &Analysis, family: Family) -> Outcome<Glm> {
    let settings = &analysis.study.tariff;
    let (power, form) = if family == Family::Tweedie { (settings.power, settings.form) } else { Default::default() };
    let inputs = || Ok(GlmInputs { data: tariff_data(analysis)?, family, power, form });
    analysis.step(
        Step::long("Fitting the tariff").of(family),
        inputs,
        |GlmInputs { data, family, power, form }, progress| {
            let spec = GlmSpec { power: *power, form: *form, ..GlmSpec::new(*family, &data.factors) };
            Glm::fit(&data.policies, &data.factors, &spec, &spec.training_rows(&data.policies), progress)
        },
    )
}

/// The product of the GLMs of some families, or trees with the response, weights and power of the first.
pub fn tariff_of(analysis: &Analysis, families: &[Family], boosted: bool) -> Outcome<Tariff> {
    let inputs = || {
        Ok(TariffInputs {
            data: tariff_data(analysis)?,
            glms: families.iter().map(|family| glm(analysis, *family)).collect::<Result<_, _>>()?,
            boosting: boosted.then_some(analysis.study.tariff.boosting),
        })
    };
    let step = match *families {
        [family] if boosted => Step::long("Boosting").of(family),
        [family] => Step::long("Rating the policies").of(family),
        _ => Step::long("Multiplying the models"),
    };
    analysis.step(step, inputs, TariffInputs::tariff)
}

/// The families of the chosen model. A file without costs has only its counts to model.
pub fn tariff_families(analysis: &Analysis) -> Result<Vec<Family>, Unavailable> {
    let settings = &analysis.study.tariff;
    ensure!(
        settings.count_family.response() == Response::Count && settings.cost_family.response() == Response::MeanCost,
        "The families of count and cost are mixed up."
    );
    Ok(match settings.model {
        TariffModel::Tweedie if !policies(analysis)?.cost.is_empty() => vec![Family::Tweedie],
        TariffModel::Product => vec![settings.count_family, settings.cost_family],
        TariffModel::MeanCost => vec![settings.cost_family],
        TariffModel::Occurrence => vec![Family::Logistic],
        TariffModel::Tweedie | TariffModel::Count => vec![settings.count_family],
    })
}

pub fn chosen_tariff(analysis: &Analysis) -> Outcome<Tariff> {
    let families = tariff_families(analysis)?;
    tariff_of(
        analysis,
        &families,
        analysis.study.tariff.boosted && families.len() == 1 && families != [Family::Logistic],
    )
}

/// The family whose response the trees are a yardstick for.
pub fn boosted_family(analysis: &Analysis) -> Result<Family, Unavailable> {
    Ok(match tariff_families(analysis)?[..] {
        [Family::Logistic] if !policies(analysis)?.count.is_empty() => Family::Poisson,
        [only] if only != Family::Logistic => only,
        _ => Family::Tweedie,
    })
}

pub fn factor_tests(analysis: &Analysis, family: Family) -> Outcome<Vec<FactorTest>> {
    let inputs = || Ok((tariff_data(analysis)?, glm(analysis, family)?));
    analysis.step(Step::long("Testing the factors").of(family), inputs, |(data, glm), progress| {
        drop_one(&data.policies, &data.factors, glm, progress)
    })
}

/// Selects factors step by step, for the chosen model's first family.
pub fn factor_selection(analysis: &Analysis) -> Outcome<Selection> {
    let settings = &analysis.study.tariff;
    let inputs = || {
        Ok(SelectionInputs {
            data: tariff_data(analysis)?,
            glm: glm(analysis, tariff_families(analysis)?[0])?,
            direction: settings.direction,
            criterion: settings.criterion,
        })
    };
    analysis.step(
        Step::long("Selecting factors"),
        inputs,
        |SelectionInputs { data, glm, direction, criterion }, progress| {
            stepwise(&data.policies, &data.factors, &glm.spec, *direction, *criterion, progress)
        },
    )
}

/// The chosen GLM on two periods or at two observation ages, each with its name. No row is held out.
pub fn two_tariffs(analysis: &Analysis) -> Outcome<Vec<(String, Tariff)>> {
    let settings = &analysis.study.tariff;
    let inputs = || {
        Ok(PeriodInputs {
            tariff: tariff_of(analysis, &tariff_families(analysis)?, false)?,
            split_year: settings.split_year,
            ages: settings.ages,
        })
    };
    analysis.step(Step::long("Fitting two periods"), inputs, |inputs, progress| {
        (0..2).map(|side| inputs.part(side, progress)).collect()
    })
}

pub fn scores(analysis: &Analysis) -> Outcome<Scores> {
    analysis.step(
        Step::long("Pricing the policies"),
        || Ok((chosen_tariff(analysis)?, table_if_loaded(analysis, TableKind::Scored)?)),
        |(tariff, other), _| score(tariff, other.as_ref().map(|table| &*table.records)),
    )
}
