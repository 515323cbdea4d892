//! Tells the rows of data from totals, notes and broken rows.

use crate::choice::Choice;
use crate::error::{Error, Result, Topic};
use crate::import::tables::table::Table;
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
    Missing(Role),
    /// Of the row on this line.
    Repeat(u32),
    PartOf(u32),
    Superseded(u32),
    /// The column, and what is wrong with its cell.
    Unreadable(String),
}

impl Reason {
    pub fn is_prose(&self) -> bool {
        matches!(self, Self::Title | Self::Note)
    }

    /// Whether the row may have been a claim or a risk.
    pub fn may_lose_data(&self) -> bool {
        matches!(self, Self::Missing(_) | Self::Unreadable(_) | Self::Repeat(_))
    }

    /// The reason without its particulars.
    pub fn heading(&self) -> String {
        match self {
            Self::Title => "above the header".into(),
            Self::Note => "a note, not data".into(),
            Self::RepeatedHeader => "the header again".into(),
            Self::Total => "a total".into(),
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
    let numeric: Vec<Role> = records.roles().filter(|role| role.shape() != Shape::Label).collect();
    let open_ended = records.kind.keeps_other_columns();
    let has_values = |row: usize| {
        numeric.iter().any(|role| records.filled(*role, row)) || (open_ended && table.looks[row].filled > 1)
    };
    let last_data = (0..records.len()).rfind(|row| has_values(*row));
    let mut fills: Vec<u16> =
        (0..records.len()).filter(|row| has_values(*row)).take(1001).map(|row| table.looks[row].filled).collect();
    fills.sort_unstable();
    let usual_fill = fills.get(fills.len() / 2).copied().unwrap_or(0);
    let needs: Vec<&[Role]> =
        records.kind.needs().iter().copied().filter(|need| need.iter().any(|role| records.has(*role))).collect();
    let lacking = |row: usize| needs.iter().copied().find(|need| !need.iter().any(|role| records.filled(*role, row)));
    let is_full = |role: &Role| records.numbers(*role).count() == records.len();
    let has_gaps = !needs.iter().all(|need| need.iter().any(is_full));
    let suspect = |row: &usize| {
        table.looks[*row].repeats_header
            || table.looks[*row].overflows
            || faults.contains_key(row)
            || (has_gaps && lacking(*row).is_some())
            || (open_ended && usual_fill > 2 && !has_values(*row))
    };
    let (mut left_out, suspects) = rayon::join(
        || totals(records, table, faults, usual_fill, last_data),
        || (0..records.len()).filter(suspect).collect::<Vec<_>>(),
    );
    let mut broken = Vec::new();
    for (row, look) in suspects.into_iter().map(|row| (row, &table.looks[row])) {
        if left_out.contains_key(&row) {
            continue;
        }
        let is_note = || {
            let prose = table.remarks.get(&row).is_some_and(|text| {
                text.starts_with(['*', '`', '#']) || text.split_whitespace().count() > usize::from(look.filled)
            });
            let below_table = last_data.is_some_and(|last| row > last);
            !has_values(row) && ((look.filled == 1 && usual_fill > 1) || (below_table && prose))
        };
        let fault = faults
            .get(&row)
            .filter(|fault| fault.is_needed)
            .map(|fault| fault.text.clone())
            .or_else(|| look.overflows.then(|| "it has more cells than the header".into()));

        let reason = match fault {
            _ if look.repeats_header => Reason::RepeatedHeader,
            Some(_) if is_note() => Reason::Note,
            Some(fault) => {
                broken.push(row);
                Reason::Unreadable(fault)
            }
            None => match lacking(row) {
                _ if is_note() && usual_fill > 1 => Reason::Note,
                Some(need) => Reason::Missing(need.iter().copied().find(|role| records.has(*role)).unwrap_or(need[0])),
                None => continue,
            },
        };
        left_out.insert(row, reason);
    }
    if let Some(first) = broken.first().filter(|_| !skip_bad_rows) {
        let others = if broken.len() > 1 {
            format!(" {} cannot be read in all.", counted(broken.len(), "row"))
        } else {
            String::new()
        };
        let message = format!("{}, line {}, {}.{others}", records.file, records.lines[*first], left_out[first]);
        return Err(Error::Question(Topic::BadRows, message));
    }
    Ok(left_out)
}

/// A total says so and looks unlike the data, or it equals the sum of the rows that it covers.
fn totals(
    records: &Records,
    table: &Table,
    faults: &BTreeMap<usize, Fault>,
    usual_fill: u16,
    last_data: Option<usize>,
) -> BTreeMap<usize, Reason> {
    let summed: Vec<&[f64]> = records.roles().filter(|role| role.adds_up()).map(|role| records.cells(role)).collect();
    let amounts = |row: usize| summed.iter().map(move |cells| if cells[row].is_nan() { 0.0 } else { cells[row] });
    let add = |sums: &mut [f64], row: usize| sums.iter_mut().zip(amounts(row)).for_each(|(sum, amount)| *sum += amount);
    let agreeing = |sums: &[f64], row: usize, tolerance: f64| {
        sums.iter()
            .zip(amounts(row))
            .filter(|(sum, amount)| **sum != 0.0 && (*sum - amount).abs() <= tolerance * sum.abs())
            .count()
    };
    let [mut unlabelled, mut all, mut block] = [(); 3].map(|()| vec![0.0; summed.len()]);
    if table.looks.iter().any(|look| look.says_total) {
        (0..records.len()).filter(|row| !table.looks[*row].says_total).for_each(|row| add(&mut unlabelled, row));
    }
    let (mut found, mut in_block) = (BTreeMap::new(), 0);
    for (row, look) in table.looks.iter().enumerate() {
        let sparse = look.filled < usual_fill;
        // Among policies, "Average" may be a level, and a row's claim may well equal the sum of those above it.
        let is_total = if TableKind::TARIFF.contains(&records.kind) {
            look.opens_with_bare_total && (sparse || (Some(row) == last_data && agreeing(&all, row, 1e-3) > 0))
        } else if look.says_total {
            let adds_up = (in_block > 1 && agreeing(&block, row, 1e-3) > 0) || agreeing(&unlabelled, row, 1e-3) > 0;
            // A claim of a company called Total has a date of its own.
            let unlike_data = faults.contains_key(&row) || (sparse && records.date(row).is_none());
            adds_up || look.opens_with_bare_total || (look.opens_with_total && unlike_data)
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
