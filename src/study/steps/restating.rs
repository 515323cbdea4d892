//! From the claims and the premiums to an experience as if in the pricing year.

use super::tables::{currency, listing, reporting_threshold, table, table_if_loaded, threshold_of};
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::error::{Result, ensure};
use crate::fitting::Deductibles;
use crate::note::Note;
use crate::pricing::{
    Experience, ExperienceSettings, ExperienceSources, IndexTable, Inuring, LossBasis, LossHistory, MoneyBasis,
    Netting, RateChanges, TrendTables, Trends,
};
use crate::records::{Records, ReportingThreshold, Role, TableKind, Yearly};
use crate::study::engine::{Shared, Step};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(PartialEq)]
struct TrendInputs {
    premiums: Option<Shared<Prepared>>,
    index: Option<Shared<Prepared>>,
    premium_index: Option<Shared<Prepared>>,
    rate_changes: Option<Shared<Prepared>>,
    house_index: Option<Yearly>,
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
            house_index: self.house_index.clone(),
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
    premium_retained: f64,
}

impl ExperienceInputs {
    fn experience(&self) -> Result<Experience> {
        let claims = match &self.premiums {
            Some(premiums) => self.claims.records.on_basis_of(&premiums.records)?,
            None => Cow::Borrowed(&*self.claims.records),
        };
        let claims = match claims {
            Cow::Owned(rebased) => Arc::new(rebased),
            Cow::Borrowed(_) => self.claims.records.clone(),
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

pub fn trends(analysis: &Analysis) -> Outcome<Trends> {
    let inputs = || {
        Ok(TrendInputs {
            premiums: table_if_loaded(analysis, TableKind::Premiums)?,
            index: table_if_loaded(analysis, TableKind::Index)?,
            premium_index: table_if_loaded(analysis, TableKind::PremiumIndex)?,
            rate_changes: table_if_loaded(analysis, TableKind::RateChanges)?,
            house_index: analysis.study.house.terms.index_for(&currency(analysis)?).cloned(),
            currency: currency(analysis)?,
            settings: analysis.study.pricing.experience.clone(),
        })
    };
    analysis.step(Step::quick("Finding the trends"), inputs, |inputs, _| inputs.trends())
}

/// The netting of the listing, where that is at 100% and some share is below that.
fn shares_of_listing(analysis: &Analysis, claims: &Records) -> Option<Netting> {
    let pricing = &analysis.study.pricing;
    let netting = pricing.bases.netting(claims, pricing.inuring);
    (netting.basis == MoneyBasis::Whole && (claims.has(Role::Share) || netting.share(None) != 1.0)).then_some(netting)
}

/// The claims at the cedant's share.
fn cedants_listing(analysis: &Analysis) -> Outcome<Prepared> {
    let claims = listing(analysis)?;
    analysis.study.pricing.bases.check()?;
    let Some(netting) = shares_of_listing(analysis, &claims.records) else { return Ok(claims) };
    analysis.step(
        Step::quick("Taking the cedant's share"),
        || Ok((claims, netting)),
        |(claims, netting), _| {
            let note = Note::done(format!(
                "The losses of {} are taken as at 100%, and brought to the cedant's share.",
                claims.records.file
            ));
            Ok(Prepared {
                records: netting.cedants_claims(&claims.records)?.into(),
                notes: claims.notes.clone().and([note]),
            })
        },
    )
}

fn cedants_threshold(analysis: &Analysis) -> Outcome<ReportingThreshold> {
    match shares_of_listing(analysis, &listing(analysis)?.records) {
        Some(_) => threshold_of(analysis, Step::quick("Finding the threshold of the cedant's share"), cedants_listing),
        None => reporting_threshold(analysis),
    }
}

/// The share of the premiums, as they are stated, that is subject to the treaty.
fn premium_retained(
    analysis: &Analysis,
    premiums: &Records,
    of_profile: impl FnOnce() -> Result<Option<f64>, Unavailable>,
) -> Result<f64, Unavailable> {
    let pricing = &analysis.study.pricing;
    let netting = pricing.bases.netting(premiums, pricing.inuring);
    let by_quota_share = 1.0 - netting.inuring.quota_share;
    if netting.basis == MoneyBasis::Net || !inures_by_risk(analysis)? {
        return Ok(netting.share(None) * by_quota_share);
    }
    let retained = of_profile()?;
    ensure!(
        retained.is_some() || pricing.inuring.surplus.is_none(),
        "An inuring surplus needs a gross risk profile, to tell how much premium it takes, or else premiums that are net."
    );
    Ok(netting.share(None) * retained.unwrap_or(by_quota_share))
}

/// Whether a surplus or facultative cover inures, so that only the profile can tell how much premium is left.
pub(super) fn inures_by_risk(analysis: &Analysis) -> Result<bool, Unavailable> {
    let is_facultative = |role: &Role| matches!(role, Role::FacAttachment | Role::FacLimit | Role::FacShare);
    let has_facultative = optional(table(analysis, TableKind::Profile))?
        .is_ok_and(|profile| profile.records.roles().any(|role| is_facultative(&role)));
    Ok(analysis.study.pricing.inuring.surplus.is_some() || has_facultative)
}

/// `retained` gives the share of the profile's premium that inuring cover leaves. It is asked only where that depends on the
/// risks.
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
        let premiums = table_if_loaded(analysis, TableKind::Premiums)?;
        let claims = cedants_listing(analysis)?;
        let premium_retained =
            premiums.as_ref().map(|premiums| premium_retained(analysis, &premiums.records, retained));
        Ok(ExperienceInputs {
            premium_retained: premium_retained.transpose()?.unwrap_or(1.0),
            premiums,
            inuring: pricing.bases.netting(&claims.records, pricing.inuring).inuring,
            claims,
            threshold: cedants_threshold(analysis)?,
            trends: trends(analysis)?,
            settings: pricing.experience.clone(),
            loss_basis,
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

/// The cedant's loss ratio, or `None` where the premiums have no losses beside them or the user has typed one.
pub fn loss_history(analysis: &Analysis) -> Result<Option<Outcome<LossHistory>>, Unavailable> {
    let pricing = &analysis.study.pricing;
    let premiums =
        pricing.portfolio.follows_history.then(|| optional(table(analysis, TableKind::Premiums))).transpose()?;
    let Some(Ok(premiums)) =
        premiums.filter(|premiums| premiums.as_ref().is_ok_and(|own| LossHistory::is_in(&own.records)))
    else {
        return Ok(None);
    };
    let inputs = || Ok((premiums, trends(analysis)?, pricing.experience.clone()));
    let history =
        analysis.step(Step::quick("Taking the past loss ratio"), inputs, |(premiums, trends, settings), _| {
            LossHistory::of(&premiums.records, trends, settings)
        });
    optional(history).map(Some)
}

/// The year that is priced, as far as it can be told without the profile.
pub(super) fn year_before_the_profile(analysis: &Analysis) -> Result<Option<i16>, Unavailable> {
    let has_claims = analysis.study.sources.contains_key(&TableKind::Claims) || analysis.study.has_no_claims();
    if has_claims && !inures_by_risk(analysis)? {
        return year_of(analysis, restated(analysis, || Ok(None)));
    }
    let of_index = optional(trends(analysis))?.ok().and_then(|trends| trends.last_year());
    Ok(analysis.study.pricing.experience.pricing_year.or(of_index))
}
