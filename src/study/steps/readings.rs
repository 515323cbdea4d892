//! From the study's files to what was read from them.

use super::outcome::{Unavailable, optional};
use super::purposes::needs;
use super::{Analysis, Outcome};
use crate::error::Result;
use crate::import::{Grid, Heeds, ReadOptions, Reading, Source, grids, read};
use crate::progress::Progress;
use crate::records::{Role, TableKind};
use crate::study::document::TableSlot;
use crate::study::engine::{Shared, Step};
use std::collections::BTreeSet;
use std::sync::Arc;

const READ: Step = Step::long("Reading");

fn read_source((source, slot): &(Source, TableSlot), progress: &Progress) -> Result<Reading> {
    read(source, slot.kind(), progress)
}

fn key_of(analysis: &Analysis, slot: TableSlot, source: &Source) -> (Source, TableSlot) {
    (analysis.study.as_read(slot, source), slot)
}

/// Reads a file that is not part of the study yet.
pub fn trial_reading(analysis: &Analysis, slot: TableSlot, source: &Source) -> Outcome<Reading> {
    analysis.step(Step::long("Importing").of(slot), || Ok(key_of(analysis, slot, source)), read_source)
}

/// The source to put into the study after a good trial, with its columns fixed. It will not be read again.
pub fn accept_reading(analysis: &Analysis, slot: TableSlot, source: &Source, reading: &Shared<Reading>) -> Source {
    let source = Source { options: reading.preview.pinned(slot.kind(), &source.options), ..source.clone() };

    analysis.remember(READ.of(slot), key_of(analysis, slot, &source), read_source, reading);
    source
}

pub fn reading(analysis: &Analysis, slot: impl Into<TableSlot>) -> Outcome<Reading> {
    let slot = slot.into();
    let source = || analysis.study.source(slot).ok_or_else(|| needs(slot));
    analysis.step(READ.of(slot), || Ok(key_of(analysis, slot, source()?)), read_source)
}

/// Reads a file, and gives a source without its bytes that stands for the same reading, less the columns that the job
/// does not need. It is for a long file in a job that does not save the study, read the file again or look for repeats.
pub fn read_and_release(analysis: &Analysis, slot: TableSlot, source: &Source, progress: &Progress) -> Result<Source> {
    let mut reading = read_source(&key_of(analysis, slot, source), progress)?;
    if let Ok(loaded) = &mut reading.loaded {
        let records = Arc::make_mut(&mut loaded.records);
        source.options.unneeded.iter().for_each(|role| records.remove(*role));
        records.fingerprints = Vec::new();
    }
    let released = Source { bytes: Default::default(), ..source.clone() };
    analysis.remember(READ.of(slot), key_of(analysis, slot, &released), read_source, &Shared(reading.into()));
    Ok(released)
}

/// Every sheet of a file as the cedant made it.
pub fn sheet_grids(analysis: &Analysis, slot: TableSlot, source: &Source) -> Outcome<Vec<Grid>> {
    let ReadOptions { encoding, separator, heeds, .. } = source.options.clone();
    let options = ReadOptions { encoding, separator, heeds, ..ReadOptions::default() };
    analysis.step(Step::long("Laying out the sheets").of(slot), || Ok(Source { options, ..source.clone() }), grids)
}

/// The source with everything heeded, if the study heeds less of it and that changes the reading.
pub fn better_source(analysis: &Analysis, slot: TableSlot) -> Option<Source> {
    let old = analysis.study.source(slot).filter(|source| source.options.heeds != Heeds::default())?;
    let new = Source { options: ReadOptions { heeds: Heeds::default(), ..old.options.clone() }, ..old.clone() };
    let inputs = || Ok((reading(analysis, slot)?, trial_reading(analysis, slot, &new)?));
    let differs = analysis.step(Step::long("Comparing two readings").of(slot), inputs, |(old, new), _| {
        Ok(match (&old.loaded, &new.loaded) {
            (Ok(old), Ok(new)) => !old.records.prices_like(&new.records),
            (old, new) => old.is_ok() != new.is_ok(),
        })
    });
    differs.is_ok_and(|differs| *differs).then_some(new)
}

/// The first classes that each of some tables names, before any filter.
pub fn classes_in(analysis: &Analysis, kinds: &[TableKind]) -> BTreeSet<String> {
    const MOST_CLASSES: usize = 100;
    let readings: Vec<Shared<Reading>> = kinds.iter().filter_map(|kind| reading(analysis, *kind).ok()).collect();
    let labels = readings.iter().filter_map(|reading| reading.loaded.as_ref().ok()?.records.labels(Role::Class));
    labels.flat_map(|labels| labels.names.iter().take(MOST_CLASSES)).cloned().collect()
}

/// Gives another runner a reading, so that it need not read the file again.
pub(super) fn lend_reading(analysis: &Analysis, slot: TableSlot, reading: &Shared<Reading>) {
    if let Some(source) = analysis.study.source(slot) {
        analysis.remember(READ.of(slot), key_of(analysis, slot, source), read_source, reading);
    }
}

/// The readings of the account's tables, to lend to another runner.
pub(super) fn readings_of_account(analysis: &Analysis) -> Result<Vec<(TableSlot, Shared<Reading>)>, Unavailable> {
    let slots = analysis.study.slots().map(|(slot, _)| slot).filter(|slot| TableKind::ACCOUNT.contains(&slot.kind()));
    let readings = slots.map(|slot| Ok(optional(reading(analysis, slot))?.ok().map(|reading| (slot, reading))));
    readings.filter_map(Result::transpose).collect()
}
