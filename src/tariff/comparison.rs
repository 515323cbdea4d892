//! Several models of one file, on the same rows.
//!
//! Deviances compare only under one power and one set of weights, so each is taken under those of the first model of
//! the same response.

use super::{Judgement, Response, Tariff, count_table, judge, vuong};
use std::sync::Arc;

/// A model on the rows that it is compared on.
pub struct Judged {
    pub tariff: Arc<Tariff>,
    pub deviance: Option<f64>,
    pub judgement: Option<Judgement>,
}

/// A GLM of the claim count, against the claims and against the others.
pub struct CountModel {
    pub tariff: Arc<Tariff>,
    /// The training rows by their number of claims, as [`count_table`] gives them.
    pub tally: Option<[[f64; 5]; 2]>,
    /// Vuong's statistic against each count model in turn.
    pub against: Vec<Option<f64>>,
}

pub struct ModelComparison {
    /// The models are judged on the held-out rows if there are any, and otherwise on the training rows.
    pub is_held_out: bool,
    pub judged: Vec<Judged>,
    pub counts: Vec<CountModel>,
}

impl ModelComparison {
    /// Gives `None` without a model.
    pub fn of(tariffs: &[Arc<Tariff>]) -> Option<Self> {
        let [training, held_out] = &tariffs.first()?.policies.rows;
        let rows = if held_out.is_empty() { training } else { held_out };
        let deviance = |tariff: &Tariff| {
            let yardstick = tariffs.iter().find(|other| other.response() == tariff.response())?;
            tariff.deviance_under(yardstick.specs().next()?, rows)
        };
        let judged = |tariff: &Arc<Tariff>| Judged {
            tariff: tariff.clone(),
            deviance: deviance(tariff),
            judgement: judge(tariff, rows),
        };
        let counts =
            || tariffs.iter().filter(|tariff| tariff.response() == Response::Count && tariff.boosted.is_none());
        let count_model = |tariff: &Arc<Tariff>| CountModel {
            tariff: tariff.clone(),
            tally: count_table(tariff),
            against: counts().map(|other| vuong(tariff, other)).collect(),
        };
        Some(Self {
            is_held_out: !held_out.is_empty(),
            judged: tariffs.iter().map(judged).collect(),
            counts: counts().map(count_model).collect(),
        })
    }

    /// The best converged model of a response: by deviance for the cost, and otherwise by AIC.
    pub fn best(&self, response: Response) -> Option<&Tariff> {
        let merit = |Judged { tariff, deviance, .. }: &&Judged| {
            if response == Response::Cost { *deviance } else { tariff.glms.first().map(|glm| glm.aic()) }
                .unwrap_or(f64::MAX)
        };
        let rivals =
            self.judged.iter().filter(|Judged { tariff, .. }| tariff.response() == response && tariff.converged());
        rivals.min_by(|a, b| merit(a).total_cmp(&merit(b))).map(|best| &*best.tariff)
    }
}
