//! Takes stock of a submission: which of its tables could be the claims, the profile, the premiums or the structure.

use super::cells::opening::Sheets;
use super::cells::sheet::Sheet;
use super::doubts::Doubts;
use super::finding::{all_parts, holds, is_listing};
use super::meaning::figures::data_rows;
use super::meaning::one_table::roles_for;
use super::meaning::shapes::Shapes;
use super::part::Part;
use super::tables::heading::{says, senses_of};
use super::tables::layout::Layout;
use super::{ReadOptions, Slip, Source};
use crate::error::Result;
use crate::progress::Progress;
use crate::records::TableKind;
use crate::vocabulary::{Sense, words};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

/// A table that could be of some kind.
pub struct Candidate<'a> {
    pub part: Part<'a>,
    /// Whether its headers say so, and not only its shape.
    pub is_named: bool,
    /// Whether its rows have the shape of the kind: bands, dated claims, or a row for each year.
    pub has_the_shape: bool,
}

/// The layers of a sheet that says that it is the treaty's structure, and holds no claims or premiums.
pub fn structure_on(sheet: &Sheet) -> Option<Slip> {
    const MOST_ROWS: usize = 60;
    let mut texts = sheet.name.iter().chain(sheet.head.iter().take(12).flat_map(|row| &row.cells));
    let says_so = sheet.head.len() <= MOST_ROWS && texts.any(|text| says(text, Sense::Structure));
    let has_data = || {
        Shapes::of(&Layout::of(sheet, TableKind::Claims, None)).kind().is_some_and(|kind| kind != TableKind::Profile)
    };
    (says_so && !has_data()).then(|| Slip::of_sheet(sheet).ok())?
}

fn candidate<'a>(part: Part<'a>, kind: TableKind, options: &ReadOptions) -> Option<Candidate<'a>> {
    let layout = Layout::of(&part.sheet, kind, None);
    let shape = Shapes::of(&layout).kind();
    let has_the_shape = shape == Some(kind);
    let could_be_read = (has_the_shape || roles_for(&part.sheet, kind, &ReadOptions::default()).is_some())
        && roles_for(&part.sheet, kind, options).is_some();
    if !could_be_read
        || (kind == TableKind::Claims && part.is_series)
        || (kind == TableKind::Profile && shape == Some(TableKind::Premiums))
    {
        return None;
    }
    let is_named = holds(&part, kind);
    let is_something_else = || {
        let others: &[TableKind] = match kind {
            TableKind::Claims => &[TableKind::Profile, TableKind::Index, TableKind::RateChanges],
            TableKind::Premiums => &[TableKind::Index, TableKind::RateChanges],
            _ => &[],
        };
        let titles = || layout.titles.iter().map(|row| row.cells.join(" ")).chain([part.label.clone()]);
        let is_titled_otherwise = kind == TableKind::Premiums
            && !titles().any(|title| says(&title, Sense::Premium))
            && titles().any(|title| {
                senses_of(&title).has_any(&[Sense::Losses, Sense::Index, Sense::ExchangeRate, Sense::Inflation])
            });
        is_titled_otherwise || others.iter().any(|other| holds(&part, *other))
    };
    (is_named || (has_the_shape && !is_something_else())).then_some(Candidate { part, is_named, has_the_shape })
}

/// The tables that could be of a kind. A summary by years is no listing, where there is one.
pub fn candidates<'a>(
    sheets: &'a Sheets,
    kind: TableKind,
    options: &ReadOptions,
    doubts: &mut Doubts,
) -> Result<Vec<Candidate<'a>>> {
    let options = ReadOptions { may_guess: true, ..options.clone() };
    let parts = all_parts(sheets, kind, &options, doubts)?;
    let mut found: Vec<Candidate> = parts.into_par_iter().filter_map(|part| candidate(part, kind, &options)).collect();
    if kind == TableKind::Profile {
        // A structure has limits and premiums too, but no bands.
        let is_of_structure = |part: &Part| {
            sheets
                .open
                .iter()
                .any(|sheet| sheet.name == part.sheet.name && sheet.name.is_some() && structure_on(sheet).is_some())
        };
        found.retain(|found| found.has_the_shape || !is_of_structure(&found.part));
    }
    let is_a_summary = |found: &Candidate| {
        let shape = Shapes::of(&Layout::of(&found.part.sheet, kind, None)).kind();
        kind == TableKind::Claims && !found.has_the_shape && (shape.is_some() || !is_listing(&found.part))
    };
    if !found.iter().all(is_a_summary) {
        found.retain(|found| !is_a_summary(found));
    }
    Ok(found)
}

/// A digest of the names of the sheets and of their headers, without any figure, so that next year's file shares it.
fn layout_of(sheets: &Sheets) -> String {
    let mut hash = Sha256::new();
    for sheet in &sheets.open {
        let layout = Layout::of(sheet, TableKind::Claims, None);
        let is_table = data_rows(&layout).len() > 2;
        let headers = layout.header.into_iter().filter(|_| is_table).flat_map(|row| row.cells);
        let names = sheet.name.clone().into_iter().chain(headers).flat_map(|name| words(&name));
        names.filter(|word| word.starts_with(char::is_alphabetic)).for_each(|word| hash.update(word + " "));
    }
    hash.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

/// The key under which the answers for a file's layout are remembered, if the file can be opened.
pub fn layout_key(source: &Source, progress: &Progress) -> Option<String> {
    let whole = Source { options: ReadOptions { sheet: None, ..source.options.clone() }, ..source.clone() };
    Some(layout_of(&Sheets::untouched(&whole, progress).ok()?))
}
