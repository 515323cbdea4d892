//! What each open input is worth: the tower is priced again under a low and a high answer.

use super::methods::methods;
use super::open_points::{Query, Trial, queries};
use super::readings::{lend_reading, readings_of_account};
use super::{Analysis, Outcome};
use crate::error::Result;
use crate::import::Reading;
use crate::pricing::{Approach, DefaultPrice};
use crate::progress::Progress;
use crate::study::document::{Study, TableSlot};
use crate::study::engine::{Immediate, Shared, Step};

/// The tower's expected loss under one answer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Answer {
    pub trial: Trial,
    pub expected_loss: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct PricedQuery {
    pub query: Query,
    pub low: Answer,
    pub high: Answer,
}

impl PricedQuery {
    /// The money that hangs on the answer.
    pub fn worth(&self) -> f64 {
        self.high.expected_loss - self.low.expected_loss
    }
}

#[derive(Debug)]
pub struct Worth {
    /// The tower's expected loss as it is priced.
    pub expected_loss: f64,
    /// The dearest comes first.
    pub queries: Vec<PricedQuery>,
}

#[derive(PartialEq)]
struct Inputs {
    study: Study,
    readings: Vec<(TableSlot, Shared<Reading>)>,
    queries: Vec<Query>,
}

impl Inputs {
    fn worth(&self, progress: &Progress) -> Result<Worth> {
        let runner = Immediate::within(progress);
        let analysis = Analysis::new(&self.study, &runner);
        self.readings.iter().for_each(|(slot, reading)| lend_reading(&analysis, *slot, reading));
        let only = only_method(&analysis);
        let expected_loss = tower_loss(&analysis, only)?;
        let answer = |trial: Trial| {
            let mut study = self.study.clone();
            trial.apply(&mut study);
            // An answer that the data contradict leaves the price as it is.
            let tried =
                (trial != Trial::AsItIs).then(|| tower_loss(&analysis.beside("trial", &study), only).ok()).flatten();
            tried
                .map_or(Answer { trial: Trial::AsItIs, expected_loss }, |expected_loss| Answer { trial, expected_loss })
        };
        let mut queries = Vec::new();
        for query in &self.queries {
            let mut answers = query.trials.map(answer);
            progress.check()?;
            answers.sort_by(|a, b| a.expected_loss.total_cmp(&b.expected_loss));
            let [low, high] = answers;
            // Both answers may move the price the same way, and then the price as it stands is one end.
            let as_it_is = Answer { trial: Trial::AsItIs, expected_loss };
            let low = if low.expected_loss > expected_loss { as_it_is } else { low };
            let high = if high.expected_loss < expected_loss { as_it_is } else { high };
            queries.push(PricedQuery { query: query.clone(), low, high });
        }
        queries.sort_by(|a, b| b.worth().total_cmp(&a.worth()));
        Ok(Worth { expected_loss, queries })
    }
}

/// The other methods need not be worked out where updated exposure prices every layer.
pub fn only_method(analysis: &Analysis) -> Option<Approach> {
    let pricing = &analysis.study.pricing;
    let is_default = pricing.rules.default_price == DefaultPrice::Updated
        && pricing.tower().covers.iter().all(|cover| cover.selection.is_none());
    Some(Approach::Updated).filter(|only| is_default && methods(analysis, Some(*only)).is_ok())
}

fn tower_loss(analysis: &Analysis, only: Option<Approach>) -> Result<f64> {
    let pricing = &analysis.study.pricing;
    let tower = methods(analysis, only)?.basis.price(pricing.tower(), &pricing.rules, None, &analysis.progress())?;
    Ok(tower.total(|price| price.expected_loss))
}

pub fn worth_of_queries(analysis: &Analysis) -> Outcome<Worth> {
    let inputs = || {
        methods(analysis, None)?;
        Ok(Inputs {
            readings: readings_of_account(analysis)?,
            queries: queries(analysis)?,
            study: analysis.study.account_alone(),
        })
    };
    analysis.step(Step::long("Pricing what is not known"), inputs, Inputs::worth)
}
