//! Reads one table as one kind.

use super::estimates::settle_estimates;
use super::identity::{merge_claims, merge_locations, repeats};
use super::mapping::{Assignment, Mapping};
use super::placement::Placement;
use super::screening::{Reason, Skipped, screen};
use super::values::{Converter, forms};
use super::weighing::{Scales, label_columns, scale};
use super::whole_events::{blank_non_events, whole_events};
use super::{edges, index, policy_premiums, statements};
use crate::error::{Error, Result, Topic, ensure};
use crate::import::cells::address::Address;
use crate::import::cells::sheet::Sheet;
use crate::import::doubts::{Doubts, Place};
use crate::import::source::Pins;
use crate::import::tables::gathered::Form;
use crate::import::tables::heading::senses_of;
use crate::import::tables::layout::Layout;
use crate::import::tables::remarks::{Remarks, StatedShare, StatedSum};
use crate::import::tables::table::Table;
use crate::import::{Heeds, ReadOptions};
use crate::notation::{counted, listed};
use crate::note::{Note, Notes};
use crate::progress::Progress;
use crate::records::{Check, Records, Role, TableKind, Values};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;
use std::sync::Arc;

/// How a file was understood, for the user to check and correct.
#[derive(Debug, Clone, Default)]
pub struct Preview {
    /// The file's sheets, or the answers to a question about its tables.
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    pub headers: Vec<String>,
    pub roles: BTreeMap<Role, Assignment>,
    /// The place of the table at which the reading failed.
    pub placement: Option<Placement>,
    pub doubts: Doubts,
    /// What the remarks say of a share, unless the amounts that were read are the cedant's own by their header.
    pub stated_share: Option<StatedShare>,
    /// The sums in the remarks on a table of premiums.
    pub stated_sums: Vec<StatedSum>,
}

impl Preview {
    /// Takes in what reading one of the tables has shown. The first gives the headers.
    pub(in crate::import) fn take_in(&mut self, table: Self, is_first: bool) {
        if is_first {
            self.headers = table.headers;
            self.roles = table.roles;
            self.stated_share = table.stated_share;
            self.stated_sums = table.stated_sums;
        }
        self.placement = table.placement;
        self.doubts.take_in(table.doubts);
    }

    /// `options` with the sheet and every role fixed as they are here, so that no later guess can move them.
    pub fn pinned(&self, kind: TableKind, options: &ReadOptions) -> ReadOptions {
        let headers = |role: &Role| {
            self.roles.get(role).into_iter().flat_map(|role| &role.columns).map(|at| self.headers[*at].clone())
        };
        let columns = kind.roles().iter().map(|role| (*role, headers(role).collect())).collect();
        let own = options.unpinned();
        let is_recognised = |role: &Role| options.heeds.doubts && !own.columns.contains_key(role);
        let pins = Pins {
            sheet: options.heeds.doubts && own.sheet.is_none(),
            roles: kind.roles().iter().copied().filter(is_recognised).collect(),
        };
        ReadOptions { sheet: self.sheet.clone(), columns, pins, ..own }
    }
}

#[derive(Debug, Clone)]
pub struct Loaded {
    pub records: Arc<Records>,
    pub skipped: Vec<Skipped>,
    pub notes: Notes,
    /// The place of each table that the records come from.
    pub placements: Vec<Placement>,
    /// The checks against the cedant's own totals.
    pub checks: Vec<Check>,
}

impl Loaded {
    /// The cells of its tables.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.placements.iter().map(|placement| Place { sheet: placement.sheet.clone(), area: placement.area })
    }

    /// The table and the cells that a figure was read from.
    pub fn trace(&self, row: usize, role: Option<Role>) -> Option<(&Placement, Vec<Address>)> {
        self.placements.iter().find_map(|placement| Some((placement, placement.trace(&self.records, row, role)?)))
    }
}

/// The roles that a sheet has for a kind of table, if it has all it needs.
pub fn roles_for(sheet: &Sheet, kind: TableKind, options: &ReadOptions) -> Option<Vec<Role>> {
    let layout = Layout::of(sheet, kind, options.header_line);
    let mapping = Mapping::of(sheet.file, kind, &layout, options);
    let is_priced_schedule = mapping.is_schedule() && statements::stated_premium(&layout).is_some();
    (is_priced_schedule || mapping.check().is_ok()).then(|| mapping.roles.keys().copied().collect())
}

/// `preview` gets as much as is understood, even where the reading fails.
pub fn read_table(
    sheet: &Sheet,
    kind: TableKind,
    options: &ReadOptions,
    preview: &mut Preview,
    progress: &Progress,
) -> Result<Loaded> {
    let file = sheet.file;
    let mut layout = Layout::of(sheet, kind, options.header_line);
    let remarks = if options.heeds.doubts { Remarks::of(sheet, &layout) } else { Remarks::default() };
    layout.declared_unit = remarks.unit(kind).filter(|_| TableKind::ACCOUNT[..3].contains(&kind));
    let mut mapping = Mapping::of(file, kind, &layout, options);
    let mut scales = options.may_guess.then(|| Scales {
        layout: &layout,
        sheet: sheet.name.clone(),
        remarks: &remarks,
        doubts: &mut preview.doubts,
    });
    scales.iter_mut().for_each(|scales| scales.weigh_columns(&mut mapping));
    preview.headers = layout.headings.iter().map(|heading| heading.name.clone()).collect();
    preview.roles.clone_from(&mapping.roles);
    let placement = preview.placement.insert(Placement::of(sheet, &layout, &mapping));
    if layout.body.is_empty() {
        let message = format!("{file} has a header but no rows.");
        let is_listing = kind == TableKind::Claims && mapping.check().is_ok();
        return Err(if is_listing { Error::Question(Topic::NoClaims, message) } else { Error::Unusable(message) });
    }
    if !mapping.is_schedule() {
        mapping.check()?;
    }
    let titles = layout.titles.iter().map(|row| Skipped { line: sheet.source_line(row.line), reason: Reason::Title });
    let mut account = Account {
        skipped: titles.collect(),
        notes: sheet.notes.clone().and(&mapping.notes),
        placement,
        checks: Vec::new(),
        remarks: &remarks,
    };
    let mut records = convert(sheet, &layout, &mapping, options, &mut account, progress)?;
    ensure!(
        !records.is_empty(),
        "{file} has no row that can be used. {}",
        Notes::from_iter(sentence(file, &account.skipped)).text()
    );
    account.notes.extend(fill_down(&mut records));
    if options.heeds.formats {
        account.notes.extend(hidden_rows(sheet, &records));
    }
    if mapping.reads_particulars() {
        settle_particulars(&mut records, &layout, &mut account);
        ensure!(!records.is_empty(), "{file} has only the totals of whole events, and no loss to one risk.");
    }
    if let Some(scales) = &mut scales {
        scales.weigh_hidden_rows(&mut records, &mut account, &sheet.marks.hidden_rows);
        scales.weigh_rows(&mut records, &mut account);
    }
    if options.heeds.details {
        tidy(&mut records, &layout, options.heeds, &mut account, scales.as_mut());
    }
    edges::chain_edges(&mut records);
    if let Some(scales) = scales.filter(|_| kind == TableKind::Profile) {
        scale::weigh_against_bands(&mut records, scales.doubts);
    }
    if options.heeds.doubts && records.has(Role::Index) {
        index::weigh_factors(&mut records, &mut preview.doubts);
    }
    let Account { skipped, notes, placement, checks, .. } = account;
    preview.stated_share = remarks.stated_share().filter(|_| options.may_guess && !is_cedants_own(&records, &remarks));
    if options.may_guess && kind == TableKind::Premiums {
        preview.stated_sums = remarks.stated_sums(10f64.powi(layout.declared_unit.map_or(0, |unit| unit.power)));
    }
    placement.close(&records, &skipped);
    Ok(Loaded {
        records: Arc::new(records),
        skipped,
        notes,
        placements: Vec::from_iter(preview.placement.take()),
        checks,
    })
}

/// Whether a table has shares of its own, or says that its amounts are what the cedant keeps.
fn is_cedants_own(records: &Records, remarks: &Remarks) -> bool {
    let header = records.header(if records.kind == TableKind::Claims { Role::Loss } else { Role::Premium });
    let says_own = |text: &str| {
        let senses = senses_of(text);
        senses.has_any(&[Sense::Net, Sense::Ours, Sense::Subject]) && !senses.has_any(&[Sense::Gross, Sense::Whole])
    };
    records.has(Role::Share) || says_own(header) || remarks.own.iter().any(|title| says_own(title))
}

/// What was done to a table on its way in.
pub(super) struct Account<'a> {
    remarks: &'a Remarks,
    skipped: Vec<Skipped>,
    notes: Notes,
    pub placement: &'a mut Placement,
    checks: Vec<Check>,
}

impl Account<'_> {
    /// A line that also holds a row which is kept is not listed.
    pub fn leave_out(&mut self, records: &mut Records, rows: BTreeMap<usize, Reason>) {
        if rows.is_empty() {
            return;
        }
        let mut kept = vec![true; records.len()];
        rows.keys().for_each(|row| kept[*row] = false);
        let gone: Vec<Skipped> =
            rows.into_iter().map(|(row, reason)| Skipped { line: records.lines[row], reason }).collect();
        records.retain(&kept);
        self.skipped.extend(gone.into_iter().filter(|gone| records.lines.binary_search(&gone.line).is_err()));
        self.skipped.dedup_by_key(|skipped| skipped.line);
    }
}

/// The rows that are data.
fn convert(
    sheet: &Sheet,
    layout: &Layout,
    mapping: &Mapping,
    options: &ReadOptions,
    account: &mut Account,
    progress: &Progress,
) -> Result<Records> {
    let kind = mapping.kind;
    let mut wanted = forms(mapping);
    let others: Vec<usize> = (0..layout.headings.len())
        .filter(|column| kind.keeps_other_columns() && !wanted.contains_key(column))
        .collect();
    wanted.extend(others.iter().map(|column| (*column, Form::Text)));
    let labels = if options.may_guess { label_columns(mapping) } else { Vec::new() };
    wanted.extend(labels.iter().map(|column| (*column, Form::Text)));
    // A claim that is listed twice has two running numbers.
    let counter = (0..layout.headings.len()).find(|column| {
        mapping.roles.contains_key(&Role::ClaimNumber) && !wanted.contains_key(column) && layout.is_counter(*column)
    });
    let mut table = Table::gather(sheet, &Layout { counter, ..layout.clone() }, &wanted, progress)?;
    account.placement.note_origins(sheet, &table);
    table.lines.iter_mut().take_while(|_| sheet.is_rearranged()).for_each(|line| *line = sheet.source_line(*line));
    let plain =
        table.columns.iter_mut().map(|(column, gathered)| (*column, std::mem::take(&mut gathered.plain))).collect();
    let records = Records::new(
        kind,
        sheet.file.into(),
        std::mem::take(&mut table.lines),
        std::mem::take(&mut table.fingerprints),
    );
    let mut converter = Converter {
        sheet,
        layout,
        mapping,
        options,
        table: &table,
        records,
        faults: BTreeMap::new(),
        notes: Notes::new(),

        holds_rates: false,
    };
    converter.convert(plain, progress)?;
    let lines = converter.records.lines.iter().enumerate().take_while(|_| !sheet.marks.struck_rows.is_empty());
    let struck: Vec<usize> =
        lines.filter(|(_, line)| sheet.marks.struck_rows.contains(&(*line - 1))).map(|(row, _)| row).collect();
    converter.faults.retain(|row, _| struck.binary_search(row).is_err());
    let mut left_out = screen(&converter.records, &table, &converter.faults, options.skip_bad_rows)
        .inspect_err(|_| account.placement.note_faults(&converter.records, &converter.faults))?;
    left_out.extend(struck.into_iter().map(|row| (row, Reason::Struck)));
    converter.keep_others(&others, &left_out, progress)?;
    let Converter { mut records, notes, faults, holds_rates, .. } = converter;
    let of_labels = |column: &usize| {
        (
            layout.headings[*column].name.clone(),
            Values::Labels(super::labels::read(table.columns[column].texts.iter(), false)),
        )
    };
    records.others.extend(labels.iter().map(of_labels));
    account.notes.extend(notes);
    let excused = faults.iter().find(|(row, _)| !left_out.contains_key(row));
    account.notes.extend(excused.map(|(row, fault)| {
        Note::done(format!(
            "{}, line {}, {}. This job does not need that column.",
            sheet.file, records.lines[*row], fault.text
        ))
    }));
    if options.heeds.totals && TableKind::ACCOUNT.contains(&kind) {
        account.checks = statements::check_totals(&records, &left_out);
        account.notes.extend(account.checks.iter().filter_map(|check| check.note.as_ref()));
    }
    account.leave_out(&mut records, left_out);
    if options.heeds.doubts && records.has(Role::Index) && !records.is_empty() {
        let merged = index::to_yearly_levels(&mut records, holds_rates)?;
        account.notes.extend(merged.note);
        account.leave_out(&mut records, merged.rows);
    }
    Ok(records)
}

fn fill_down(records: &mut Records) -> Notes {
    let mut notes = Notes::new();
    for role in [Role::Class, Role::Cedant, Role::Year, Role::TreatyYear, Role::Policy] {
        let is_grouping = match role {
            Role::Year => records.kind == TableKind::Claims,
            Role::Policy => records.kind == TableKind::Profile,
            _ => true,
        };
        if is_grouping && records.fill_down(role) {
            let header = records.header(role);
            notes.push(Note::done(format!(
                "In {}, \"{header}\" is written once for each group of rows, and is carried down.",
                records.file
            )));
        }
    }
    notes
}

fn settle_particulars(records: &mut Records, layout: &Layout, account: &mut Account) {
    records.as_at = statements::stated_date(layout, account.remarks);
    match records.kind {
        TableKind::Claims => {
            blank_non_events(records);
            let totals = whole_events(records);
            account.notes.extend(totals.note);
            account.leave_out(records, totals.rows);
        }
        TableKind::Profile => account.notes.extend(policy_premiums::share_out(records)),
        _ => {}
    }
}

/// Brings the rows to one for each claim, risk or year.
fn tidy(records: &mut Records, layout: &Layout, heeds: Heeds, account: &mut Account, scales: Option<&mut Scales>) {
    statements::convert_originals(records);
    let merged = match records.kind {
        TableKind::Claims => merge_claims(records),
        TableKind::Profile => merge_locations(records),
        TableKind::Premiums => settle_estimates(records, heeds),
        _ => return,
    };
    account.notes.extend(merged.note);
    account.placement.counted = merged.counted;
    account.leave_out(records, merged.rows);
    match records.kind {
        TableKind::Claims => {
            if let Some((scales, threshold)) = scales.zip(statements::stated_threshold(account.remarks)) {
                scale::weigh_against_threshold(records, threshold, scales.doubts);
                scales.weigh_excess(records);
            }
            account.notes.extend(
                statements::take_threshold(records, layout, account.remarks).into_iter().chain(repeats(records)),
            )
        }
        TableKind::Premiums => {
            if let Some(scales) = scales {
                scales.weigh_last_year(records, account);
            }
        }
        TableKind::Profile => account.notes.extend(statements::take_premium(records, layout)),
        _ => {}
    }
}

/// A filter hides rows that are as real as the others, so they are read.
fn hidden_rows(sheet: &Sheet, records: &Records) -> Option<String> {
    let hidden = &sheet.marks.hidden_rows;
    let mut lines: Vec<u32> = records
        .lines
        .iter()
        .copied()
        .take_while(|_| !hidden.is_empty())
        .filter(|line| hidden.contains(&(line - 1)))
        .collect();
    lines.dedup();
    (!lines.is_empty()).then(|| {
        format!(
            "{} has {}, read like the others: on line {}.",
            sheet.file,
            counted(lines.len(), "hidden row"),
            listed(lines)
        )
    })
}

/// One sentence on the rows left out.
pub fn sentence(file: &str, skipped: &[Skipped]) -> Option<Note> {
    let mut counts: BTreeMap<String, (usize, u32)> = BTreeMap::new();
    for Skipped { line, reason } in skipped {
        counts.entry(reason.heading()).or_insert((0, *line)).0 += 1;
    }
    let parts = counts.iter().map(|(reason, (count, line))| match count {
        1 => format!("line {line} ({reason})"),
        _ => format!("{} from line {line} on ({reason})", counted(*count, "row")),
    });
    let text = format!("Left out of {file}: {}.", listed(parts));
    let lose_data = skipped.iter().any(|row| row.reason.may_lose_data());
    (!skipped.is_empty()).then(|| if lose_data { Note::check(text) } else { Note::done(text) })
}
