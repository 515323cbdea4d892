//! From the tables and the pricing curve to each method of pricing.

use super::{Analysis, Outcome, Prepared, TodaysMoney, Unavailable, optional};
use crate::curves::CurveSpec;
use crate::error::{Result, ensure, unusable};
use crate::note::Note;
use crate::pricing::{
    Ceiling, CurveModel, Curves, Experience, Exposure, FrequencyModel, FrequencySettings, Inuring, Portfolio,
    PortfolioSettings,
};
use crate::progress::Progress;
use crate::records::{Records, Role, TableKind};
use crate::study::document::SavedCurve;
use crate::study::engine::{Shared, Step};
use std::borrow::Cow;

#[derive(PartialEq)]
pub(super) struct PortfolioInputs {
    profile: Shared<Prepared>,
    pub settings: PortfolioSettings,
    pub inuring: Inuring,
    library: Vec<SavedCurve>,
    /// For a profile without premiums.
    total_premium: Option<f64>,
    /// For a limits profile.
    money: Option<TodaysMoney>,
}

fn lacks_premiums(profile: &Records) -> bool {
    !profile.has(Role::Premium) && !profile.has(Role::ExpectedLoss)
}

impl PortfolioInputs {
    /// With its sums insured multiplied by `inflation`.
    pub fn portfolio(&self, inflation: f64) -> Result<Portfolio> {
        let curve_named = |name: &str| SavedCurve::find(&self.library, name);
        let build = |spec: &CurveSpec| match &self.money {
            Some(money) => money.restate(spec).map(CurveModel::certain_in_money),
            None => spec.build().map(CurveModel::certain),
        };
        let mut records = Cow::Borrowed(&*self.profile.records);
        if inflation != 1.0 {
            records = Cow::Owned(records.with_values_times(inflation));
        }
        if lacks_premiums(&records) {
            ensure!(
                self.money.is_none(),
                "{} has no column recognised as premium, which a limits profile needs.",
                records.file
            );
            let total = self.total_premium.ok_or_else(|| {
                unusable!(
                    "{} has no column recognised as premium. Give the subject premium, to share it out by value.",
                    records.file
                )
            })?;
            records = Cow::Owned(records.with_premium_by_value(total));
        }
        let mut portfolio =
            Portfolio::of(&records, &self.settings, self.inuring, &Curves { named: &curve_named, build: &build })?;
        portfolio.notes.extend(self.profile.notes.iter().cloned());
        portfolio.notes.extend(self.total_premium.map(|_| {
            Note::done(format!("{} has no premiums, so the subject premium is shared out by value.", records.file))
        }));
        Ok(portfolio)
    }
}

#[derive(PartialEq)]
struct FrequencyInputs {
    /// `None` where the parameters are typed.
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

impl Analysis<'_> {
    pub fn portfolio(&self) -> Outcome<Portfolio> {
        self.portfolio_step(Step::quick("Preparing the profile"), self.study.pricing.portfolio.clone())
    }

    /// With its bands spread, whatever the setting. A band's mean alone would hide its largest risks.
    pub(super) fn spread_portfolio(&self) -> Outcome<Portfolio> {
        let as_set = self.portfolio()?;
        if as_set.is_spread() {
            return Ok(as_set);
        }
        let settings = PortfolioSettings { spread: true, ..self.study.pricing.portfolio.clone() };
        self.portfolio_step(Step::quick("Spreading the bands"), settings)
    }

    fn portfolio_step(&self, step: Step, settings: PortfolioSettings) -> Outcome<Portfolio> {
        let inputs = || {
            Ok(PortfolioInputs {
                settings,
                ..self.portfolio_inputs(self.risks()?, self.study.pricing.subject_premium)?
            })
        };
        self.step(step, inputs, |inputs, _| inputs.portfolio(1.0))
    }

    /// Any profile, under this study's settings. `premium` is shared out over one that has none.
    pub(super) fn portfolio_inputs(
        &self,
        profile: Shared<Prepared>,
        premium: Option<f64>,
    ) -> Result<PortfolioInputs, Unavailable> {
        let pricing = &self.study.pricing;
        Ok(PortfolioInputs {
            total_premium: premium.filter(|_| lacks_premiums(&profile.records)),
            money: profile.records.has_limits_alone().then(|| self.todays_money()).transpose()?,
            profile,
            settings: pricing.portfolio.clone(),
            inuring: pricing.inuring,
            library: self.study.library.clone(),
        })
    }

    pub fn exposure(&self) -> Outcome<Exposure> {
        self.step(
            Step::quick("Applying the curve"),
            || Ok((self.portfolio()?, self.pricing_curve()?)),
            |(portfolio, curve), _| Exposure::new(portfolio.0.clone(), curve.model.clone()),
        )
    }

    pub(super) fn subject_premium(&self) -> Result<Option<f64>, Unavailable> {
        if let Some(typed) = self.study.pricing.subject_premium {
            ensure!(typed > 0.0, "The subject premium must be positive.");
            return Ok(Some(typed));
        }
        let has_estimate = self.study.sources.contains_key(&TableKind::Premiums)
            && optional(self.table(TableKind::Premiums))?.is_ok_and(|table| table.records.has(Role::EstimatedPremium));
        if has_estimate
            && let Some(coming) = optional(self.experience())?.ok().and_then(|experience| experience.coming_premium)
        {
            return Ok(Some(coming));
        }
        match optional(self.portfolio())?.ok().and_then(|portfolio| portfolio.subject_premium) {
            None => Ok(optional(self.experience())?.ok().and_then(|experience| experience.latest_premium())),
            known => Ok(known),
        }
    }

    pub fn frequency(&self) -> Outcome<FrequencyModel> {
        let settings = &self.study.pricing.frequency;
        let inputs = || {
            Ok(FrequencyInputs {
                experience: if settings.typed { None } else { Some(self.experience()?) },
                subject_premium: if settings.typed { None } else { self.subject_premium()? },
                settings: settings.clone(),
                ceiling: if settings.stop_at_risks { optional(self.ceiling())?.ok() } else { None },
            })
        };
        self.step(Step::quick("Fitting severity"), inputs, FrequencyInputs::model)
    }

    fn ceiling(&self) -> Outcome<Ceiling> {
        self.step(
            Step::quick("Sizing the risks"),
            || self.spread_portfolio(),
            |portfolio, _| Ok(Ceiling::of(portfolio)),
        )
    }
}
