//! Reads a source as one kind of table.

use super::cells::opening::Sheets;
use super::finding::choose;
use super::meaning::join::{Piece, join};
use super::meaning::one_table::{Loaded, Preview, read_table, roles_for, sentence};
use super::meaning::signs::check_signs;
use super::{Placement, ReadOptions, Source};
use crate::error::{Error, Result, ensure, unusable};
use crate::progress::Progress;
use crate::records::TableKind;

/// A file that cannot be read still has as much of a preview as could be made.
#[derive(Debug, Clone)]
pub struct Reading {
    pub preview: Preview,
    pub loaded: Result<Loaded>,
}

impl Reading {
    /// The places of the tables that were read, or of the one at which the reading failed.
    pub fn placements(&self) -> &[Placement] {
        self.loaded.as_ref().map_or(self.preview.placement.as_slice(), |loaded| &loaded.placements)
    }
}

/// Fails only when cancelled.
pub fn read(source: &Source, kind: TableKind, progress: &Progress) -> Result<Reading> {
    let mut preview = Preview::default();
    match load(source, kind, &mut preview, progress) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        loaded => Ok(Reading { preview, loaded }),
    }
}

fn load(source: &Source, kind: TableKind, preview: &mut Preview, progress: &Progress) -> Result<Loaded> {
    if source.is_extract {
        return super::extract::load(source, kind);
    }
    let file = &source.name;
    let options = &source.options;
    ensure!(options.unit.is_none_or(|unit| unit > 0.0), "The unit of the amounts must be positive.");
    ensure!(
        options.year_starts.is_none_or(|month| (1..=12).contains(&month)),
        "A year begins in a month from 1 to 12."
    );
    let sheets = Sheets::of(source, progress)?;
    preview.sheets.clone_from(&sheets.names);
    let chosen = choose(source, &sheets, kind, preview)?;
    let mut pieces = Vec::new();
    // A later table may have other headers than those that were fixed on the first.
    let unpinned = ReadOptions { columns: Default::default(), ..options.clone() };
    for part in &chosen.parts {
        let loaded = if pieces.is_empty() {
            read_table(&part.sheet, kind, options, preview, progress)
        } else {
            let options = if roles_for(&part.sheet, kind, options).is_some() { options } else { &unpinned };
            let mut own = Preview::default();
            read_table(&part.sheet, kind, options, &mut own, progress)
                .inspect_err(|_| preview.placement = own.placement)
        };
        let on_its_sheet = |error| match (error, &part.sheet.name) {
            (Error::Question(topic, text), Some(name)) if chosen.parts.len() > 1 => {
                Error::Question(topic, format!("On the sheet \"{name}\": {text}"))
            }
            (error, _) => error,
        };
        pieces.push(Piece {
            label: part.label.clone(),
            sheet: part.sheet.name.clone(),
            loaded: loaded.map_err(on_its_sheet)?,
        });
    }
    if kind == TableKind::Claims && options.loss_sign.is_none() {
        check_signs(&pieces)?;
    }
    let mut loaded = join(file, pieces).ok_or_else(|| unusable!("{file} is empty."))?;
    loaded.notes.prepend(chosen.notes);
    loaded.notes.extend(sentence(file, &loaded.skipped));
    loaded.notes.prepend(loaded.records.notes_on_series());
    Ok(loaded)
}
