//! From the study's files to tables in its currency.

use super::{Analysis, Outcome, Unavailable, optional};
use crate::error::{Result, ensure};
use crate::import::{Grid, Heeds, ReadOptions, Reading, Source, grids, read};
use crate::note::Notes;
use crate::progress::Progress;
use crate::records::{
    Filter, Money, Reconciliation, Records, ReportingThreshold, Role, TableKind, ThresholdSettings, Values,
};
use crate::study::document::TableSlot;
use crate::study::engine::{Shared, Step};
use std::collections::BTreeSet;
use std::sync::Arc;

const READ: Step = Step::long("Reading");

/// A table in the study's currency, and filtered.
#[derive(Debug)]
pub struct Prepared {
    pub records: Arc<Records>,
    pub notes: Notes,
}

fn read_source((source, slot): &(Source, TableSlot), progress: &Progress) -> Result<Reading> {
    let options = ReadOptions { is_of_market: matches!(slot, TableSlot::Market(..)), ..source.options.clone() };
    read(&Source { options, ..source.clone() }, slot.kind(), progress)
}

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

impl Analysis<'_> {
    /// Reads a file that is not part of the study yet.
    pub fn trial_reading(&self, slot: TableSlot, source: &Source) -> Outcome<Reading> {
        self.step(Step::long("Importing").of(slot), || Ok((source.clone(), slot)), read_source)
    }

    /// The source to put into the study after a good trial, with its columns fixed. It will not be read again.
    pub fn accept(&self, slot: TableSlot, source: &Source, reading: &Shared<Reading>) -> Source {
        let source = Source { options: reading.preview.pinned(slot.kind(), &source.options), ..source.clone() };

        self.remember(READ.of(slot), (source.clone(), slot), read_source, reading);
        source
    }

    pub fn reading(&self, slot: impl Into<TableSlot>) -> Outcome<Reading> {
        let slot = slot.into();
        let purpose =
            if let TableSlot::PastProfile(_) = slot { PURPOSE_OF_PAST_PROFILES } else { purpose(slot.kind()) };
        let source = || self.study.source(slot).ok_or(Unavailable::Needs(slot, purpose));
        self.step(READ.of(slot), || Ok((source()?.clone(), slot)), read_source)
    }

    /// Reads a file, and gives a source without its bytes that stands for the same reading, less the columns that the job
    /// does not need. It is for a long file in a job that does not save the study, read the file again or look for repeats.
    pub fn read_and_release(&self, slot: TableSlot, source: &Source, progress: &Progress) -> Result<Source> {
        let mut reading = read_source(&(source.clone(), slot), progress)?;
        if let Ok(loaded) = &mut reading.loaded {
            let records = Arc::make_mut(&mut loaded.records);
            source.options.unneeded.iter().for_each(|role| records.remove(*role));
            records.fingerprints = Vec::new();
        }
        let released = Source { bytes: Default::default(), ..source.clone() };
        self.remember(READ.of(slot), (released.clone(), slot), read_source, &Shared(reading.into()));
        Ok(released)
    }

    /// The currencies that the account's files name.
    pub fn currencies(&self) -> Outcome<BTreeSet<String>> {
        let kinds = self.study.sources.keys().filter(|kind| kind.holds_money());
        let past = self.study.past_profiles.keys().copied().map(TableSlot::PastProfile);
        self.currencies_of(Step::quick("Finding currencies"), kinds.copied().map(TableSlot::Own).chain(past))
    }

    pub(super) fn currencies_of(
        &self,
        step: Step,
        slots: impl Iterator<Item = TableSlot>,
    ) -> Outcome<BTreeSet<String>> {
        self.step(
            step,
            || slots.map(|slot| self.reading(slot)).collect::<Result<Vec<_>, _>>(),
            |readings, _| {
                let tables = readings.iter().filter_map(|reading| reading.loaded.as_ref().ok());
                Ok(tables.flat_map(|loaded| loaded.records.labels_in_use(Role::Currency)).map(Into::into).collect())
            },
        )
    }

    /// The currency of every result; empty if none is named.
    pub fn currency(&self) -> Result<String, Unavailable> {
        Ok(self.study.money.reporting_currency(&*self.currencies()?)?)
    }

    pub fn table(&self, slot: impl Into<TableSlot>) -> Outcome<Prepared> {
        let slot = slot.into();
        if let Some(table) = self.stand_in.as_ref().filter(|table| slot == table.records.kind.into()) {
            return Ok(table.clone());
        }
        let inputs = || {
            Ok(TableInputs {
                reading: self.reading(slot)?,
                money: self.study.money.clone(),
                currency: self.currency()?,
                filter: self.study.filter.clone(),
            })
        };
        self.step(Step::long("Preparing").of(slot), inputs, |inputs, _| inputs.prepare())
    }

    /// The claims; an empty table where the user has said that none was reported.
    pub fn listing(&self) -> Outcome<Prepared> {
        if !self.study.has_no_claims() {
            return self.table(TableKind::Claims);
        }
        let is_stated = self.study.pricing.experience.has_typed_threshold();
        let inputs = || {
            ensure!(is_stated, "That no claim was reported says nothing until the reporting threshold is typed.");
            self.table(TableKind::Premiums).map(drop)
        };
        self.step(Step::quick("Listing no claims"), inputs, |(), _| {
            let mut records = Records::new(TableKind::Claims, "the empty listing".into(), Vec::new(), Vec::new());
            for role in [Role::Loss, Role::Year] {
                records.set(role, role.to_string(), Values::Numbers(Vec::new()));
            }
            Ok(Prepared { records: records.into(), notes: Notes::new() })
        })
    }

    pub fn reporting_threshold(&self) -> Outcome<ReportingThreshold> {
        let stored = &self.study.pricing.experience;
        let settings = ThresholdSettings {
            amount: stored.reporting_threshold,
            by_year: stored.yearly_thresholds.clone(),
            infer: stored.infer_threshold,
            least_loss: self.study.filter.least_loss,
        };
        self.step(
            Step::quick("Finding the reporting threshold"),
            || Ok((self.listing()?, settings)),
            |(claims, settings), _| ReportingThreshold::of(&claims.records, settings),
        )
    }

    /// The account's tables against each other. One that does not heed totals is left out.
    pub fn reconciliation(&self) -> Outcome<Reconciliation> {
        let options = |kind: TableKind| self.study.sources.get(&kind).map(|source| &source.options);
        let table = |kind: TableKind| -> Result<_, Unavailable> {
            let is_checked = options(kind).is_some_and(|options| options.heeds.totals);
            Ok(is_checked.then(|| optional(self.table(kind))).transpose()?.and_then(Result::ok))
        };
        let confirmed: Vec<TableKind> = TableKind::ACCOUNT
            .into_iter()
            .filter(|kind| options(*kind).is_some_and(|options| options.is_unit_confirmed))
            .collect();
        let inputs =
            || Ok(([table(TableKind::Profile)?, table(TableKind::Premiums)?, table(TableKind::Claims)?], confirmed));
        self.step(Step::quick("Checking the tables against each other"), inputs, |(tables, confirmed), _| {
            let [profile, premiums, claims] =
                tables.each_ref().map(|table| table.as_ref().map(|table| &*table.records));
            let mut found = Reconciliation::of(profile, premiums, claims);
            found.unit_doubts.retain(|doubt| !confirmed.contains(&doubt.small));
            Ok(found)
        })
    }

    /// Every sheet of a file as the cedant made it.
    pub fn grids(&self, slot: TableSlot, source: &Source) -> Outcome<Vec<Grid>> {
        let ReadOptions { encoding, separator, heeds, .. } = source.options.clone();
        let options = ReadOptions { encoding, separator, heeds, ..ReadOptions::default() };
        self.step(Step::long("Laying out the sheets").of(slot), || Ok(Source { options, ..source.clone() }), grids)
    }

    /// The source with everything heeded, if the study heeds less of it and that changes the reading.
    pub fn better_source(&self, slot: TableSlot) -> Option<Source> {
        let old = self.study.source(slot).filter(|source| source.options.heeds != Heeds::default())?;
        let new = Source { options: ReadOptions { heeds: Heeds::default(), ..old.options.clone() }, ..old.clone() };
        let inputs = || Ok((self.reading(slot)?, self.trial_reading(slot, &new)?));
        let differs = self.step(Step::long("Comparing two readings").of(slot), inputs, |(old, new), _| {
            Ok(match (&old.loaded, &new.loaded) {
                (Ok(old), Ok(new)) => !old.records.prices_like(&new.records),
                (old, new) => old.is_ok() != new.is_ok(),
            })
        });
        differs.is_ok_and(|differs| *differs).then_some(new)
    }

    /// The first hundred classes of each of some tables, before any filter.
    pub fn classes(&self, kinds: &[TableKind]) -> BTreeSet<String> {
        let names = |reading: Shared<Reading>| {
            Some(
                reading
                    .loaded
                    .as_ref()
                    .ok()?
                    .records
                    .labels(Role::Class)?
                    .names
                    .iter()
                    .take(100)
                    .cloned()
                    .collect::<Vec<_>>(),
            )
        };
        kinds.iter().filter_map(|kind| names(self.reading(*kind).ok()?)).flatten().collect()
    }

    /// A table that the study may lack.
    pub fn table_if_loaded(&self, kind: TableKind) -> Result<Option<Shared<Prepared>>, Unavailable> {
        self.study.sources.contains_key(&kind).then(|| self.table(kind)).transpose()
    }
}

impl Unavailable {
    pub(super) fn needs(kind: TableKind) -> Self {
        Self::Needs(kind.into(), purpose(kind))
    }
}

const PURPOSE_OF_PAST_PROFILES: &str = "The risk profile of an earlier year tells how much of that year's premium was \
                                        exposed to each layer. Years between two profiles are interpolated.";

fn purpose(kind: TableKind) -> &'static str {
    match kind {
        TableKind::Claims => {
            "This needs claims: one row each, with the loss. Add the sum insured to fit curves, and a date or year for \
             burning cost."
        }
        TableKind::Profile => {
            "This needs a risk profile: one row for each band or risk, with its premium and sum insured."
        }
        TableKind::Premiums => "Yearly premiums turn burning cost into a rate: one row for each year.",
        TableKind::Index => {
            "An index restates past claims and premiums as if in the pricing year: one row for each year."
        }
        TableKind::PremiumIndex => {
            "A premium index restates premiums apart from claims. Without one, the main index serves both."
        }
        TableKind::RateChanges => {
            "Rate changes put past premiums on today's level: one row each, with its date or year. A column in the \
             premiums does too."
        }
        TableKind::Lines => {
            "This needs a book: a table of lines with premium, result and capital, or an internal model's scenarios. \
             You can also type the lines on the Book tab."
        }
        TableKind::Correlation => {
            "Adding up the lines' capital needs their correlation matrix, or scenarios. You can also type it on the \
             Book tab."
        }
        TableKind::Scenarios => {
            "This needs scenarios: a row for each scenario and line, or a column for each line and amount."
        }
        TableKind::Policies => {
            "This needs policies: one row for each policy and year, with its exposure, rating factors and claims."
        }
        TableKind::PolicyClaims => {
            "Claims may come in a file of their own: one row each, with the policy and the amount."
        }
        TableKind::Scored => {
            "The policies to price, with the same rating factors and a sum insured. Without them, the policy file's \
             last year is priced."
        }
        TableKind::LimitFactors => "This needs a table of limits, each with its factor.",
        TableKind::Curve => "This needs a table of retentions and shares of loss.",
    }
}
