//! From the experience, or from typed parameters, to a model of frequency and severity.

use super::experience::{experience, subject_premium};
use super::exposure::spread_portfolio;
use super::{Analysis, Outcome, optional};
use crate::choice::Choice;
use crate::error::Result;
use crate::fitting::{Exceedance, TailPoint, hill_and_mean_excess};
use crate::pricing::{Ceiling, Experience, FrequencyModel, FrequencySettings, SeverityFamily, SeverityFit};
use crate::progress::Progress;
use crate::study::engine::{Shared, Step};

#[derive(PartialEq)]
struct FrequencyInputs {
    /// There is no experience where the parameters are typed.
    experience: Option<Shared<Experience>>,
    subject_premium: Option<f64>,
    settings: FrequencySettings,
    ceiling: Option<Shared<Ceiling>>,
}

impl FrequencyInputs {
    fn model(&self, progress: &Progress) -> Result<FrequencyModel> {
        let settings = &self.settings;
        let ceiling = self.ceiling.clone().map(|Shared(ceiling)| ceiling);
        match &self.experience {
            Some(experience) => {
                FrequencyModel::fit(experience.0.clone(), ceiling, settings, self.subject_premium, progress)
            }
            None => Ok(FrequencyModel::typed(&settings.classes, settings.variance_ratio)?.under(ceiling)),
        }
    }
}

pub fn frequency_model(analysis: &Analysis) -> Outcome<FrequencyModel> {
    let settings = &analysis.study.pricing.frequency;
    let inputs = || {
        Ok(FrequencyInputs {
            experience: if settings.typed { None } else { Some(experience(analysis)?) },
            subject_premium: if settings.typed { None } else { subject_premium(analysis)? },
            settings: settings.clone(),
            ceiling: if settings.stop_at_risks { optional(ceiling(analysis))?.ok() } else { None },
        })
    };
    analysis.step(Step::quick("Fitting severity"), inputs, FrequencyInputs::model)
}

fn ceiling(analysis: &Analysis) -> Outcome<Ceiling> {
    analysis.step(
        Step::quick("Sizing the risks"),
        || spread_portfolio(analysis),
        |portfolio, _| Ok(Ceiling::of(portfolio)),
    )
}

/// What a severity and its threshold are chosen by. Both lists are empty for a typed model.
pub struct SeverityChecks {
    /// Every family, fitted to the same claims.
    pub rivals: Vec<SeverityFit>,
    pub tail: Vec<TailPoint>,
}

pub fn severity_checks(analysis: &Analysis) -> Outcome<SeverityChecks> {
    let inputs = || frequency_model(analysis);
    analysis.step(Step::long("Fitting every severity"), inputs, |model, progress| {
        Ok(SeverityChecks {
            rivals: SeverityFamily::ALL.iter().filter_map(|family| model.rival(*family, progress)).collect(),
            tail: model.fitted.iter().flat_map(|fitted| tail_points(&fitted.experience)).collect(),
        })
    })
}

fn tail_points(experience: &Experience) -> Vec<TailPoint> {
    let claims = experience.above(experience.complete_above).iter().map(|claim| Exceedance::complete(claim.amount));
    hill_and_mean_excess(&claims.collect::<Vec<_>>())
}
