//! The account at a glance: what was found where, and whether its tables agree.

use super::{Cell, Exhibit, Format, Table};
use crate::error::Error;
use crate::import::{Loaded, Reading};
use crate::notation::{counted, listed};
use crate::note::{Note, Notes};
use crate::records::{Records, Role, TableKind};
use crate::study::{Analysis, Outcome, Shared, Step, optional};

#[derive(PartialEq)]
struct Inputs {
    readings: Vec<Shared<Reading>>,
    reconciliation: Outcome<Notes>,
}

pub fn overview(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        let mut kinds: Vec<TableKind> =
            TableKind::ACCOUNT.into_iter().filter(|kind| analysis.study.sources.contains_key(kind)).collect();
        // Without any table, asking for the claims says what to load.
        kinds.extend(kinds.is_empty().then_some(TableKind::Claims));
        Ok(Inputs {
            readings: kinds.into_iter().map(|kind| analysis.reading(kind)).collect::<Result<_, _>>()?,
            reconciliation: optional(analysis.reconciliation())?,
        })
    };
    analysis.step(Step::ShowOverview, inputs, |inputs, _| Ok(build(inputs)))
}

fn build(Inputs { readings, reconciliation }: &Inputs) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let tables: Vec<(&Reading, &Loaded)> =
        readings.iter().filter_map(|reading| Some((&**reading, reading.loaded.as_ref().ok()?))).collect();
    tables.iter().for_each(|(_, loaded)| add_figure(&mut exhibit, &loaded.records));
    let disagreements = reconciliation.as_ref().map_or_else(
        |unavailable| Notes::from_iter([Note::unsound(Error::from(unavailable.clone()).to_string())]),
        |notes| Notes::clone(notes),
    );
    let has = |kind: &TableKind| tables.iter().any(|(_, loaded)| loaded.records.kind == *kind);
    let missing: Vec<String> =
        TableKind::ACCOUNT[..3].iter().filter(|kind| !has(kind)).map(|kind| kind.to_string().to_lowercase()).collect();
    exhibit.summary = match (missing.is_empty(), disagreements.is_empty()) {
        (_, false) => "The tables do not agree with each other.".into(),
        (true, true) => "The account has its claims, its risk profile and its premiums, and their sizes agree.".into(),
        (false, true) => format!("For a price by every method, the account still lacks: {}.", listed(missing)),
    };
    exhibit.note(disagreements);
    exhibit.note(readings.iter().filter_map(|reading| reading.loaded.as_ref().err()));
    exhibit.note(tables.iter().flat_map(|(_, loaded)| &loaded.notes));
    let row = |(reading, loaded): &(&Reading, &Loaded)| {
        let records = &loaded.records;
        let columns = records.roles().map(|role| records.header(role)).collect::<Vec<_>>().join("; ");
        [
            records.kind.to_string().into(),
            records.file.as_str().into(),
            reading.preview.sheet.clone().into(),
            Cell::from(records.len()),
            loaded.skipped.len().into(),
            years(records).into(),
            columns.into(),
        ]
    };
    exhibit.tables = vec![
        Table::new(
            "What was found where",
            ["Table", "File", "Sheet", "Rows read", "Left out", "Years", "Columns in use"],
            tables.iter().map(row),
        )
        .trimmed(),
    ];
    exhibit
}

fn years(records: &Records) -> Option<String> {
    let years = || (0..records.len()).filter_map(|row| records.year(row));
    Some(format!("{} to {}", years().min()?, years().max()?))
}

/// Amounts are as the file has them, before any conversion or filter.
fn add_figure(exhibit: &mut Exhibit, records: &Records) {
    let sum = |role: Role| Format::Count.of(records.numbers(role).sum::<f64>());
    match records.kind {
        TableKind::Claims => exhibit.figure("Losses listed", sum(Role::Loss), counted(records.len(), "claim")),
        TableKind::Profile => {
            exhibit.figure("Premium of the profile", sum(Role::Premium), counted(records.len(), "row"))
        }
        TableKind::Premiums => {
            if let Some((year, premium)) = records.premium_by_year().ok().and_then(|mut years| years.pop_last()) {
                exhibit.figure(format!("Premium of {year}"), Format::Count.of(premium), "the latest year");
            }
            if let Some(estimate) = records.estimated_year() {
                exhibit.figure(
                    format!("Estimate for {}", estimate.year),
                    Format::Count.of(estimate.premium),
                    "the cedant's own",
                );
            }
        }
        _ => {}
    }
}
