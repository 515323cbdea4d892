//! What a tariff is judged by: how its factors go together, how it ranks, what it leaves unexplained, and its rivals.

use super::tariff::{boosted_family, chosen_tariff, factors, policies, tariff_families, tariff_of};
use super::{Analysis, Outcome, Unavailable, optional};
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::numerics::Xy;
use crate::study::engine::{Shared, Step};
use crate::tariff::{
    Association, BoxPlot, Factors, Family, Glm, Judgement, ModelComparison, ResidualKind, Tariff, association, judge,
    quantile_residuals, residuals_by_level,
};
use std::sync::Arc;

pub struct FactorAssociation {
    pub factors: Shared<Factors>,
    pub found: Association,
}

pub fn factor_association(analysis: &Analysis) -> Outcome<FactorAssociation> {
    let inputs = || Ok((factors(analysis)?, policies(analysis)?));
    analysis.step(Step::long("Measuring association"), inputs, |(factors, policies), _| {
        Ok(FactorAssociation { factors: factors.clone(), found: association(policies, factors) })
    })
}

pub struct RankedTariff {
    pub tariff: Shared<Tariff>,
    /// How it ranks the training rows and the held-out ones, each where they have a claim.
    pub judgements: [Option<Judgement>; 2],
}

pub fn ranked_tariff(analysis: &Analysis) -> Outcome<RankedTariff> {
    let inputs = || chosen_tariff(analysis);
    analysis.step(Step::long("Ranking the policies"), inputs, |tariff, _| {
        let judgements = tariff.policies.rows.each_ref().map(|rows| judge(tariff, rows));
        Ok(RankedTariff { tariff: tariff.clone(), judgements })
    })
}

pub struct TariffResiduals {
    pub ranked: Shared<RankedTariff>,
    /// Each of the tariff's GLMs has its quantile residuals, against the normal quantiles.
    pub quantiles: Vec<Vec<Xy>>,
}

pub fn tariff_residuals(analysis: &Analysis) -> Outcome<TariffResiduals> {
    let inputs = || ranked_tariff(analysis);
    analysis.step(Step::long("Finding residuals"), inputs, |ranked, _| {
        let tariff = &ranked.tariff;
        let quantiles = tariff.glms.iter().map(|glm| quantile_residuals(tariff, glm, &tariff.policies.rows[0]));
        Ok(TariffResiduals { ranked: ranked.clone(), quantiles: quantiles.collect() })
    })
}

pub struct FactorResiduals {
    pub tariff: Shared<Tariff>,
    /// The factor's place among the tariff's.
    pub factor: usize,
    pub kind: ResidualKind,
    /// Each of the tariff's GLMs has a box for every level that has rows.
    pub boxes: Vec<Vec<BoxPlot>>,
}

pub fn factor_residuals(analysis: &Analysis, name: &str, kind: ResidualKind) -> Outcome<FactorResiduals> {
    let inputs = || Ok((tariff_of(analysis, &tariff_families(analysis)?, false)?, name.to_owned(), kind));
    analysis.step(Step::long("Finding residuals"), inputs, |(tariff, name, kind), _| {
        let factor = tariff.factors.in_view(name)?;
        let boxes = |glm: &Arc<Glm>| {
            let levels = residuals_by_level(tariff, glm, factor, *kind);
            levels.iter().enumerate().filter_map(|(level, residuals)| BoxPlot::of(level, residuals)).collect()
        };
        Ok(FactorResiduals {
            tariff: tariff.clone(),
            factor,
            kind: *kind,
            boxes: tariff.glms.iter().map(boxes).collect(),
        })
    })
}

pub struct RivalModels {
    pub compared: ModelComparison,
    /// Why each of the others could not be fitted.
    pub failures: Vec<Error>,
}

/// Fits every model that the policies allow, and compares them.
pub fn rival_models(analysis: &Analysis) -> Outcome<RivalModels> {
    let inputs = || every_model(analysis);
    analysis.step(Step::long("Comparing the models"), inputs, |outcomes, _| {
        let tariffs: Vec<Arc<Tariff>> = outcomes.iter().flatten().map(|tariff| tariff.0.clone()).collect();
        let failures: Vec<Error> =
            outcomes.iter().filter_map(|outcome| outcome.clone().err()).map(Error::from).collect();
        let first_failure = || failures.first().cloned().unwrap_or(Error::Cancelled);
        Ok(RivalModels { compared: ModelComparison::of(&tariffs).ok_or_else(first_failure)?, failures })
    })
}

fn every_model(analysis: &Analysis) -> Result<Vec<Outcome<Tariff>>, Unavailable> {
    let policies = policies(analysis)?;
    let settings = &analysis.study.tariff;
    // Occurrence has one family, and so no rival.
    let has = |family: &Family| *family != Family::Logistic && !policies.response(family.response()).is_empty();
    let boosted = boosted_family(analysis)?;
    // All are asked for before any is waited for, so that they are fitted together.
    let mut asked: Vec<_> =
        Family::ALL.iter().copied().filter(has).map(|family| tariff_of(analysis, &[family], false)).collect();
    asked.insert(1, tariff_of(analysis, &[boosted], true));
    if has(&Family::Poisson) && has(&Family::Gamma) {
        asked.insert(1, tariff_of(analysis, &[settings.count_family, settings.cost_family], false));
    }
    asked.into_iter().map(optional).collect()
}
