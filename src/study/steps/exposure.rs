//! From the risks and the pricing curve to exposure rating.

use super::money::{TodaysMoney, todays_money};
use super::pricing_curve::pricing_curve;
use super::risks::risks;
use super::{Analysis, Outcome, Prepared, Unavailable};
use crate::curves::CurveSpec;
use crate::error::{Result, ensure, unusable};
use crate::note::Note;
use crate::pricing::{CurveModel, Curves, Exposure, Inuring, Portfolio, PortfolioSettings};
use crate::records::{Business, Records, Role};
use crate::study::document::SavedCurve;
use crate::study::engine::{Shared, Step};
use std::borrow::Cow;

#[derive(PartialEq)]
pub(super) struct PortfolioInputs {
    profile: Shared<Prepared>,
    pub settings: PortfolioSettings,
    pub inuring: Inuring,
    library: Vec<SavedCurve>,
    /// The premium to share out over a profile that has none.
    total_premium: Option<f64>,
    /// A limits profile needs its curves in today's money.
    money: Option<TodaysMoney>,
}

fn lacks_premiums(profile: &Records) -> bool {
    !profile.has(Role::Premium) && !profile.has(Role::ExpectedLoss)
}

impl PortfolioInputs {
    /// The portfolio with its sums insured multiplied by `inflation`.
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

pub fn portfolio(analysis: &Analysis) -> Outcome<Portfolio> {
    portfolio_step(analysis, Step::quick("Preparing the profile"), analysis.study.pricing.portfolio.clone())
}

/// The portfolio with its bands spread, whatever the setting. A band's mean alone would hide its largest risks.
pub(super) fn spread_portfolio(analysis: &Analysis) -> Outcome<Portfolio> {
    let as_set = portfolio(analysis)?;
    if as_set.is_spread() {
        return Ok(as_set);
    }
    let settings = PortfolioSettings { spread: true, ..analysis.study.pricing.portfolio.clone() };
    portfolio_step(analysis, Step::quick("Spreading the bands"), settings)
}

fn portfolio_step(analysis: &Analysis, step: Step, settings: PortfolioSettings) -> Outcome<Portfolio> {
    let inputs = || {
        Ok(PortfolioInputs {
            settings,
            ..portfolio_inputs(analysis, risks(analysis)?, analysis.study.pricing.subject_premium)?
        })
    };
    analysis.step(step, inputs, |inputs, _| inputs.portfolio(1.0))
}

/// The inputs for any profile, under this study's settings. `premium` is shared out over one that has none.
pub(super) fn portfolio_inputs(
    analysis: &Analysis,
    profile: Shared<Prepared>,
    premium: Option<f64>,
) -> Result<PortfolioInputs, Unavailable> {
    let pricing = &analysis.study.pricing;
    Ok(PortfolioInputs {
        total_premium: premium.filter(|_| lacks_premiums(&profile.records)),
        money: (profile.records.business() == Business::Liability).then(|| todays_money(analysis)).transpose()?,
        profile,
        settings: pricing.portfolio.clone(),
        inuring: pricing.inuring,
        library: analysis.study.library.clone(),
    })
}

pub fn exposure_rating(analysis: &Analysis) -> Outcome<Exposure> {
    analysis.step(
        Step::quick("Applying the curve"),
        || Ok((portfolio(analysis)?, pricing_curve(analysis)?)),
        |(portfolio, curve), _| Exposure::new(portfolio.0.clone(), curve.model.clone()),
    )
}
