//! Finds the rows of a listing that total a whole event. A per-risk treaty pays for each risk, so they are no claims.

use super::identity::Merged;
use super::screening::Reason;
use crate::import::tables::heading::says;
use crate::notation::{compact, counted, listed};
use crate::note::Note;
use crate::records::{Records, Role, Values, is_natural_peril};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;

/// What a column of events writes for a claim that belongs to none.
const NO_EVENT: [&str; 11] = ["no", "n", "none", "nil", "0", "false", "n/a", "na", "non-cat", "non cat", "risk"];

/// Empties the cells of the events that say that there is none.
pub fn blank_non_events(records: &mut Records) {
    let Some(mut labels) = records.labels(Role::Event).cloned() else { return };
    let is_none: Vec<bool> = labels.names.iter().map(|name| NO_EVENT.contains(&name.to_lowercase().as_str())).collect();
    for code in &mut labels.codes {
        code.take_if(|code| is_none[*code as usize]);
    }
    records.set(Role::Event, records.header(Role::Event).into(), Values::Labels(labels));
}

/// For each name of a role, whether it passes a test.
fn passing(records: &Records, role: Role, test: impl Fn(&str) -> bool) -> impl Fn(usize) -> bool {
    let passes: Vec<bool> =
        records.labels(role).iter().flat_map(|labels| &labels.names).map(|name| test(name)).collect();
    move |row| records.code(role, row).is_some_and(|code| passes[code as usize])
}

/// Such a row is of many insureds or many claims, and of an event or a natural peril.
pub fn whole_events(records: &Records) -> Merged {
    let has_many_insureds =
        passing(records, Role::Insured, |name| says(name.split(' ').next().unwrap_or(name), Sense::ManyInsureds));
    let is_of_many = |row: &usize| has_many_insureds(*row) || records.number(Role::Count, *row) > Some(1.0);
    let is_of_an_event = |row: &usize| {
        let mut texts =
            [Role::Cause, Role::Description, Role::Insured].into_iter().filter_map(|role| records.label(role, *row));
        records.filled(Role::Event, *row) || texts.any(is_natural_peril)
    };
    let rows: BTreeMap<usize, Reason> =
        (0..records.len()).filter(is_of_many).filter(is_of_an_event).map(|row| (row, Reason::WholeEvent)).collect();
    let note = (!rows.is_empty()).then(|| {
        Note::check(format!(
            "{} has {} for a whole event, {} in all, on line {}. That is no loss to one risk, and is left out. Ask \
             for the single risks' losses.",
            records.file,
            counted(rows.len(), "row"),
            compact(rows.keys().filter_map(|row| records.number(Role::Loss, *row)).sum()),
            listed(rows.keys().map(|row| records.lines[*row]))
        ))
    });
    Merged { rows, note, ..Merged::default() }
}
