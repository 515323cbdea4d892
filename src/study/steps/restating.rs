//! From the claims and the premiums to an experience as if in the pricing year.

use super::tables::{currency, listing, reporting_threshold, table_if_loaded};
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::error::Result;
use crate::fitting::Deductibles;
use crate::pricing::{
    Experience, ExperienceSettings, ExperienceSources, IndexTable, Inuring, LossBasis, RateChanges, TrendTables, Trends,
};
use crate::records::{ReportingThreshold, TableKind};
use crate::study::engine::{Shared, Step};
use std::borrow::Cow;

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

pub(super) fn trends(analysis: &Analysis) -> Outcome<Trends> {
    let inputs = || {
        Ok(TrendInputs {
            premiums: table_if_loaded(analysis, TableKind::Premiums)?,
            index: table_if_loaded(analysis, TableKind::Index)?,
            premium_index: table_if_loaded(analysis, TableKind::PremiumIndex)?,
            rate_changes: table_if_loaded(analysis, TableKind::RateChanges)?,
            currency: currency(analysis)?,
            settings: analysis.study.pricing.experience.clone(),
        })
    };
    analysis.step(Step::quick("Finding the trends"), inputs, |inputs, _| inputs.trends())
}

/// `retained` gives the share of the premium that an inuring surplus leaves. It is asked only if there is one.
pub(super) fn restated(
    analysis: &Analysis,
    retained: impl FnOnce() -> Result<Option<f64>, Unavailable>,
) -> Outcome<Experience> {
    let pricing = &analysis.study.pricing;
    let loss_basis = match analysis.study.curves.sample.deductibles {
        Deductibles::Automatic | Deductibles::Net => LossBasis::Net,
        Deductibles::GroundUp => LossBasis::GroundUp,
        Deductibles::Ignored => LossBasis::DeductibleIgnored,
    };
    let inputs = || {
        Ok(ExperienceInputs {
            premiums: table_if_loaded(analysis, TableKind::Premiums)?,
            premium_retained: if pricing.inuring.surplus.is_some() { retained()? } else { None },
            claims: listing(analysis)?,
            threshold: reporting_threshold(analysis)?,
            trends: trends(analysis)?,
            settings: pricing.experience.clone(),
            loss_basis,
            inuring: pricing.inuring,
        })
    };
    analysis.step(Step::quick("Restating claims"), inputs, |inputs, _| inputs.experience())
}

/// The year to which an experience is restated. Without one it is the typed year, or else the index's last.
pub(super) fn year_of(analysis: &Analysis, experience: Outcome<Experience>) -> Result<Option<i16>, Unavailable> {
    let of_experience = optional(experience)?.ok().map(|experience| experience.pricing_year);
    let of_index = optional(trends(analysis))?.ok().and_then(|trends| trends.last_year());
    Ok(of_experience.or(analysis.study.pricing.experience.pricing_year).or(of_index))
}
