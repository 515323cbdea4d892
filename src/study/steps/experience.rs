//! From the claims, the premiums and the past profiles to an experience as if in the pricing year.

use super::exposure::PortfolioInputs;
use super::{Analysis, ChosenCurve, Outcome, Prepared, Unavailable, optional};
use crate::error::{Result, ensure};
use crate::fitting::Deductibles;
use crate::pricing::{
    Experience, ExperienceSettings, ExperienceSources, Exposure, IndexTable, Inuring, LossBasis, PastProfiles,
    RateChanges, TrendTables, Trends,
};
use crate::records::{ReportingThreshold, TableKind};
use crate::study::document::TableSlot;
use crate::study::engine::{Shared, Step};
use std::borrow::Cow;
use std::collections::BTreeMap;

#[derive(PartialEq)]
struct TrendInputs {
    premiums: Option<Shared<Prepared>>,
    index: Option<Shared<Prepared>>,
    premium_index: Option<Shared<Prepared>>,
    rate_changes: Option<Shared<Prepared>>,
    currency: String,
    settings: ExperienceSettings,
}

impl TrendInputs {
    fn trends(&self) -> Result<Trends> {
        let index = |table: &Shared<Prepared>| -> Result<IndexTable> {
            Ok(IndexTable {
                levels: table.records.index_by_year(&self.currency)?,
                doubts: table.records.series_doubts(),
            })
        };
        // A table of rate changes beats a column of the premiums.
        let rate_changes = |premiums: &Shared<Prepared>| {
            RateChanges::of(&self.rate_changes.as_ref().unwrap_or(premiums).records, premiums.records.year_basis)
        };
        self.settings.trends(TrendTables {
            index: self.index.as_ref().map(index).transpose()?,
            premium_index: self.premium_index.as_ref().map(index).transpose()?,
            rate_changes: self.premiums.as_ref().map(rate_changes).transpose()?.unwrap_or_default(),
        })
    }
}

#[derive(PartialEq)]
struct ExperienceInputs {
    claims: Shared<Prepared>,
    threshold: Shared<ReportingThreshold>,
    premiums: Option<Shared<Prepared>>,
    trends: Shared<Trends>,
    settings: ExperienceSettings,
    loss_basis: LossBasis,
    inuring: Inuring,
    premium_retained: Option<f64>,
}

impl ExperienceInputs {
    fn experience(&self) -> Result<Experience> {
        let claims = match &self.premiums {
            Some(premiums) => self.claims.records.on_basis_of(&premiums.records)?,
            None => Cow::Borrowed(&*self.claims.records),
        };
        let sources = ExperienceSources {
            claims: &claims,
            threshold: &self.threshold,
            premiums: self.premiums.as_ref().map(|table| &*table.records),
            trends: &self.trends,
            loss_basis: self.loss_basis,
            inuring: self.inuring,
            premium_retained: self.premium_retained,
        };
        let mut experience = Experience::of(&sources, &self.settings)?;
        experience.notes.extend(self.premiums.iter().chain([&self.claims]).flat_map(|table| table.notes.clone()));
        Ok(experience)
    }
}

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

impl Analysis<'_> {
    pub(super) fn trends(&self) -> Outcome<Trends> {
        let inputs = || {
            Ok(TrendInputs {
                premiums: self.table_if_loaded(TableKind::Premiums)?,
                index: self.table_if_loaded(TableKind::Index)?,
                premium_index: self.table_if_loaded(TableKind::PremiumIndex)?,
                rate_changes: self.table_if_loaded(TableKind::RateChanges)?,
                currency: self.currency()?,
                settings: self.study.pricing.experience.clone(),
            })
        };
        self.step(Step::quick("Finding the trends"), inputs, |inputs, _| inputs.trends())
    }

    pub fn experience(&self) -> Outcome<Experience> {
        let pricing = &self.study.pricing;
        let retained =
            || -> Result<_, Unavailable> { Ok(optional(self.portfolio())?.ok().map(|portfolio| portfolio.retained)) };
        let loss_basis = match self.study.curves.sample.deductibles {
            Deductibles::Automatic | Deductibles::Net => LossBasis::Net,
            Deductibles::GroundUp => LossBasis::GroundUp,
            Deductibles::Ignored => LossBasis::DeductibleIgnored,
        };
        let inputs = || {
            Ok(ExperienceInputs {
                premiums: self.table_if_loaded(TableKind::Premiums)?,
                premium_retained: if pricing.inuring.surplus.is_some() { retained()? } else { None },
                claims: self.listing()?,
                threshold: self.reporting_threshold()?,
                trends: self.trends()?,
                settings: pricing.experience.clone(),
                loss_basis,
                inuring: pricing.inuring,
            })
        };
        self.step(Step::quick("Restating claims"), inputs, |inputs, _| inputs.experience())
    }

    /// The listed claims' expenses over their losses, if they have any.
    pub fn listed_expense_ratio(&self) -> Result<Option<f64>, Unavailable> {
        Ok(self.table_if_loaded(TableKind::Claims)?.and_then(|claims| claims.records.mean_expense_ratio()))
    }

    /// `None` for a study without any.
    pub(super) fn past_profiles(&self) -> Option<Outcome<PastProfiles>> {
        // Only the shares of a profile count, so any premium will do for one that has none.
        let profile =
            |year: &i16| Ok((*year, self.portfolio_inputs(self.table(TableSlot::PastProfile(*year))?, Some(1.0))?));
        let inputs = || {
            Ok(PastProfileInputs {
                profiles: self.study.past_profiles.keys().map(profile).collect::<Result<_, Unavailable>>()?,
                today: self.exposure()?,
                curve: self.pricing_curve()?,
                trends: self.trends()?,
                pricing_year: self.experience()?.pricing_year,
            })
        };
        (!self.study.past_profiles.is_empty())
            .then(|| self.step(Step::quick("Rating past profiles"), inputs, |inputs, _| inputs.rate()))
    }
}
