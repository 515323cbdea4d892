//! Makes of a file, or of pasted cells, what they were wanted for.

use super::commands::Purpose;
use super::file_tasks::{DeskEvent, Event};
use super::study_file::FileVersion;
use crate::curves::CurveSet;
use crate::error::{Result, unusable};
use crate::import::{
    Answers, Slip, Source, Tables, guess_kind, layout_key, profile_of_year, read, read_matrix, tables_in,
};
use crate::note::Notes;
use crate::pricing::Pattern;
use crate::progress::Progress;
use crate::records::{Role, TableKind};
use crate::study::{House, SavedCurve, Study, TableSlot, is_curve_set, is_house, is_study};
use std::collections::BTreeMap;
use std::path::Path;

/// `remembered` has the user's answers for each layout.
pub fn open(purpose: &Purpose, path: &Path, study: &Study, remembered: &BTreeMap<String, Answers>) -> Result<Event> {
    let progress = Progress::default();
    let carry = |slot: TableSlot, source: Source| {
        let mut source = study.with_last_years_choices(slot, source, &progress);
        let key = (!remembered.is_empty() && TableKind::ACCOUNT[..3].contains(&slot.kind()))
            .then(|| layout_key(&source, &progress))
            .flatten();
        key.and_then(|key| remembered.get(&key))
            .into_iter()
            .for_each(|answers| source.options.answers.take_over(answers));
        source
    };
    Ok(match understand(purpose, Source::from_path(path)?, study.sources.is_empty())? {
        Event::Received(slot, source) => Event::Received(slot, carry(slot, source)),
        Event::Account(found) => {
            let tables = found.tables.into_iter().map(|(kind, source)| (kind, carry(kind.into(), source))).collect();
            Event::Account(Tables { tables, ..found })
        }
        other => other,
    })
}

pub fn understand(purpose: &Purpose, source: Source, is_first_table: bool) -> Result<Event> {
    let progress = Progress::default();
    Ok(match purpose {
        Purpose::LastYear => Event::LastYear(Study::read(&source)?.into()),
        Purpose::Slip => Event::Slip(Slip::of(&source, &progress)?),
        _ if *purpose == Purpose::House || is_house(&source) => {
            let house = House::read(&source)?;
            let file =
                source.path.ok_or_else(|| unusable!("A house is a file, with a path that can be written as text."))?;
            Event::Desk(DeskEvent::HouseChosen(file, house.into()))
        }
        _ if is_study(&source) => match &source.path {
            Some(path) => Event::Opened(Study::read(&source)?.into(), FileVersion::of(path, &source.bytes)),
            None => Event::Recovered(Study::read(&source)?.into(), None),
        },
        _ if is_curve_set(&source) => Event::Set(CurveSet::read(&source)?, Notes::new()),
        // An empty Frontier page asks for lines, and is often given scenarios.
        Purpose::Table(TableSlot::Own(TableKind::Lines)) if guess_kind(&source, &progress) == TableKind::Scenarios => {
            Event::Received(TableKind::Scenarios.into(), source)
        }
        Purpose::Table(slot @ TableSlot::PastProfile(year)) => {
            Event::Received(*slot, profile_of_year(source, *year, &progress))
        }
        // A submission's other tables come with the first that is loaded.
        Purpose::Table(TableSlot::Own(kind)) if is_first_table && TableKind::ACCOUNT[..3].contains(kind) => {
            let found = tables_in(&source, &progress);
            let is_submission = found.tables.len() > 1 && found.tables.iter().any(|(found, _)| found == kind);
            if is_submission { Event::Account(found) } else { Event::Received((*kind).into(), source) }
        }
        Purpose::Table(slot) => Event::Received(*slot, source),
        Purpose::Market => Event::Received(TableSlot::Market(guess_kind(&source, &progress), TableSlot::NEW), source),
        Purpose::Tariff => {
            let roles = read(&source, TableKind::PolicyClaims, &progress)?;
            let are_claims = roles.loaded.is_ok_and(|claims| {
                claims.records.numbers(Role::Loss).filter(|loss| *loss > 0.0).count() * 2 > claims.records.len()
            });
            let kind = if are_claims && guess_kind(&source, &progress) != TableKind::Policies {
                TableKind::PolicyClaims
            } else {
                TableKind::Policies
            };
            Event::Received(kind.into(), source)
        }
        Purpose::Triangle(pattern) => {
            Event::Triangle(*pattern, Pattern::triangle_of(&read_matrix(&source, &progress)?)?)
        }
        Purpose::Open if !source.bytes.starts_with(b"{") => Event::Account(tables_in(&source, &progress)),
        _ => {
            let (saved, notes) = SavedCurve::read(&source, &progress)?;
            Event::Curve(saved, notes)
        }
    })
}
