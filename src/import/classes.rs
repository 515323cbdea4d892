//! Which lines of business the treaty covers, whether they stand in a column or have a table each.

use super::doubts::{Doubt, Doubts, Standing};
use super::meaning::join::Piece;
use super::meaning::screening::Reason;
use super::meaning::weighing::labels::{CLASSES, MOST_VALUES, Sorting, are_lines_of_business};
use super::tables::heading::senses_of;
use super::tables::remarks::Remarks;
use crate::note::Note;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;
use std::collections::BTreeSet;

/// Leaves out the rows of the classes that are not covered, and the pieces that have no other.
pub fn weigh_classes(kind: TableKind, pieces: &mut Vec<Piece>, remarks: &Remarks, doubts: &mut Doubts) {
    let names: BTreeSet<String> =
        pieces.iter().flat_map(|piece| piece.loaded.records.labels_in_use(Role::Class)).map(Into::into).collect();
    let Some(first) = pieces.first().filter(|_| names.len() > 1).map(|piece| &piece.loaded.records) else { return };
    let header = first.header(Role::Class);
    let values: Vec<&str> = names.iter().map(String::as_str).collect();
    let is_descriptive = senses_of(header).has(Sense::Descriptive) && !are_lines_of_business(&values);
    let is_known = |name: &String| senses_of(name).has_any(&[Sense::PropertyClass, Sense::Section, Sense::Settlement]);
    let is_own_column = header != "the title" && header != "class";
    let sorting = Sorting {
        values,
        alarms: if is_descriptive { &[Sense::Dropped] } else { &[Sense::Dropped, Sense::OtherLine] },
        is_unexplained: is_own_column && !is_descriptive && names.len() <= MOST_VALUES && !names.iter().all(is_known),
    };
    let places = pieces.iter().flat_map(|piece| piece.loaded.places());
    let doubt = Doubt {
        key: CLASSES.into(),
        ..Doubt::about(kind, CLASSES, "Which classes does the treaty cover?", Standing::Open)
    };
    let out: Vec<&str> =
        sorting.settle(doubt.at(places), remarks, doubts).into_iter().map(|value| sorting.values[value]).collect();
    if !out.is_empty() {
        for piece in pieces.iter_mut() {
            let records = &piece.loaded.records;
            let is_covered = |row: usize| records.label(Role::Class, row).is_none_or(|class| !out.contains(&class));
            let kept: Vec<bool> = (0..records.len()).map(is_covered).collect();
            piece.retain(&kept, &Reason::NotCovered("by its class".into()));
        }
        let (emptied, kept): (Vec<Piece>, Vec<Piece>) =
            std::mem::take(pieces).into_iter().partition(|piece| piece.loaded.records.is_empty());
        *pieces = kept;
        let notes = emptied.iter().map(|piece| {
            Note::done(format!("\"{}\" is of a class that is not covered, and is left out.", piece.label))
        });
        pieces.iter_mut().take(1).for_each(|piece| piece.loaded.notes.extend(notes.clone()));
    }
}
