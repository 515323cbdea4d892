//! Reads a source as one kind of table.

use super::amendments::weigh_amendments;
use super::cells::opening::Sheets;
use super::classes::weigh_classes;
use super::doubts::{Doubt, Doubts};
use super::finding::choose;
use super::inventory::{Candidate, candidates};
use super::meaning::join::{Piece, append, join, name_rows};
use super::meaning::one_table::{Loaded, Preview, read_table, roles_for, sentence};
use super::meaning::signs::check_signs;
use super::meaning::weighing::scale::{apply_answers, drop_gross_edges};
use super::part::Part;
use super::rival_table::Table;
use super::selection::select;
use super::tables::layout::Layout;
use super::tables::remarks::{Remarks, cover_of};
use super::tables::totals::is_net;
use super::{Placement, ReadOptions, Source};
use crate::error::{Error, Result, ensure, unusable};
use crate::notation::listed;
use crate::note::{Note, Notes};
use crate::progress::Progress;
use crate::records::{Role, TableKind};
use std::sync::Arc;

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
///
/// What was only recognised is recognised again, so that its doubts are known. The pins decide if that gives another
/// reading than they hold.
pub fn read(source: &Source, kind: TableKind, progress: &Progress) -> Result<Reading> {
    if source.options.pins.is_empty() {
        return read_as_told(source, kind, progress);
    }
    let unaided = read_as_told(&Source { options: source.options.unpinned(), ..source.clone() }, kind, progress)?;
    let pinned = unaided.preview.pinned(kind, &source.options);
    if unaided.loaded.is_ok() && pinned.columns == source.options.columns && pinned.sheet == source.options.sheet {
        return Ok(unaided);
    }
    read_as_told(source, kind, progress)
}

fn read_as_told(source: &Source, kind: TableKind, progress: &Progress) -> Result<Reading> {
    let mut preview = Preview { doubts: Doubts::under(&source.options.answers), ..Preview::default() };
    match load(source, kind, &mut preview, progress) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        loaded => Ok(Reading { preview, loaded }),
    }
}

fn load(source: &Source, kind: TableKind, preview: &mut Preview, progress: &Progress) -> Result<Loaded> {
    if source.is_extract {
        return super::extract::load(source, kind, &mut preview.doubts);
    }
    let file = &source.name;
    let options = &source.options;
    ensure!(options.unit.is_none_or(|unit| unit > 0.0), "The unit of the amounts must be positive.");
    ensure!(
        options.year_starts.is_none_or(|month| (1..=12).contains(&month)),
        "A year begins in a month from 1 to 12."
    );
    let sheets = open(source, progress)?;
    preview.sheets.clone_from(&sheets.names);
    let mut reader = Reader { source, kind, preview, progress };
    let mut loaded = match reader.candidates(&sheets)? {
        found if found.is_empty() => reader.read_chosen(&sheets)?,
        found => reader.read_weighed(&found)?,
    };
    if !options.answers.is_empty() {
        loaded.notes.extend(apply_answers(Arc::make_mut(&mut loaded.records), &options.answers));
    }
    loaded.notes.extend(preview.doubts.raised.iter().filter_map(Doubt::note_on_answer));
    loaded.notes.extend(note_on_hidden(source, &sheets));
    loaded.notes.extend(sentence(file, &loaded.skipped));
    loaded.notes.prepend(loaded.records.notes_on_series());
    Ok(loaded)
}

/// The sheets that the options name, each with the workbook's cover.
fn open<'a>(source: &'a Source, progress: &Progress) -> Result<Sheets<'a>> {
    let mut sheets = Sheets::of(source, progress)?;
    if source.options.heeds.doubts && sheets.names.len() > 1 {
        let whole = Source { options: ReadOptions { sheet: None, ..source.options.clone() }, ..source.clone() };
        let cover: Arc<[String]> = if sheets.are_named {
            cover_of(&Sheets::untouched(&whole, progress)?.open)
        } else {
            cover_of(&sheets.open)
        }
        .into();
        sheets.open.iter_mut().for_each(|sheet| sheet.cover = cover.clone());
    }
    Ok(sheets)
}

struct Reader<'a> {
    source: &'a Source,
    kind: TableKind,
    preview: &'a mut Preview,
    progress: &'a Progress,
}

impl Reader<'_> {
    /// There are none to weigh where the user has said where the table is.
    fn candidates<'s>(&mut self, sheets: &'s Sheets) -> Result<Vec<Candidate<'s>>> {
        let options = &self.source.options;
        let is_told = options.sheet.is_some() || options.header_line.is_some() || options.range.is_some();
        if is_told || !options.may_guess {
            Ok(Vec::new())
        } else {
            candidates(sheets, self.kind, options, &mut self.preview.doubts)
        }
    }

    /// A later table may have other headers than those that were fixed on the first.
    fn read_part(&self, part: &Part, is_first: bool, preview: &mut Preview) -> Result<Loaded> {
        let options = &self.source.options;
        let unpinned = ReadOptions { columns: Default::default(), ..options.clone() };
        let has_the_columns = is_first || roles_for(&part.sheet, self.kind, options).is_some();
        read_table(&part.sheet, self.kind, if has_the_columns { options } else { &unpinned }, preview, self.progress)
    }

    fn fresh_preview(&self) -> Preview {
        Preview { doubts: self.preview.doubts.fresh(), ..Preview::default() }
    }

    fn check_signs(&self, pieces: &[Piece]) -> Result<()> {
        if self.kind == TableKind::Claims && self.source.options.loss_sign.is_none() {
            check_signs(pieces)
        } else {
            Ok(())
        }
    }

    /// Reads the tables that the user or the first match has chosen.
    fn read_chosen(&mut self, sheets: &Sheets) -> Result<Loaded> {
        let file = &self.source.name;
        let chosen = choose(self.source, sheets, self.kind, self.preview)?;
        let mut pieces = Vec::new();
        for part in &chosen.parts {
            let mut own = self.fresh_preview();
            let loaded = self.read_part(part, pieces.is_empty(), &mut own);
            self.preview.take_in(own, pieces.is_empty());
            pieces.push(Piece {
                label: part.label.clone(),
                sheet: part.sheet.name.clone(),
                loaded: loaded.map_err(|error| on_sheet(error, part, sheets.names.len()))?,
            });
        }
        self.check_signs(&pieces)?;
        let mut loaded = join(file, pieces).ok_or_else(|| unusable!("{file} is empty."))?;
        loaded.notes.prepend(chosen.notes);
        Ok(loaded)
    }

    /// Reads every table that could be of the kind, and then chooses among them.
    fn read_weighed(&mut self, found: &[Candidate]) -> Result<Loaded> {
        let file = &self.source.name;
        let tables: Vec<Table> =
            found.iter().map(|candidate| self.read_candidate(candidate, found.len() == 1)).collect();
        self.progress.check()?;
        let kept = select(self.kind, &tables, &mut self.preview.doubts);
        let level = (0..3)
            .rev()
            .find(|level| kept.iter().any(|at| tables[*at].names[*level] != tables[kept[0]].names[*level]))
            .unwrap_or(2);
        let mut remarks = Remarks::default();
        let mut pieces = Vec::new();
        let mut passed_over = Vec::new();
        for (at, (table, Candidate { part, .. })) in tables.into_iter().zip(found).enumerate() {
            if !kept.contains(&at) {
                passed_over.extend(table.names.iter().rfind(|name| !name.is_empty()).map(|name| format!("\"{name}\"")));
                continue;
            }
            remarks = Remarks { own: [remarks.own, table.remarks.own].concat(), cover: table.remarks.cover };
            self.preview.take_in(table.preview, pieces.is_empty());
            let mut loaded = table.loaded.map_err(|error| on_sheet(error, part, self.preview.sheets.len()))?;
            if self.kind == TableKind::Profile
                && (is_net(&part.label) || is_net(loaded.records.header(Role::TotalSumInsured)))
            {
                drop_gross_edges(Arc::make_mut(&mut loaded.records));
            }
            pieces.push(Piece { label: table.names[level].clone(), sheet: part.sheet.name.clone(), loaded });
        }
        self.preview.sheet =
            pieces[0].sheet.clone().filter(|_| pieces.iter().all(|piece| piece.sheet == pieces[0].sheet));
        self.check_signs(&pieces)?;
        let mut notes = Notes::from_iter(name_rows(file, &mut pieces));
        passed_over.dedup();
        let kind = self.kind.to_string().to_lowercase();
        notes.extend(
            (!passed_over.is_empty())
                .then(|| Note::done(format!("In {file}, not read as the {kind}: {}.", listed(passed_over)))),
        );
        if self.kind == TableKind::Claims {
            weigh_amendments(&mut pieces, &mut self.preview.doubts);
        }
        weigh_classes(self.kind, &mut pieces, &remarks, &mut self.preview.doubts);
        append(file, pieces, notes).ok_or_else(|| unusable!("{file} is empty."))
    }

    fn read_candidate(&self, candidate: &Candidate, is_alone: bool) -> Table {
        let Candidate { part, is_named, has_the_shape } = candidate;
        let mut preview = self.fresh_preview();
        Table {
            names: [part.sheet.name.clone().unwrap_or_default(), part.outer_label.clone(), part.label.clone()],
            remarks: Remarks::of(&part.sheet, &Layout::of(&part.sheet, self.kind, None)),
            is_named: *is_named,
            has_the_shape: *has_the_shape,
            loaded: self.read_part(part, is_alone, &mut preview),
            preview,
        }
    }
}

/// An error in a workbook of several sheets names the one that it is on.
fn on_sheet(error: Error, part: &Part, sheets: usize) -> Error {
    match (error, part.sheet.name.as_ref().filter(|_| sheets > 1)) {
        (Error::Question(topic, text), Some(name)) => {
            Error::Question(topic, format!("On the sheet \"{name}\": {text}"))
        }
        (Error::Unusable(text), Some(name)) => Error::Unusable(format!("On the sheet \"{name}\": {text}")),
        (error, _) => error,
    }
}

fn note_on_hidden(source: &Source, sheets: &Sheets) -> Option<Note> {
    (!sheets.hidden.is_empty() && source.options.heeds.formats && !sheets.are_named).then(|| {
        Note::done(format!("{} has hidden sheets, which are not read: {}.", source.name, listed(&sheets.hidden)))
    })
}
