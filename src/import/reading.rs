//! Reads a source as one kind of table.

use super::cells::sheet::Sheet;
use super::cells::value::is_value;
use super::meaning::edges;
use super::meaning::mapping::{Assignment, Mapping};
use super::meaning::screening::{Reason, Skipped, screen};
use super::meaning::values::Converter;
use super::tables::layout::Layout;
use super::tables::table::Table;
use super::{ReadOptions, Source};
use crate::choice::Choice;
use crate::error::{Error, Result, Topic, ensure};
use crate::notation::{counted, listed};
use crate::progress::Progress;
use crate::records::{Records, Role, TableKind};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The start of a file and how it was understood, for the user to check and correct.
#[derive(Debug, Clone, Default)]
pub struct Preview {
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    pub headers: Vec<String>,
    /// Each row's line, and its cells.
    pub rows: Vec<(u32, Vec<String>)>,
    pub roles: BTreeMap<Role, Assignment>,
}

impl Preview {
    /// `options` with the sheet and every role fixed as they are here, so that no later guess can move them.
    pub fn pinned(&self, kind: TableKind, options: &ReadOptions) -> ReadOptions {
        let headers = |role: &Role| {
            self.roles.get(role).into_iter().flat_map(|role| &role.columns).map(|at| self.headers[*at].clone())
        };
        let columns = kind.roles().iter().map(|role| (*role, headers(role).collect())).collect();
        ReadOptions { sheet: self.sheet.clone(), columns, ..options.clone() }
    }
}

#[derive(Debug, Clone)]
pub struct Loaded {
    pub records: Arc<Records>,
    pub skipped: Vec<Skipped>,
    pub notes: Vec<String>,
}

/// A file that cannot be read still has as much of a preview as could be made.
#[derive(Debug, Clone)]
pub struct Reading {
    pub preview: Preview,
    pub loaded: Result<Loaded>,
}

/// Fails only when cancelled.
pub fn read(source: &Source, kind: TableKind, progress: &Progress) -> Result<Reading> {
    let mut preview = Preview::default();
    match load(source, kind, &mut preview, progress) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        loaded => Ok(Reading { preview, loaded }),
    }
}

/// The roles that a sheet has for a kind of table, if it has all it needs.
fn roles_for(sheet: &Sheet, kind: TableKind, options: &ReadOptions) -> Option<Vec<Role>> {
    let layout = Layout::of(sheet, kind, options.header_line);
    let mapping = Mapping::of(sheet.file, kind, &layout, options);
    mapping.check().ok().map(|()| mapping.roles.keys().copied().collect())
}

/// What a file most likely holds, for one that arrives without saying.
pub fn guess_kind(source: &Source, progress: &Progress) -> TableKind {
    let Ok(sheet) = Sheet::open(source, &|_| true, &mut Vec::new(), progress) else { return TableKind::Claims };
    let roles = |kind: TableKind| roles_for(&sheet, kind, &source.options);
    let (claims, profile) = (roles(TableKind::Claims), roles(TableKind::Profile));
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
        () if roles(TableKind::Premiums).is_some() && (one_row_a_year || (claims.is_none() && profile.is_none())) => {
            TableKind::Premiums
        }
        () if profile.is_some() && !has(&claims, &[Role::Date, Role::Year]) => TableKind::Profile,
        () if claims.is_none() && roles(TableKind::Index).is_some() => TableKind::Index,
        () => TableKind::Claims,
    }
}

/// The tables of a file, each with its kind.
pub struct Tables {
    pub tables: Vec<(TableKind, Source)>,
    pub notes: Vec<String>,
}

/// One table for each sheet of a workbook that holds any, or else the file as a whole.
pub fn tables_in(source: &Source, progress: &Progress) -> Tables {
    let mut sheets = Vec::new();
    drop(Sheet::open(source, &|_| false, &mut sheets, progress));
    let (mut tables, mut passed_over) = (Vec::new(), Vec::new());
    for name in sheets.iter().filter(|_| sheets.len() > 1) {
        let mut sheet = source.clone();
        sheet.options.sheet = Some(name.clone());
        let kind = guess_kind(&sheet, progress);
        let opened = Sheet::open(&sheet, &|_| true, &mut Vec::new(), progress);
        if opened.is_ok_and(|opened| roles_for(&opened, kind, &sheet.options).is_some()) {
            tables.push((kind, sheet));
        } else {
            passed_over.push(format!("\"{name}\""));
        }
    }
    if tables.is_empty() {
        return Tables { tables: vec![(guess_kind(source, progress), source.clone())], notes: Vec::new() };
    }
    let note = (!passed_over.is_empty())
        .then(|| format!("In {}, no table was recognised on {}.", source.name, listed(passed_over)));
    Tables { tables, notes: note.into_iter().collect() }
}

fn load(source: &Source, kind: TableKind, preview: &mut Preview, progress: &Progress) -> Result<Loaded> {
    let (file, options) = (source.name.as_str(), &source.options);
    ensure!(options.unit.is_none_or(|unit| unit > 0.0), "The unit of the amounts must be positive.");
    let sheet = Sheet::open(source, &|sheet| roles_for(sheet, kind, options).is_some(), &mut preview.sheets, progress)?;
    let layout = Layout::of(&sheet, kind, options.header_line);
    let mapping = Mapping::of(file, kind, &layout, options);
    preview.sheet.clone_from(&sheet.name);
    preview.headers = layout.headings.iter().map(|heading| heading.name.clone()).collect();
    preview.rows = layout.body.iter().map(|row| (row.line, row.cells.clone())).collect();
    preview.roles.clone_from(&mapping.roles);
    if layout.body.is_empty() {
        let message = format!("{file} has a header but no rows.");
        let is_listing = kind == TableKind::Claims && mapping.check().is_ok();
        return Err(if is_listing { Error::Question(Topic::NoClaims, message) } else { Error::Unusable(message) });
    }
    mapping.check()?;

    let mut wanted: Vec<usize> = mapping.roles.values().flat_map(|role| role.columns.clone()).collect();
    let others: Vec<usize> =
        (0..layout.headings.len()).filter(|column| kind.keeps_other_columns() && !wanted.contains(column)).collect();
    wanted.extend(&others);
    wanted.sort_unstable();
    wanted.dedup();
    let mut table = Table::gather(&sheet, &layout, &wanted, progress)?;
    let records =
        Records::new(kind, file.into(), std::mem::take(&mut table.lines), std::mem::take(&mut table.fingerprints));
    let notes = [sheet.notes.clone(), mapping.notes.clone()].concat();
    let mut converter = Converter {
        sheet: &sheet,
        layout: &layout,
        mapping: &mapping,
        options,
        table: &table,
        records,
        faults: BTreeMap::new(),
        notes,
    };
    converter.convert(progress)?;
    let left_out = screen(&converter.records, &table, &converter.faults, options.skip_bad_rows)?;
    converter.keep_others(&others, &left_out, progress)?;
    let Converter { mut records, mut notes, .. } = converter;
    let mut skipped: Vec<Skipped> =
        layout.titles.iter().map(|row| Skipped { line: row.line, reason: Reason::Title }).collect();
    if !left_out.is_empty() {
        let mut kept = vec![true; records.len()];
        for (row, reason) in left_out {
            kept[row] = false;
            skipped.push(Skipped { line: records.lines[row], reason });
        }
        records.retain(&kept);
    }
    notes.extend(account(file, &skipped));
    notes.dedup();
    ensure!(!records.is_empty(), "{file} has no row that can be used. {}", account(file, &skipped).unwrap_or_default());
    for role in [Role::Class, Role::Cedant, Role::Year]
        .into_iter()
        .filter(|role| *role != Role::Year || kind == TableKind::Claims)
    {
        if records.fill_down(role) {
            notes.push(format!(
                "In {file}, \"{}\" is written once for each group of rows, and is carried down.",
                records.header(role)
            ));
        }
    }
    edges::chain_edges(&mut records);
    Ok(Loaded { records: Arc::new(records), skipped, notes })
}

/// One sentence on the rows left out.
fn account(file: &str, skipped: &[Skipped]) -> Option<String> {
    let mut counts: BTreeMap<String, (usize, u32)> = BTreeMap::new();
    for Skipped { line, reason } in skipped {
        counts.entry(reason.heading()).or_insert((0, *line)).0 += 1;
    }
    let parts = counts.iter().map(|(reason, (count, line))| match count {
        1 => format!("line {line} ({reason})"),
        _ => format!("{} from line {line} on ({reason})", counted(*count, "row")),
    });
    (!skipped.is_empty()).then(|| format!("Left out of {file}: {}.", listed(parts)))
}
