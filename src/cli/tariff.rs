//! A tariff's results as JSON.

use super::json::{Object, keyed, object};
use super::tariff_flags::TariffFlags;
use super::work::Work;
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::tariff as exhibits;
use crate::export;
use crate::records::Role;
use crate::study::steps;
use crate::tariff::{Factors, Glm, Relativity, Shrinkage, Tariff, judge};

fn glm_keys(glm: &Glm, factors: &Factors) -> Object {
    let penalty =
        |each: &Shrinkage| (&factors.all[each.factor].name, object! {"weight": each.weight, "freedom": each.freedom});
    object! {
        "family": glm.spec.family.key(), "deviance": glm.deviance, "log_likelihood": glm.log_likelihood,
        "aic": glm.aic(), "bic": glm.bic(), "dispersion": glm.dispersion, "coefficients": glm.terms(),
        "rows": glm.rows, "power": glm.spec.power, "theta": glm.theta(), "zero_weight": glm.zero_weight(),
        "penalties": keyed(glm.shrinkages.iter().map(penalty)),
    }
}

fn keys(tariff: &Tariff) -> Object {
    let named = |position: &usize| &tariff.factors.all[*position].name;
    let levels = |position: usize, relativities: Vec<Relativity>| {
        let factor = &tariff.factors.all[position];
        let per_unit = tariff.per_unit(position);
        let own = factor
            .levels
            .iter()
            .zip(relativities)
            .enumerate()
            .filter(|(level, _)| per_unit.is_none() || Some(*level) == factor.missing());
        per_unit
            .map(|relativity| ("per_unit", relativity))
            .into_iter()
            .chain(own.map(|(_, (level, relativity))| (level.name.as_str(), relativity)))
            .collect::<Vec<_>>()
    };
    let all: Vec<_> = tariff
        .used()
        .iter()
        .map(|position| (named(position), levels(*position, tariff.relativities(*position))))
        .collect();
    let by_level = |of: fn(&Relativity) -> Option<f64>| {
        keyed(
            all.iter()
                .map(|(name, levels)| (name, keyed(levels.iter().map(|(level, relativity)| (level, of(relativity)))))),
        )
    };
    let spec = tariff.specs().next().filter(|_| tariff.glms.len() < 2);
    let [training, held_out] = &tariff.policies.rows;
    let mut keys = model_keys(tariff);
    let of_zeros = |of: fn(&Relativity) -> Option<f64>| {
        keyed(tariff.factors.all.iter().enumerate().filter_map(|(position, factor)| {
            let names = factor.levels.iter().map(|level| &level.name);
            Some((&factor.name, keyed(names.zip(tariff.zero_odds(position)?.iter().map(of)))))
        }))
    };
    keys.extend(object! {
        "converged": tariff.converged(), "base": tariff.base().map(|base| base * tariff.load()),
        "load": tariff.load(), "balance": tariff.balance, "balanced_base": tariff.balanced_base(),
        "centres": keyed(tariff.used().iter().filter_map(|position| Some((named(position), tariff.factors.all[*position].linear?.centre)))),
        "relativities": by_level(|relativity| Some(relativity.value)),
        "standard_errors": by_level(|relativity| relativity.model_error),
        "robust_standard_errors": by_level(|relativity| relativity.error),
        "zero_odds": of_zeros(|odds| Some(odds.value)), "zero_standard_errors": of_zeros(|odds| odds.model_error),
        "gini": judge(tariff, training).map(|judgement| judgement.gini()),
        "held_out_gini": judge(tariff, held_out).map(|judgement| judgement.gini()),
        "held_out_deviance": spec.and_then(|spec| tariff.deviance_under(spec, held_out)),
    });
    keys
}

fn model_keys(tariff: &Tariff) -> Object {
    let named = |position: &usize| &tariff.factors.all[*position].name;
    let training = &tariff.policies.rows[0];
    match (&tariff.glms[..], &tariff.boosted) {
        ([glm], _) => glm_keys(glm, &tariff.factors),
        (_, Some(boosted)) => {
            let deviance = tariff.deviance_under(&boosted.spec, training);
            let likelihood = deviance.and_then(|deviance| tariff.likelihood_under(&boosted.spec, training, deviance));
            object! {
                "deviance": deviance, "log_likelihood": likelihood, "power": boosted.spec.power,
                "trees": boosted.trees(), "importance": keyed(tariff.used().iter().map(named).zip(boosted.importance())),
            }
        }
        (glms, None) => object! {
            "deviance": None::<f64>, "log_likelihood": glms.iter().map(|glm| glm.log_likelihood).sum::<f64>(),
            "parts": glms.iter().map(|glm| glm_keys(glm, &tariff.factors)).collect::<Vec<_>>(),
        },
    }
}

impl Work<'_> {
    pub fn tariff(&mut self, flags: Option<&TariffFlags>) -> Result<Object> {
        let tariff = steps::chosen_tariff(&self.analysis)?;
        let families = steps::tariff_families(&self.analysis)?;
        let mut keys = keys(&tariff);
        let name = |factor: &usize| &tariff.factors.all[*factor].name;
        self.report.notes.extend(tariff.notes.iter().cloned());
        self.show(|analysis| exhibits::relativities(analysis, "", None))?;
        if tariff.boosted.is_some() {
            let glm = steps::tariff_of(&self.analysis, &families, false)?;
            self.report.notes.extend(glm.notes.iter().cloned());
            keys.insert("glm".into(), self::keys(&glm).into());
            self.show(exhibits::trees)?;
        }
        if !tariff.policies.rows[1].is_empty() {
            self.show(exhibits::ranking)?;
        }
        let Some(flags) = flags else { return Ok(keys) };
        if flags.tests {
            let tests = steps::factor_tests(&self.analysis, families[0])?;
            for (key, is_of_zeros) in [("tests", false), ("zero_tests", true)] {
                let own = tests.iter().filter(|test| test.is_of_zeros == is_of_zeros).map(|test| {
                    (
                        name(&test.factor),
                        object! {"statistic": test.statistic, "freedom": test.freedom, "p_value": test.p_value},
                    )
                });
                keys.insert(key.into(), keyed(own).into());
            }
            self.show(exhibits::tests)?;
        }
        if flags.select.is_some() {
            keys.extend(object! {"selected": steps::factor_selection(&self.analysis)?.chosen.iter().map(name).collect::<Vec<_>>()});
            self.show(exhibits::selection)?;
        }
        if flags.score.is_some() {
            let scores = steps::scores(&self.analysis)?;
            self.report.notes.extend(scores.notes.iter().cloned());
            keys.insert("pure_premiums".into(), scores.records.numbers(Role::ExpectedLoss).collect());
            self.show(exhibits::priced)?;
        }
        if let Some(path) = &flags.save {
            export::save_table(
                &exhibits::rating_table(&tariff),
                export::Dialect::PLAIN,
                path,
                &self.analysis.progress(),
            )?;
        }
        Ok(keys)
    }
}
