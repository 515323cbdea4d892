//! The account's experience net of its inuring treaties, with its past profiles and its subject premium.

use super::exposure::{PortfolioInputs, exposure_rating, portfolio, portfolio_inputs};
use super::pricing_curve::{ChosenCurve, pricing_curve};
use super::restating::{restated, trends, year_of};
use super::tables::{reporting_threshold, table, table_if_loaded};
use super::{Analysis, Outcome, Unavailable, optional};
use crate::error::{Result, ensure};
use crate::pricing::{Experience, Exposure, PastProfiles, Trends};
use crate::records::{ReportingThreshold, Role, TableKind};
use crate::study::document::TableSlot;
use crate::study::engine::{Shared, Step};
use std::collections::BTreeMap;

#[derive(PartialEq)]
struct PastProfileInputs {
    profiles: BTreeMap<i16, PortfolioInputs>,
    today: Shared<Exposure>,
    curve: Shared<ChosenCurve>,
    trends: Shared<Trends>,
    pricing_year: i16,
}

impl PastProfileInputs {
    fn rate(&self) -> Result<PastProfiles> {
        let pricing_year = self.pricing_year;
        let rate = |(year, profile): (&i16, &PortfolioInputs)| {
            ensure!(*year < pricing_year, "The past profile of {year} is not before the pricing year, {pricing_year}.");
            let portfolio = profile.portfolio(self.trends.of_claims(*year, None, pricing_year)?)?;
            Ok((*year, Exposure::new(portfolio.into(), self.curve.model.clone())?))
        };
        Ok(PastProfiles {
            today: self.today.0.clone(),
            pricing_year,
            by_year: self.profiles.iter().map(rate).collect::<Result<_>>()?,
        })
    }
}

pub fn experience(analysis: &Analysis) -> Outcome<Experience> {
    restated(analysis, || {
        Ok(optional(portfolio(analysis))?
            .ok()
            .filter(|portfolio| !portfolio.is_stated_net)
            .map(|portfolio| portfolio.retained))
    })
}

/// The year that is priced, or `None` where nothing is dated.
pub fn pricing_year(analysis: &Analysis) -> Result<Option<i16>, Unavailable> {
    year_of(analysis, experience(analysis))
}

/// The listed claims' expenses over their losses, if they have any.
pub fn listed_expense_ratio(analysis: &Analysis) -> Result<Option<f64>, Unavailable> {
    Ok(table_if_loaded(analysis, TableKind::Claims)?.and_then(|claims| claims.records.mean_expense_ratio()))
}

/// The past profiles on the pricing curve, or `None` for a study without any.
pub(super) fn past_profiles(analysis: &Analysis) -> Option<Outcome<PastProfiles>> {
    // Only the shares of a profile count, so any premium will do for one that has none.
    let profile = |year: &i16| {
        Ok((*year, portfolio_inputs(analysis, table(analysis, TableSlot::PastProfile(*year))?, Some(1.0))?))
    };
    let inputs = || {
        Ok(PastProfileInputs {
            profiles: analysis.study.past_profiles.keys().map(profile).collect::<Result<_, Unavailable>>()?,
            today: exposure_rating(analysis)?,
            curve: pricing_curve(analysis)?,
            trends: trends(analysis)?,
            pricing_year: experience(analysis)?.pricing_year,
        })
    };
    (!analysis.study.past_profiles.is_empty())
        .then(|| analysis.step(Step::quick("Rating past profiles"), inputs, |inputs, _| inputs.rate()))
}

pub fn subject_premium(analysis: &Analysis) -> Result<Option<f64>, Unavailable> {
    if let Some(typed) = analysis.study.pricing.subject_premium {
        ensure!(typed > 0.0, "The subject premium must be positive.");
        return Ok(Some(typed));
    }
    let has_estimate = analysis.study.sources.contains_key(&TableKind::Premiums)
        && optional(table(analysis, TableKind::Premiums))?.is_ok_and(|table| table.records.has(Role::EstimatedPremium));
    if has_estimate
        && let Some(coming) = optional(experience(analysis))?.ok().and_then(|experience| experience.coming_premium)
    {
        return Ok(Some(coming));
    }
    match optional(portfolio(analysis))?.ok().and_then(|portfolio| portfolio.subject_premium) {
        None => Ok(optional(experience(analysis))?.ok().and_then(|experience| experience.latest_premium())),
        known => Ok(known),
    }
}

/// The threshold that the prices go by: the experience's, which has looked at each year, or else the listing's.
pub fn priced_threshold(analysis: &Analysis) -> Result<ReportingThreshold, Unavailable> {
    match optional(experience(analysis))? {
        Ok(experience) => Ok(experience.threshold.clone()),
        Err(_) => reporting_threshold(analysis).map(|threshold| ReportingThreshold::clone(&threshold)),
    }
}
