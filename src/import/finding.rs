//! Finds the tables of a file, and which of them hold what is wanted.

use super::cells::address::Address;
use super::cells::dates::year_in;
use super::cells::opening::Sheets;
use super::cells::row::Row;
use super::cells::sheet::Sheet;
use super::cells::value::is_value;
use super::doubts::Doubts;
use super::inventory::{Candidate, candidates, structure_on};
use super::meaning::one_table::{Preview, roles_for};
use super::meaning::shapes::Shapes;
use super::part::{Part, parts};
use super::tables::layout::Layout;
use super::tables::totals::{is_gross, is_net, is_summary};
use super::{ReadOptions, Slip, Source};
use crate::choice::Choice;
use crate::error::{Error, Result, Topic};
use crate::import::tables::heading::says;
use crate::notation::listed;
use crate::note::{Note, Notes};
use crate::progress::Progress;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// This stands between the names of sheets or tables that are read as one.
const AND: &str = " + ";

/// A sheet with no more figures than this is a cover or a list of contents.
const LEAST_FIGURES: usize = 9;

/// What a file most likely holds, for one that arrives without saying.
pub fn guess_kind(source: &Source, progress: &Progress) -> TableKind {
    tables_in(source, progress).tables[0].0
}

fn kind_of(sheet: &Sheet, options: &ReadOptions) -> TableKind {
    let roles = |kind: TableKind| roles_for(sheet, kind, options);
    let claims = roles(TableKind::Claims);
    let profile = roles(TableKind::Profile);
    let has = |roles: &Option<Vec<Role>>, wanted: &[Role]| roles.iter().flatten().any(|role| wanted.contains(role));
    let banded = has(&profile, &[Role::Band, Role::Upper]);
    let one_row_a_year = sheet.head.len() < 40 && !has(&claims, &[Role::Date]);
    let head = |at: usize| sheet.head.get(at).map_or(&[][..], |row| &row.cells);
    let is_matrix = head(1).first().is_some_and(|name| !is_value(name) && head(0).get(1) == Some(name));
    let names_scenarios = (0..4).flat_map(head).any(|header| header.eq_ignore_ascii_case(Role::Scenario.key()));
    let policies = roles(TableKind::Policies);
    match () {
        () if is_matrix => TableKind::Correlation,
        () if names_scenarios => TableKind::Scenarios,
        () if has(&roles(TableKind::Lines), &[Role::Result, Role::CatTreaty]) && !banded => TableKind::Lines,
        () if has(&policies, &[Role::Exposure])
            && has(&policies, &[Role::Count, Role::Policy])
            && !banded
            && !has(&claims, &[Role::Date]) =>
        {
            TableKind::Policies
        }
        () if banded => TableKind::Profile,
        () if roles(TableKind::RateChanges).is_some()
            && roles(TableKind::Premiums).is_none()
            && !has(&claims, &[Role::Loss]) =>
        {
            TableKind::RateChanges
        }
        () if roles(TableKind::Premiums).is_some() && (one_row_a_year || (claims.is_none() && profile.is_none())) => {
            TableKind::Premiums
        }
        () if profile.is_some() && !has(&claims, &[Role::Date, Role::Year]) => TableKind::Profile,
        () if claims.is_none() && roles(TableKind::Index).is_some() => TableKind::Index,
        () => TableKind::Claims,
    }
}

/// Numbers alone, such as those of a list of contents, make no table beside others.
fn has_header(sheet: &Sheet, kind: TableKind) -> bool {
    sheet.name.is_none() || !Layout::of(sheet, kind, None).header.is_empty()
}

/// Whether a table looks like one of this kind more than like any other.
pub(super) fn holds(part: &Part, kind: TableKind) -> bool {
    if kind == TableKind::Claims && part.is_series {
        return false;
    }
    let options = ReadOptions::default();
    let kind = if kind == TableKind::PremiumIndex { TableKind::Index } else { kind };
    // Any list of years and numbers would do for an index, so it must say that it is one.
    let is_named = || {
        kind != TableKind::Index
            || says(&part.label, Sense::Index)
            || part.sheet.head.iter().take(5).any(|row| says(&row.cells.join(" "), Sense::Index))
    };
    // The rates of a treaty's terms are no destruction rates.
    let has_amounts = |roles: Vec<Role>| kind != TableKind::Claims || roles.contains(&Role::Loss);
    is_named()
        && roles_for(&part.sheet, kind, &options).is_some_and(has_amounts)
        && has_header(&part.sheet, kind)
        && kind_of(&part.sheet, &options) == kind
}

pub(super) fn all_parts<'a>(
    sheets: &'a Sheets,
    kind: TableKind,
    options: &ReadOptions,
    doubts: &mut Doubts,
) -> Result<Vec<Part<'a>>> {
    let of_sheet = |sheet: &'a Sheet| {
        let mut own = doubts.fresh();
        Ok((parts(sheet, kind, options, &mut own)?, own))
    };
    let (by_sheet, raised): (Vec<Vec<Part>>, Vec<Doubts>) =
        sheets.open.par_iter().map(of_sheet).collect::<Result<_>>()?;
    raised.into_iter().for_each(|own| doubts.take_in(own));
    Ok(by_sheet.into_iter().flatten().collect())
}

/// The tables of a file, each with its kind. There is at least one.
pub struct Tables {
    pub tables: Vec<(TableKind, Source)>,
    /// The layers of a sheet that gives the structure.
    pub slip: Option<Slip>,
    pub notes: Notes,
    /// Whether nothing was recognised, so that the file is taken for claims only to show what it lacks.
    pub is_stray: bool,
}

/// The note on a stray file that came with others.
pub fn passed_over(source: &Source) -> Note {
    Note::check(format!("No table was recognised in {}, so it is not used.", source.name))
}

/// Each table of an account that the file holds, or else the file as a whole.
pub fn tables_in(source: &Source, progress: &Progress) -> Tables {
    let whole =
        |kind| Tables { tables: vec![(kind, source.clone())], slip: None, notes: Notes::new(), is_stray: false };
    let Ok(sheets) = Sheets::of(source, progress) else { return whole(TableKind::Claims) };
    let first = kind_of(&sheets.open[0], &source.options);
    if sheets.open.len() == 1 && !TableKind::ACCOUNT.contains(&first) {
        return whole(first);
    }
    let mut tables = Vec::new();
    let mut parts = Vec::new();
    for &kind in &TableKind::ACCOUNT[..5] {
        let found = parts_of_kind(&sheets, kind, &source.options).unwrap_or_default();
        tables.extend((!found.is_empty()).then(|| (kind, source.clone())));
        parts.extend(found);
    }
    if tables.is_empty() {
        return Tables { is_stray: first == TableKind::Claims, ..whole(first) };
    }
    let mut used: Vec<Option<String>> = parts.iter().map(|part| part.sheet.name.clone()).collect();
    let structure = sheets
        .open
        .iter()
        .filter(|sheet| !used.contains(&sheet.name))
        .filter_map(|sheet| Some((sheet.name.clone(), structure_on(sheet)?)))
        .max_by_key(|(_, slip)| slip.layer_count());
    let (name, slip) = structure.unzip();
    used.extend(name.clone());
    if !TableKind::ACCOUNT[..3].iter().all(|kind| tables.iter().any(|(found, _)| found == kind)) {
        let is_unexplained = |sheet: &&Sheet| name.as_ref() != Some(&sheet.name) && has_figures_beside(sheet, &parts);
        let unexplained = sheets.open.iter().filter(is_unexplained);
        tables[0].1.options.unexplained_sheets = unexplained.filter_map(|sheet| sheet.name.clone()).collect();
    }
    let passed_over: Vec<String> = sheets
        .open
        .iter()
        .filter(|sheet| !used.contains(&sheet.name))
        .flat_map(|sheet| &sheet.name)
        .map(|name| format!("\"{name}\""))
        .collect();
    let note = (!passed_over.is_empty())
        .then(|| Note::done(format!("In {}, no table was recognised on {}.", source.name, listed(passed_over))));
    Tables { tables, slip, notes: note.into_iter().collect(), is_stray: false }
}

/// Whether a sheet has rows of figures that are in none of the tables found.
fn has_figures_beside(sheet: &Sheet, found: &[Part]) -> bool {
    let tables = found.iter().filter(|part| part.sheet.name == sheet.name);
    let read: BTreeSet<&Address> =
        tables.flat_map(|part| &part.sheet.head).flat_map(|row| &row.origins).flatten().collect();
    let unread_in = |row: &Row| {
        let unread = row.cells.iter().zip(&row.origins).filter(|(_, at)| at.is_some_and(|at| !read.contains(&at)));
        let figures: Vec<&String> =
            unread.map(|(cell, _)| cell).filter(|cell| cell.contains(char::is_numeric)).collect();
        let is_prose = matches!(figures[..], [only] if !is_value(only));
        if is_prose { 0 } else { figures.len() }
    };
    sheet.head.iter().map(unread_in).sum::<usize>() > LEAST_FIGURES
}

fn parts_of_kind<'a>(sheets: &'a Sheets, kind: TableKind, options: &ReadOptions) -> Result<Vec<Part<'a>>> {
    let mut doubts = Doubts::default();
    if TableKind::ACCOUNT[..3].contains(&kind) {
        let is_surely_one = |found: &Candidate| {
            found.has_the_shape
                || kind != TableKind::Claims
                || sheets.open.len() == 1 && Shapes::of(&Layout::of(&found.part.sheet, kind, None)).kind().is_none()
                || is_listing(&found.part)
        };
        return Ok(candidates(sheets, kind, options, &mut doubts)?
            .into_iter()
            .filter(is_surely_one)
            .map(|found| found.part)
            .collect());
    }
    Ok(all_parts(sheets, kind, options, &mut doubts)?.into_iter().filter(|part| holds(part, kind)).collect())
}

/// Picks one year's profile from a file that has those of several years.
pub fn profile_of_year(mut source: Source, year: i16, progress: &Progress) -> Source {
    let labels = Sheets::of(&source, progress).and_then(|sheets| {
        let parts = all_parts(&sheets, TableKind::Profile, &source.options, &mut Doubts::default())?;
        let of_year = parts
            .iter()
            .filter(|part| parts.len() > 1 && year_in(&part.label) == Some(year) && holds(part, TableKind::Profile));
        Ok(of_year.map(|part| part.label.clone()).collect::<Vec<_>>().join(AND))
    });
    source.options.sheet = labels.ok().filter(|labels| !labels.is_empty());
    source
}

/// The tables to read as one kind, and what was passed over.
pub struct Chosen<'a> {
    pub parts: Vec<Part<'a>>,
    pub notes: Notes,
}

/// Where the choice is the user's, `preview` gets the answers.
pub fn choose<'a>(source: &Source, sheets: &'a Sheets, kind: TableKind, preview: &mut Preview) -> Result<Chosen<'a>> {
    let file = &source.name;
    let options = &source.options;
    let mut parts = all_parts(sheets, kind, options, &mut preview.doubts)?;
    let mut notes = Notes::new();
    let by_title =
        options.sheet.as_deref().filter(|_| !sheets.are_named && (parts.len() > 1 || !sheets.names.is_empty()));
    if let Some(wanted) = by_title {
        parts.retain(|part| {
            part.label == wanted || wanted.split(AND).any(|label| label.eq_ignore_ascii_case(&part.label))
        });
        if parts.is_empty() {
            return Err(Error::Question(
                Topic::Sheet,
                format!("{file} has no sheet \"{wanted}\". It has {}.", listed(&sheets.names)),
            ));
        }
    }
    let offered = parts.len();
    let unsuited = narrow(&mut parts, kind, options);
    let is_users_choice = by_title.is_some() || (sheets.are_named && sheets.open.len() > 1);
    if !is_users_choice && let Some((question, answers)) = doubt(file, &parts, kind, options) {
        preview.sheets = answers;
        return Err(Error::Question(Topic::Sheet, question));
    }
    let on_one_sheet = parts.iter().all(|part| part.sheet.name == parts[0].sheet.name);
    preview.sheet =
        if is_users_choice { options.sheet.clone() } else { parts[0].sheet.name.clone().filter(|_| on_one_sheet) };
    notes.extend(
        parts[0]
            .sheet
            .name
            .as_ref()
            .filter(|_| offered > parts.len() && on_one_sheet && sheets.open.len() > 1)
            .map(|name| Note::done(format!("Of the sheets in {file}, only \"{name}\" has the columns needed."))),
    );
    notes.extend(unsuited.iter().filter(|other| parts.iter().any(|part| part.sheet.name == other.sheet.name)).map(
        |other| {
            format!(
                "In {file}, the table from line {} on lacks the columns needed, and is not read.",
                other.sheet.source_line(first_data_line(&other.sheet))
            )
        },
    ));
    Ok(Chosen { parts, notes })
}

fn first_data_line(sheet: &Sheet) -> u32 {
    sheet.head.iter().find(|row| row.filled() > 1).map_or(1, |row| row.line)
}

/// Keeps the parts that suit the kind best. Gives those that are dropped and are no other table of an account.
fn narrow<'a>(parts: &mut Vec<Part<'a>>, kind: TableKind, options: &ReadOptions) -> Vec<Part<'a>> {
    let mut dropped = Vec::new();
    let mut prefer = |test: &dyn Fn(&Part) -> bool| {
        if parts.len() > 1 && parts.iter().any(test) {
            dropped.extend(parts.extract_if(.., |part| !test(part)));
        }
    };
    let unpinned = ReadOptions { columns: Default::default(), ..options.clone() };
    prefer(&|part| {
        roles_for(&part.sheet, kind, options).is_some()
            || (options.heeds.layouts
                && options.columns.len() == kind.roles().len()
                && roles_for(&part.sheet, kind, &unpinned).is_some())
    });
    if options.heeds.layouts && TableKind::ACCOUNT.contains(&kind) {
        prefer(&|part| holds(part, kind));
        prefer(&|part| kind != TableKind::Claims || is_listing(part));
        prefer(&|part| {
            part.sheet.head.iter().any(|row| row.filled() > 1 && row.cells.iter().any(|cell| is_value(cell)))
        });
    }
    let is_of_account = |part: &Part| part.is_series || TableKind::ACCOUNT.iter().any(|other| holds(part, *other));
    dropped.retain(|part| roles_for(&part.sheet, kind, &unpinned).is_none() && !is_of_account(part));
    dropped
}

/// Whether a table places its claims in time or names them, and is no summary with a row for each year.
pub(super) fn is_listing(part: &Part) -> bool {
    let roles = roles_for(&part.sheet, TableKind::Claims, &ReadOptions::default()).unwrap_or_default();
    let counts = |cell: &String| says(cell, Sense::Count);
    let sums_up = is_summary(&part.label) || part.sheet.head.iter().take(5).flat_map(|row| &row.cells).any(counts);
    roles.contains(&Role::Date)
        || roles.contains(&Role::ClaimNumber)
        || year_in(&part.label).is_some()
        || (roles.contains(&Role::Year) && !sums_up)
}

/// Why these parts cannot simply be joined, with the choices.
fn doubt(file: &str, parts: &[Part], kind: TableKind, options: &ReadOptions) -> Option<(String, Vec<String>)> {
    let mut sheets: Vec<String> = parts.iter().filter_map(|part| part.sheet.name.clone()).collect();
    sheets.dedup();
    let can_join = options.heeds.layouts && TableKind::ACCOUNT[..3].contains(&kind);
    let are_years = parts.iter().all(|part| year_in(&part.label).is_some() || is_summary(&part.label))
        && parts.iter().filter_map(|part| year_in(&part.label)).collect::<BTreeSet<_>>().len()
            >= sheets.len().saturating_sub(1).max(2);
    let says_gross = parts.iter().any(|part| is_gross(&part.label)) && !are_years;
    let has_total = parts.len() > 2 && parts.iter().filter(|part| is_summary(&part.label)).count() == 1;
    let (net, gross): (Vec<&str>, Vec<&str>) = parts
        .iter()
        .map(|part| part.label.as_str())
        .partition(|label| is_net(label) || (says_gross && !is_gross(label)));
    if can_join && !net.is_empty() && !gross.is_empty() {
        let answers = vec![gross.join(AND), net.join(AND)];
        return Some((
            format!(
                "{file} has gross and net tables, which cannot be added: \"{}\" and \"{}\". The layers apply to what \
                 the cedant keeps.",
                answers[0], answers[1]
            ),
            answers,
        ));
    }
    if sheets.len() > 1 && !(can_join && (are_years || has_total)) {
        let question = format!("{file} has several sheets that could be meant: {}.", listed(&sheets));
        return Some((question, sheets.iter().cloned().chain(can_join.then(|| sheets.join(AND))).collect()));
    }
    let labels: Vec<String> = parts.iter().map(|part| part.label.clone()).collect();
    (parts.len() > 1 && !can_join)
        .then(|| (format!("{file} has several tables that could be meant: {}.", listed(&labels)), labels))
}
