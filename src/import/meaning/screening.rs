//! Tells the rows of data from totals, notes and broken rows.

use crate::choice::Choice;
use crate::error::{Error, Result, Topic};
use crate::import::tables::table::{Oddity, Table, TotalLabel};
use crate::notation::counted;
use crate::records::{Records, Role, Shape, TableKind};
use std::collections::BTreeMap;

/// Why a row is left out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reason {
    Title,
    Note,
    RepeatedHeader,
    Total,
    Struck,
    /// The row totals the losses of many risks in one event.
    WholeEvent,
    /// The treaty does not cover the row. The text says by what that is told.
    NotCovered(String),
    Missing(Role),
    /// The row repeats the one on this line.
    Repeat(u32),
    PartOf(u32),
    Superseded(u32),
    /// Another table has its claim too.
    InAnotherTable,
    /// The column, and what is wrong with its cell.
    Unreadable(String),
}

impl Reason {
    pub fn is_prose(&self) -> bool {
        matches!(self, Self::Title | Self::Note)
    }

    /// Whether the row may have been a claim or a risk.
    pub fn may_lose_data(&self) -> bool {
        matches!(self, Self::Struck | Self::Missing(_) | Self::Unreadable(_) | Self::Repeat(_))
    }

    /// The reason without its particulars.
    pub fn heading(&self) -> String {
        match self {
            Self::Title => "above the header".into(),
            Self::InAnotherTable => "its claim counts in another table".into(),
            Self::Note => "a note, not data".into(),
            Self::RepeatedHeader => "the header again".into(),
            Self::Total => "a total".into(),
            Self::Struck => "struck through".into(),
            Self::WholeEvent => "the total of a whole event".into(),
            Self::NotCovered(sign) => format!("not covered, {sign}"),
            Self::Missing(role) => format!("no {}", role.label().to_lowercase()),
            Self::Repeat(_) => "an exact repeat".into(),
            Self::PartOf(_) => "counted with another row".into(),
            Self::Superseded(_) => "replaced by a later or firmer figure".into(),
            Self::Unreadable(_) => "unreadable".into(),
        }
    }
}

impl std::fmt::Display for Reason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unreadable(fault) => f.write_str(fault),
            Self::Repeat(line) => write!(f, "an exact repeat of line {line}"),
            Self::PartOf(line) => write!(f, "counted with line {line}"),
            Self::Superseded(line) => write!(f, "replaced by a later or firmer figure, with line {line}"),
            other => f.write_str(&other.heading()),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skipped {
    pub line: u32,
    pub reason: Reason,
}

/// An unreadable cell.
pub struct Fault {
    pub column: usize,
    /// The column, and what is wrong.
    pub text: String,
    /// If the job does not need the column, the row is kept without it.
    pub is_needed: bool,
}

/// The reason for each row that is left out. `faults` has the rows with an unreadable cell.
pub fn screen(
    records: &Records,
    table: &Table,
    faults: &BTreeMap<usize, Fault>,
    skip_bad_rows: bool,
) -> Result<BTreeMap<usize, Reason>> {
    let rows = Rows::survey(records, table, faults);
    let (mut left_out, suspects) = rayon::join(|| rows.totals(), || rows.suspects());
    for row in suspects {
        if !left_out.contains_key(&row) {
            left_out.extend(rows.reason(row).map(|reason| (row, reason)));
        }
    }
    let mut broken = left_out.iter().filter(|(_, reason)| matches!(reason, Reason::Unreadable(_)) && !skip_bad_rows);
    let Some((first, reason)) = broken.next() else { return Ok(left_out) };
    let others = match broken.count() {
        0 => String::new(),
        more => format!(" {} cannot be read in all.", counted(1 + more, "row")),
    };
    Err(Error::Question(Topic::BadRows, format!("{}, line {}, {reason}.{others}", records.file, records.lines[*first])))
}

/// A table's rows, with what is usual among them.
struct Rows<'a> {
    records: &'a Records,
    table: &'a Table,
    faults: &'a BTreeMap<usize, Fault>,
    /// The roles that are no labels.
    numeric: Vec<Role>,
    needs: Vec<&'static [Role]>,
    /// The filled cells of a row of data.
    usual_fill: u16,
    last_data: Option<usize>,
}

impl<'a> Rows<'a> {
    fn survey(records: &'a Records, table: &'a Table, faults: &'a BTreeMap<usize, Fault>) -> Self {
        let numeric = records
            .roles()
            .filter(|role| role.shape() != Shape::Label && !records.kind.particulars().contains(role))
            .collect();
        // A policy's premium may stand on only one of its sites.
        let is_for_each_row =
            |need: &&[Role]| need.iter().any(|role| records.has(*role) && *role != Role::PolicyPremium);
        let needs = records.kind.needs().iter().copied().filter(is_for_each_row).collect();
        let rows = Self { records, table, faults, numeric, needs, usual_fill: 0, last_data: None };
        let data = || (0..records.len()).filter(|row| rows.has_values(*row));
        let mut fills: Vec<u16> = data().take(1001).map(|row| table.looks[row].filled).collect();
        fills.sort_unstable();
        Self { usual_fill: fills.get(fills.len() / 2).copied().unwrap_or(0), last_data: data().next_back(), ..rows }
    }

    fn has_values(&self, row: usize) -> bool {
        self.numeric.iter().any(|role| self.records.filled(*role, row))
            || (self.records.kind.keeps_other_columns() && self.table.looks[row].filled > 1)
    }

    fn lacking(&self, row: usize) -> Option<&[Role]> {
        self.needs.iter().copied().find(|need| !need.iter().any(|role| self.records.filled(*role, row)))
    }

    fn suspects(&self) -> Vec<usize> {
        let records = self.records;
        let is_full = |role: &Role| records.numbers(*role).count() == records.len();
        let has_gaps = !self.needs.iter().all(|need| need.iter().any(is_full));
        let needs_values = records.kind.keeps_other_columns() && self.usual_fill > 2;
        let is_suspect = |row: &usize| {
            self.table.looks[*row].oddity.is_some()
                || self.faults.contains_key(row)
                || (has_gaps && self.lacking(*row).is_some())
                || (needs_values && !self.has_values(*row))
        };
        (0..records.len()).filter(is_suspect).collect()
    }

    fn is_note(&self, row: usize) -> bool {
        let filled = self.table.looks[row].filled;
        let is_prose = self.table.remarks.get(&row).is_some_and(|text| {
            text.starts_with(['*', '`', '#']) || text.split_whitespace().count() > usize::from(filled)
        });
        let is_below_table = self.last_data.is_some_and(|last| row > last);
        !self.has_values(row) && ((filled == 1 && self.usual_fill > 1) || (is_below_table && is_prose))
    }

    /// Why a suspect row is left out, if it is.
    fn reason(&self, row: usize) -> Option<Reason> {
        let oddity = self.table.looks[row].oddity;
        let overflow = || (oddity == Some(Oddity::Overflows)).then(|| "it has more cells than the header".into());
        let fault = self.faults.get(&row).filter(|fault| fault.is_needed).map(|fault| fault.text.clone());
        match fault.or_else(overflow) {
            _ if oddity == Some(Oddity::RepeatsHeader) => Some(Reason::RepeatedHeader),
            Some(_) if self.is_note(row) => Some(Reason::Note),
            Some(fault) => Some(Reason::Unreadable(fault)),
            None if self.is_note(row) && self.usual_fill > 1 => Some(Reason::Note),
            None => self.lacking(row)?.iter().copied().find(|role| self.records.has(*role)).map(Reason::Missing),
        }
    }

    /// A total says so and looks unlike the data, or it equals the sum of the rows that it covers.
    fn totals(&self) -> BTreeMap<usize, Reason> {
        let Self { records, table, faults, usual_fill, last_data, .. } = *self;
        let summed: Vec<&[f64]> = records
            .roles()
            .filter(|role| role.adds_up() && !records.kind.particulars().contains(role))
            .map(|role| records.cells(role))
            .collect();
        let amounts = |row: usize| summed.iter().map(move |cells| if cells[row].is_nan() { 0.0 } else { cells[row] });
        let add =
            |sums: &mut [f64], row: usize| sums.iter_mut().zip(amounts(row)).for_each(|(sum, amount)| *sum += amount);
        let agreeing = |sums: &[f64], row: usize, tolerance: f64| {
            sums.iter()
                .zip(amounts(row))
                .filter(|(sum, amount)| **sum != 0.0 && (*sum - amount).abs() <= tolerance * sum.abs())
                .count()
        };
        let [mut unlabelled, mut all, mut block] = [(); 3].map(|()| vec![0.0; summed.len()]);
        if table.looks.iter().any(|look| look.total != TotalLabel::None) {
            (0..records.len())
                .filter(|row| table.looks[*row].total == TotalLabel::None)
                .for_each(|row| add(&mut unlabelled, row));
        }
        let (mut found, mut in_block) = (BTreeMap::new(), 0);
        for (row, look) in table.looks.iter().enumerate() {
            let sparse = look.filled < usual_fill;
            // Among policies, "Average" may be a level, and a row's claim may well equal the sum of those above it.
            let is_total = if TableKind::TARIFF.contains(&records.kind) {
                look.total == TotalLabel::OpensBare
                    && (sparse || (Some(row) == last_data && agreeing(&all, row, 1e-3) > 0))
            } else if look.total != TotalLabel::None {
                let adds_up = (in_block > 1 && agreeing(&block, row, 1e-3) > 0) || agreeing(&unlabelled, row, 1e-3) > 0;
                // A claim of a company called Total has a date of its own.
                let unlike_data = faults.contains_key(&row) || (sparse && records.date(row).is_none());
                adds_up || look.total == TotalLabel::OpensBare || (look.total == TotalLabel::Opens && unlike_data)
            } else if Some(row) == last_data || sparse {
                let columns = agreeing(&block, row, 1e-5).max(agreeing(&all, row, 1e-5));
                let rows = if Some(row) == last_data { row - found.len() } else { in_block };
                (columns > 0 && rows >= if sparse { 2 } else { 6 }) || (columns > 1 && rows >= 4)
            } else {
                false
            };
            if is_total {
                found.insert(row, Reason::Total);
                block.fill(0.0);
                in_block = 0;
            } else {
                add(&mut all, row);
                add(&mut block, row);
                in_block += 1;
            }
        }
        found
    }
}
