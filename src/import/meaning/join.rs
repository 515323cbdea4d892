//! Makes one table of several: one for each class, one for each year, or the latest of several editions.

use super::one_table::Loaded;
use super::screening::{Reason, Skipped};
use crate::import::cells::dates::year_in;
use crate::import::tables::heading::says;
use crate::import::tables::totals::is_summary;
use crate::notation::{amount, listed};
use crate::note::{Note, Notes};
use crate::records::{Labels, Records, Role, TableKind, Values};
use crate::vocabulary::Sense;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A table within this share of the sum of the others is their total.
pub const SAME: f64 = 0.002;

pub struct Piece {
    pub label: String,
    pub sheet: Option<String>,
    pub loaded: Loaded,
}

impl Piece {
    pub fn records(&mut self) -> &mut Records {
        Arc::make_mut(&mut self.loaded.records)
    }

    /// Keeps some rows, and lists the others as left out.
    pub fn retain(&mut self, kept: &[bool], reason: &Reason) {
        let records = self.records();
        let mut lines: BTreeSet<u32> = records.lines.iter().copied().collect();
        records.retain(kept);
        lines.retain(|line| records.lines.binary_search(line).is_err());
        let rows = records.len();
        let gone = lines.iter().map(|&line| Skipped { line, reason: reason.clone() });
        self.loaded.skipped.extend(gone.clone());
        for placement in &mut self.loaded.placements {
            placement.rows = 0..rows;
            placement.left_out.extend(gone.clone());
        }
    }

    pub fn total(&self) -> f64 {
        let records = &self.loaded.records;
        [Role::Loss, Role::Premium, Role::ExpectedLoss, Role::SumInsured]
            .into_iter()
            .find(|role| records.has(*role) && !records.kind.particulars().contains(role))
            .map_or(0.0, |role| records.numbers(role).sum())
    }

    /// Whether it is the whole account as it stood in its year, and not that year's share of it.
    fn is_edition(&self, year: i16) -> bool {
        let records = &self.loaded.records;
        records.kind != TableKind::Claims
            || says(&self.label, Sense::Edition)
            || (0..records.len()).filter_map(|row| records.year(row)).any(|own| (own - year).abs() > 1)
    }
}

/// `None` without any piece.
pub fn join(file: &str, mut pieces: Vec<Piece>) -> Option<Loaded> {
    let mut notes = Notes::from_iter(drop_total(file, &mut pieces));
    notes.extend(keep_latest_edition(file, &mut pieces));
    notes.extend(name_rows(file, &mut pieces));
    append(file, pieces, notes)
}

/// Puts the rows of all pieces under one another, with some notes at the end.
pub fn append(file: &str, mut pieces: Vec<Piece>, mut notes: Notes) -> Option<Loaded> {
    notes.extend(number_lines(file, &mut pieces));
    let mut pieces = pieces.into_iter().map(|piece| piece.loaded);
    let mut whole = pieces.next()?;
    for mut piece in pieces {
        let before = whole.records.len();
        for placement in &mut piece.placements {
            placement.rows = before..before + piece.records.len();
        }
        whole.placements.extend(piece.placements);
        whole.checks.extend(piece.checks);
        Arc::make_mut(&mut whole.records).append(Arc::unwrap_or_clone(piece.records));
        let known: BTreeSet<u32> = whole.skipped.iter().map(|skipped| skipped.line).collect();
        whole.skipped.extend(piece.skipped.into_iter().filter(|skipped| !known.contains(&skipped.line)));
        whole.notes.extend(piece.notes);
    }
    whole.notes.extend(notes);
    Some(whole)
}

fn drop_total(file: &str, pieces: &mut Vec<Piece>) -> Option<Note> {
    if pieces.len() <= 2 {
        return None;
    }
    let all: f64 = pieces.iter().map(Piece::total).sum();
    let sums_the_others = |piece: &Piece| (2.0 * piece.total() - all).abs() <= SAME * all;
    // One year's claims may equal those of the others by chance.
    let is_total =
        |piece: &Piece| is_summary(&piece.label) || (sums_the_others(piece) && year_in(&piece.label).is_none());
    let total = pieces.remove(pieces.iter().rposition(is_total)?);
    let label = &total.label;
    Some(if sums_the_others(&total) {
        Note::done(format!("In {file}, \"{label}\" is the sum of the other tables, and is not added to them."))
    } else {
        Note::check(format!(
            "In {file}, \"{label}\" comes to {}, but the other tables to {}. Only those are read.",
            amount(total.total()),
            amount(all - total.total())
        ))
    })
}

fn keep_latest_edition(file: &str, pieces: &mut Vec<Piece>) -> Option<Note> {
    let years: Vec<i16> = pieces.iter().map(|piece| year_in(&piece.label)).collect::<Option<_>>()?;
    let latest = *years.iter().max()?;
    if !pieces.iter().zip(&years).any(|(piece, year)| piece.is_edition(*year)) {
        return None;
    }
    let earlier: Vec<String> = pieces
        .extract_if(.., |piece| year_in(&piece.label) != Some(latest))
        .map(|piece| format!("\"{}\"", piece.label))
        .collect();
    (!earlier.is_empty())
        .then(|| Note::done(format!("In {file}, only the table of {latest} is read, and not {}.", listed(earlier))))
}

/// Each piece's title becomes its year or its class, unless its rows have their own.
pub fn name_rows(file: &str, pieces: &mut [Piece]) -> Option<Note> {
    if pieces.len() < 2 {
        return None;
    }
    let labels: Vec<String> = pieces.iter().map(|piece| piece.label.clone()).collect();
    let is_shared = |word: &str| labels.iter().all(|label| label.split_whitespace().any(|other| other == word));
    // Shared words go with "Risk profile", but stay in "Risques simples" and "Risques industriels".
    let names_table = labels[0]
        .split_whitespace()
        .any(|word| is_shared(word) && (says(word, Sense::TableName) || says(word, Sense::Premium)));
    let is_common = |word: &&str| names_table && is_shared(word);
    let are_years = labels.iter().all(|label| year_in(label).is_some())
        && labels.iter().any(|label| year_in(label) != year_in(&labels[0]));
    for piece in pieces.iter_mut() {
        let year = year_in(&piece.label).filter(|_| are_years);
        let class = piece.label.split_whitespace().filter(|word| !is_common(word)).collect::<Vec<_>>().join(" ");
        let records = piece.records();
        let rows = records.len();
        match year {
            Some(year) if !records.has(Role::Year) && !records.has(Role::Date) => {
                records.set(Role::Year, "the title".into(), Values::Numbers(vec![f64::from(year); rows]))
            }
            None if !class.is_empty() && !records.has(Role::Class) && records.kind.roles().contains(&Role::Class) => {
                records.set(Role::Class, "the title".into(), Values::Labels(Labels::repeated(&class, rows)))
            }
            _ => {}
        }
    }
    Some(Note::done(format!(
        "{file} has a table for each {}, and they are read as one: {}.",
        if are_years { "year" } else { "class" },
        listed(labels.iter().filter(|label| !label.is_empty()))
    )))
}

/// A claim is excluded by its line, so the lines of several sheets must differ.
fn number_lines(file: &str, pieces: &mut [Piece]) -> Option<Note> {
    let mut sheets: Vec<Option<String>> = pieces.iter().map(|piece| piece.sheet.clone()).collect();
    sheets.dedup();
    if sheets.len() < 2 {
        return None;
    }
    let longest = pieces
        .iter()
        .flat_map(|piece| {
            piece.loaded.records.lines.iter().copied().chain(piece.loaded.skipped.iter().map(|skipped| skipped.line))
        })
        .max()?;
    let stride = 10_u32.pow(longest.max(99).ilog10() + 1);
    for piece in pieces.iter_mut() {
        let offset = stride.saturating_mul(sheets.iter().position(|sheet| *sheet == piece.sheet)? as u32);
        piece.loaded.placements.iter_mut().for_each(|placement| placement.line_offset = offset);
        piece.records().lines.iter_mut().for_each(|line| *line = line.saturating_add(offset));
        piece.loaded.skipped.iter_mut().for_each(|skipped| skipped.line = skipped.line.saturating_add(offset));
    }
    Some(Note::done(format!(
        "The lines of {file} count on from {stride} on its second sheet, from {} on its third, and so on.",
        2 * stride
    )))
}
