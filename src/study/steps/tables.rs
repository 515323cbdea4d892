//! From what was read to tables in the study's currency, and how those agree.

use super::readings::reading;
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::error::{Result, ensure};
use crate::import::{Doubt, Reading};
use crate::note::Notes;
use crate::records::{
    Filter, Money, Reconciliation, Records, ReportingThreshold, Role, TableKind, ThresholdSettings, Values,
};
use crate::study::document::TableSlot;
use crate::study::engine::{Shared, Step};
use std::collections::BTreeSet;
use std::sync::Arc;

/// The subject of the answer that a table's amounts are right as they were read, however they compare with the others.
pub(super) const AS_READ: &str = "as-read";

#[derive(PartialEq)]
struct TableInputs {
    reading: Shared<Reading>,
    money: Money,
    currency: String,
    filter: Filter,
}

impl TableInputs {
    fn prepare(&self) -> Result<Prepared> {
        let mut records = self.reading.loaded.as_ref().map_err(Clone::clone)?.records.clone();
        let mut notes = Notes::new();
        if records.kind.holds_money() {
            if records.labels_in_use(Role::Currency).iter().any(|code| *code != self.currency) {
                self.money.convert(Arc::make_mut(&mut records), &self.currency)?;
            }
            if self.filter != Filter::default() && TableKind::ACCOUNT.contains(&records.kind) {
                notes = self.filter.apply(Arc::make_mut(&mut records))?;
            }
        }
        Ok(Prepared { records, notes })
    }
}

/// The currencies that the account's files name.
pub fn currencies(analysis: &Analysis) -> Outcome<BTreeSet<String>> {
    let kinds = analysis.study.sources.keys().filter(|kind| kind.holds_money());
    let past = analysis.study.past_profiles.keys().copied().map(TableSlot::PastProfile);
    currencies_of(analysis, Step::quick("Finding currencies"), kinds.copied().map(TableSlot::Own).chain(past))
}

pub(super) fn currencies_of(
    analysis: &Analysis,
    step: Step,
    slots: impl Iterator<Item = TableSlot>,
) -> Outcome<BTreeSet<String>> {
    analysis.step(
        step,
        || slots.map(|slot| reading(analysis, slot)).collect::<Result<Vec<_>, _>>(),
        |readings, _| {
            let tables = readings.iter().filter_map(|reading| reading.loaded.as_ref().ok());
            Ok(tables.flat_map(|loaded| loaded.records.labels_in_use(Role::Currency)).map(Into::into).collect())
        },
    )
}

/// The currency of every result; empty if none is named.
pub fn currency(analysis: &Analysis) -> Result<String, Unavailable> {
    currency_among(analysis, &*currencies(analysis)?)
}

/// Where the files name several currencies and the study none, the house's is taken if its rates reach them all.
pub(super) fn currency_among(analysis: &Analysis, named: &BTreeSet<String>) -> Result<String, Unavailable> {
    let house = &analysis.study.house.terms.money;
    let has_rates = analysis.study.money.rates.is_empty()
        && named.iter().all(|code| house.cross_rate(code, &house.currency).is_some());
    Ok(analysis
        .study
        .money
        .reporting_currency(named)
        .or_else(|error| has_rates.then(|| house.currency.clone()).ok_or(error))?)
}

pub fn table(analysis: &Analysis, slot: impl Into<TableSlot>) -> Outcome<Prepared> {
    let slot = slot.into();
    if let Some(table) = analysis.stand_in.as_ref().filter(|table| slot == table.records.kind.into()) {
        return Ok(table.clone());
    }
    let inputs = || {
        let (reading, currency) = (reading(analysis, slot)?, currency(analysis)?);
        Ok(TableInputs {
            reading,
            money: analysis.study.money_in(&currency),
            currency,
            filter: analysis.study.filter.clone(),
        })
    };
    analysis.step(Step::long("Preparing").of(slot), inputs, |inputs, _| inputs.prepare())
}

/// The table of claims. It is empty where the user has said that none was reported.
pub fn listing(analysis: &Analysis) -> Outcome<Prepared> {
    if !analysis.study.has_no_claims() {
        return table(analysis, TableKind::Claims);
    }
    let is_stated = analysis.study.pricing.experience.has_typed_threshold();
    let inputs = || {
        ensure!(is_stated, "That no claim was reported says nothing until the reporting threshold is typed.");
        table(analysis, TableKind::Premiums).map(drop)
    };
    analysis.step(Step::quick("Listing no claims"), inputs, |(), _| {
        let mut records = Records::new(TableKind::Claims, "the empty listing".into(), Vec::new(), Vec::new());
        for role in [Role::Loss, Role::Year] {
            records.set(role, role.to_string(), Values::Numbers(Vec::new()));
        }
        Ok(Prepared { records: records.into(), notes: Notes::new() })
    })
}

pub fn reporting_threshold(analysis: &Analysis) -> Outcome<ReportingThreshold> {
    threshold_of(analysis, Step::quick("Finding the reporting threshold"), listing)
}

/// The threshold of the claims that a step gives.
pub(super) fn threshold_of(
    analysis: &Analysis,
    step: Step,
    listing: fn(&Analysis) -> Outcome<Prepared>,
) -> Outcome<ReportingThreshold> {
    let stored = &analysis.study.pricing.experience;
    let settings = ThresholdSettings {
        amount: stored.reporting_threshold,
        by_year: stored.yearly_thresholds.clone(),
        infer: stored.infer_threshold,
        least_loss: analysis.study.filter.least_loss,
    };
    analysis.step(
        step,
        || Ok((listing(analysis)?, settings)),
        |(claims, settings), _| ReportingThreshold::of(&claims.records, settings),
    )
}

/// The account's tables against each other. One that does not heed totals is left out.
pub fn reconciliation(analysis: &Analysis) -> Outcome<Reconciliation> {
    let options = |kind: TableKind| analysis.study.sources.get(&kind).map(|source| &source.options);
    let table = |kind: TableKind| -> Result<_, Unavailable> {
        let is_checked = options(kind).is_some_and(|options| options.heeds.totals);
        Ok(is_checked.then(|| optional(table(analysis, kind))).transpose()?.and_then(Result::ok))
    };
    let confirmed: Vec<TableKind> = TableKind::ACCOUNT
        .into_iter()
        .filter(|kind| {
            options(*kind).is_some_and(|options| {
                options.is_unit_confirmed || options.answers.latest(&Doubt::key_of(*kind, AS_READ)).is_some()
            })
        })
        .collect();
    let inputs = || {
        let tables = [table(TableKind::Profile)?, table(TableKind::Premiums)?, table(TableKind::Claims)?];
        let pricing = &analysis.study.pricing;
        let [of_profile, of_premiums, _] = tables.each_ref().map(|table| {
            let ceded =
                table.as_ref().map(|table| pricing.bases.netting(&table.records, pricing.inuring).inuring.quota_share);
            1.0 - ceded.filter(|share| (0.0..1.0).contains(share)).unwrap_or(0.0)
        });
        Ok((tables, confirmed, of_premiums / of_profile))
    };
    analysis.step(Step::quick("Checking the tables against each other"), inputs, |(tables, confirmed, rebasing), _| {
        let [profile, premiums, claims] = tables.each_ref().map(|table| table.as_ref().map(|table| &*table.records));
        let mut found = Reconciliation::of(profile, premiums, claims, *rebasing);
        found.unit_doubts.retain(|doubt| !confirmed.contains(&doubt.small));
        Ok(found)
    })
}

/// A table that the study may lack.
pub fn table_if_loaded(analysis: &Analysis, kind: TableKind) -> Result<Option<Shared<Prepared>>, Unavailable> {
    analysis.study.sources.contains_key(&kind).then(|| table(analysis, kind)).transpose()
}
