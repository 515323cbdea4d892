//! Where a table lies on its sheet, and which cells each figure was read from.

use super::mapping::Mapping;
use super::screening::{Fault, Skipped};
use crate::import::cells::address::{Address, Area};
use crate::import::cells::sheet::Sheet;
use crate::import::tables::heading::Heading;
use crate::import::tables::layout::Layout;
use crate::import::tables::table::Table;
use crate::records::{Records, Role, Shape};
use std::collections::BTreeMap;
use std::ops::Range;

/// Reshaping can put several rows on one line, so a row is known by its content too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowId {
    line: u32,
    fingerprint: u64,
}

impl RowId {
    pub fn of(records: &Records, row: usize) -> Self {
        Self { line: records.lines[row], fingerprint: records.fingerprints[row] }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Header {
    pub name: String,
    pub cell: Option<Address>,
    pub role: Option<Role>,
}

#[derive(Debug, Clone, Default)]
pub struct Placement {
    pub sheet: Option<String>,
    /// With the header and any total. While the table cannot be read, it may reach far below the sheet's end.
    pub area: Area,
    pub headers: Vec<Header>,
    /// The cells that stop the reading.
    pub faults: Vec<Address>,
    /// By their lines on this sheet.
    pub left_out: Vec<Skipped>,
    /// Its rows among the records, and what was added to their lines in joining sheets.
    pub(in crate::import) rows: Range<usize>,
    pub(super) line_offset: u32,
    /// For a record that was merged from several rows, those whose amounts count.
    pub(super) counted: BTreeMap<RowId, Vec<RowId>>,
    columns: BTreeMap<Role, Vec<usize>>,
    /// The cells of each row, where the table was cut out or reshaped.
    origins: BTreeMap<RowId, Vec<Option<Address>>>,
}

impl Placement {
    pub(super) fn of(sheet: &Sheet, layout: &Layout, mapping: &Mapping) -> Self {
        let columns: BTreeMap<Role, Vec<usize>> =
            mapping.roles.iter().map(|(role, assignment)| (*role, assignment.columns.clone())).collect();
        let header = |(column, heading): (usize, &Heading)| {
            let named = layout.header.iter().rfind(|row| !row.cell(column).is_empty()).or(layout.header.last());
            Header {
                name: heading.name.clone(),
                cell: named.and_then(|row| row.entry(column).origin),
                role: columns.iter().find(|(_, taken)| taken.contains(&column)).map(|(role, _)| *role),
            }
        };
        let headers = layout.headings.iter().enumerate().map(header).collect();
        let first_cells =
            layout.header.iter().chain(&layout.body).flat_map(|row| row.origins.iter().flatten().copied());
        let mut area = Area::around(first_cells).unwrap_or_default();
        if !sheet.is_rearranged() {
            area.last.row = u32::MAX;
        }
        Self { sheet: sheet.name.clone(), area, headers, columns, ..Self::default() }
    }

    /// `table` still has the lines of the sheet's text.
    pub(super) fn note_origins(&mut self, sheet: &Sheet, table: &Table) {
        for (line, fingerprint) in table.lines.iter().zip(&table.fingerprints).take_while(|_| sheet.is_rearranged()) {
            let cells = (0..self.headers.len()).map(|column| sheet.origin(*line, column)).collect();
            self.origins.insert(RowId { line: sheet.source_line(*line), fingerprint: *fingerprint }, cells);
        }
    }

    pub(super) fn note_faults(&mut self, records: &Records, faults: &BTreeMap<usize, Fault>) {
        const MOST_MARKED: usize = 1000;
        let has_data =
            |row: usize| records.roles().any(|role| role.shape() != Shape::Label && records.filled(role, row));
        let needed = faults.iter().filter(|(row, fault)| fault.is_needed && has_data(**row)).take(MOST_MARKED);
        self.faults = needed.filter_map(|(row, fault)| self.cell(RowId::of(records, *row), fault.column)).collect();
    }

    /// Ends the area with the last row of data, or the total below it.
    pub(super) fn close(&mut self, records: &Records, left_out: &[Skipped]) {
        let of_table = left_out.iter().filter(|row| !row.reason.is_prose()).map(|row| row.line);
        let merged = self.counted.values().flatten().filter_map(|row| self.cell(*row, self.headers.len() - 1));
        let lines = records.lines.last().copied().into_iter().chain(of_table).chain(merged.map(|cell| cell.row + 1));
        let last_row = lines.max().unwrap_or(1) - 1;
        let is_transposed = self.headers.iter().flat_map(|header| header.cell).any(|cell| cell.row >= last_row);
        if !is_transposed {
            self.area.last.row = last_row.max(self.area.first.row);
        }
        self.rows = 0..records.len();
        self.left_out = left_out.into();
    }

    fn cell(&self, row: RowId, column: usize) -> Option<Address> {
        match self.origins.get(&row) {
            Some(cells) => cells.get(column).copied().flatten(),
            None => Some(Address { row: row.line - 1, column: self.area.first.column + column as u32 }),
        }
    }

    /// The cells that a figure of the records comes from; all of its row for one that has no column, such as a year
    /// from a title. `None` for a row of another table.
    pub fn trace(&self, records: &Records, row: usize, role: Option<Role>) -> Option<Vec<Address>> {
        let joined = self.rows.contains(&row).then(|| RowId::of(records, row))?;
        let own = RowId { line: joined.line - self.line_offset, ..joined };
        let stand_ins: &[Role] = match role {
            Some(Role::Lower | Role::Upper) => &[Role::Band],
            Some(Role::EstimatedPremium) => &[Role::Premium],
            Some(Role::Premium) => &[Role::EstimatedPremium],
            _ => &[],
        };
        let columns = role.iter().chain(stand_ins).find_map(|role| self.columns.get(role)).cloned();
        let columns = columns.unwrap_or_else(|| (0..self.headers.len()).collect());
        let rows = self
            .counted
            .get(&own)
            .filter(|_| role.is_some_and(Role::adds_up))
            .map_or(std::slice::from_ref(&own), Vec::as_slice);
        Some(rows.iter().flat_map(|row| columns.iter().filter_map(|column| self.cell(*row, *column))).collect())
    }
}
