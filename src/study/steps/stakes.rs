//! What hangs on each doubt about the reading: the account is read and priced again under each answer.

use super::analysis::Analysis;
use super::doubts::{Raised, Test, raised};
use super::methods::methods;
use super::outcome::Outcome;
use super::question::{Alternative, Question};
use super::readings::{lend_reading, readings_of_account};
use super::tables::{reconciliation, table};
use super::worth::only_method;
use crate::error::{Error, Result};
use crate::import::Reading;
use crate::note::{Note, Notes};
use crate::pricing::Approach;
use crate::progress::Progress;
use crate::study::document::{Reply, Study, TableSlot};
use crate::study::engine::{Immediate, Shared, Step};
use rayon::prelude::*;

/// What stands in place of a verdict while a question is open.
pub const NO_VERDICT: &str = "No verdict is given until the questions about the reading are answered.";

/// A doubt under which no layer moves by this share is a note, and no question.
const MATERIAL: f64 = 0.02;
/// Premiums within this factor of each other bear a reading out.
const CLOSE: f64 = 1.02;

#[derive(Debug, Default)]
pub struct Questions {
    /// Those that stop the price come first, and then the dearest.
    pub open: Vec<Question>,
    /// The doubts on which too little hangs.
    pub notes: Notes,
}

/// The figures of an account that an answer may move.
#[derive(Debug, Clone)]
struct Prices {
    expected_loss: f64,
    /// The subject premium, and each layer by its chosen method, by exposure rating and by burning cost.
    figures: Vec<f64>,
}

impl Prices {
    fn of(analysis: &Analysis) -> Result<Self> {
        for kind in analysis.study.sources.keys() {
            table(analysis, *kind)?;
        }
        let pricing = &analysis.study.pricing;
        let mut tower = pricing.tower().clone();
        let chosen = methods(analysis, only_method(analysis))?.basis.price(
            &tower,
            &pricing.rules,
            None,
            &analysis.progress(),
        )?;
        tower.covers.iter_mut().for_each(|cover| cover.selection = None);
        let by = |only: Approach| {
            methods(analysis, Some(only)).ok()?.basis.price(&tower, &pricing.rules, None, &analysis.progress()).ok()
        };
        let others = [Approach::Exposure, Approach::BurningCost].map(by);
        let layers = [&chosen].into_iter().chain(others.iter().flatten()).flat_map(|tower| &tower.layers);
        let figures =
            chosen.subject_premium.into_iter().chain(layers.map(|layer| layer.rating().price.expected_loss)).collect();
        Ok(Self { expected_loss: chosen.total(|price| price.expected_loss), figures })
    }

    fn differ_from(&self, other: &Self) -> bool {
        let differ = |(own, other): (&f64, &f64)| (own - other).abs() > MATERIAL * own.min(*other);
        self.figures.len() != other.figures.len() || self.figures.iter().zip(&other.figures).any(differ)
    }
}

/// A question, with the money between its cheapest and its dearest answer. It has none if that is immaterial.
struct Staked {
    question: Question,
    stake: Option<f64>,
}

#[derive(PartialEq)]
struct Inputs {
    study: Study,
    readings: Vec<(TableSlot, Shared<Reading>)>,
    raised: Shared<Vec<Raised>>,
}

impl Inputs {
    /// Each answer has a runner of its own, so that they are worked out side by side.
    fn under<T>(&self, replies: &[Reply], progress: &Progress, work: impl FnOnce(&Analysis) -> T) -> T {
        let runner = Immediate::within(progress);
        let analysis = Analysis::new(&self.study, &runner);
        self.readings.iter().for_each(|(slot, reading)| lend_reading(&analysis, *slot, reading));
        let mut study = self.study.clone();
        replies.iter().for_each(|reply| reply.apply(&mut study));
        work(&analysis.beside("answer", &study))
    }

    fn premiums_agree(&self, replies: &[Reply], within: f64, progress: &Progress) -> bool {
        let ratio = self.under(replies, progress, |analysis| reconciliation(analysis).ok()?.premium_ratio);
        ratio.is_some_and(|ratio| ratio.ln().abs() <= within.ln())
    }

    /// The questions that are left once the profile's premium has been held against the year's under each answer.
    fn tested(&self, progress: &Progress) -> Vec<&Question> {
        let agrees = self.premiums_agree(&[], CLOSE, progress);
        let a_rival_agrees = |question: &Question, within: f64| {
            question.answers[1..].par_iter().any(|answer| self.premiums_agree(&answer.replies, within, progress))
        };
        let has_rivals = |raised: &&Raised| raised.test == Test::MayClose && raised.question.answers.len() > 1;
        let is_alone = |question: &Question| {
            self.raised.iter().filter(has_rivals).all(|other| other.question.kind == question.kind)
        };
        let is_open = |Raised { question, test }: &&Raised| match test {
            Test::None => true,
            Test::MayClose => {
                !agrees
                    || (question.answers.len() > 1 && !is_alone(question))
                    || a_rival_agrees(question, CLOSE * CLOSE)
            }
            Test::MayOpen => a_rival_agrees(question, CLOSE),
            Test::LastResort => false,
        };
        let open: Vec<&Raised> = self.raised.iter().filter(is_open).collect();
        let is_explained =
            open.iter().any(|raised| raised.test != Test::None && a_rival_agrees(&raised.question, CLOSE));
        let last = self.raised.iter().filter(|raised| raised.test == Test::LastResort && !is_explained);
        open.into_iter().chain(last).map(|raised| &raised.question).collect()
    }

    /// An answer under which the tables cannot be used is not offered, unless it only leads to another question.
    fn staked(&self, question: &Question, now: Option<&Prices>, progress: &Progress) -> Staked {
        let tried: Vec<Result<Prices>> =
            question.answers.par_iter().map(|answer| self.under(&answer.replies, progress, Prices::of)).collect();
        let is_usable = |prices: &Result<Prices>| now.is_none() || matches!(prices, Ok(_) | Err(Error::Question(..)));
        let priced = |(answer, prices): (&Alternative, &Result<Prices>)| Alternative {
            expected_loss: prices.as_ref().ok().map(|prices| prices.expected_loss),
            ..answer.clone()
        };
        let answers: Vec<Alternative> =
            question.answers.iter().zip(&tried).filter(|(_, prices)| is_usable(prices)).map(priced).collect();
        let moves =
            |prices: &Result<Prices>| prices.as_ref().ok().zip(now).is_none_or(|(prices, now)| prices.differ_from(now));
        let is_a_guess = question.answers.len() == 1;
        let losses = || answers.iter().filter_map(|answer| answer.expected_loss);
        let spread =
            losses().fold(0.0, f64::max) - if is_a_guess { 0.0 } else { losses().reduce(f64::min).unwrap_or(0.0) };
        let stake = (is_a_guess || question.is_blocking || tried.iter().filter(|prices| is_usable(prices)).any(moves))
            .then_some(spread);
        Staked { question: Question { answers, ..question.clone() }, stake }
    }

    fn questions(&self, progress: &Progress) -> Result<Questions> {
        let tested = self.tested(progress);
        let now = (!tested.is_empty()).then(|| self.under(&[], progress, Prices::of).ok()).flatten();
        let mut all: Vec<Staked> =
            tested.par_iter().map(|question| self.staked(question, now.as_ref(), progress)).collect();
        progress.check()?;
        // A wrong column looks like a wrong unit, so a doubt that could lift the block comes before it.
        let urgency = |question: &Question| match now {
            None if !question.is_blocking && question.answers.iter().any(|answer| answer.expected_loss.is_some()) => 2,
            _ => u8::from(question.is_blocking),
        };
        all.sort_by(|a, b| {
            urgency(&b.question)
                .cmp(&urgency(&a.question))
                .then(b.stake.unwrap_or(0.0).total_cmp(&a.stake.unwrap_or(0.0)))
        });
        let mut questions = Questions::default();
        for Staked { question, stake } in all {
            match (stake, question.answers.first()) {
                (Some(_), _) => questions.open.push(question),
                (None, Some(taken)) => questions.notes.push(Note::done(format!(
                    "{} Taken: {}. No other answer moves a layer by 2%.",
                    question.text, taken.text
                ))),
                (None, None) => {}
            }
        }
        Ok(questions)
    }
}

pub fn questions(analysis: &Analysis) -> Outcome<Questions> {
    let raised = raised(analysis)?;
    if raised.is_empty() {
        return analysis.step(Step::quick("Finding no doubt"), || Ok(()), |(), _| Ok(Questions::default()));
    }
    let inputs =
        || Ok(Inputs { study: analysis.study.account_alone(), readings: readings_of_account(analysis)?, raised });
    analysis.step(Step::long("Pricing the doubts"), inputs, Inputs::questions)
}

/// Whether a question about the reading is open, or may turn out to be. Waiting for that holds no price up.
pub fn is_provisional(analysis: &Analysis) -> bool {
    let was_stale = analysis.is_stale();
    let is_open = match questions(analysis) {
        Ok(questions) => !questions.open.is_empty(),
        Err(_) => raised(analysis).is_ok_and(|raised| raised.iter().any(|raised| raised.test != Test::MayOpen)),
    };
    if !was_stale {
        analysis.forget_staleness();
    }
    is_open
}
