//! Lays the user's corrections over a sheet, and cuts it to the range that the user drew. The file is not touched.

use super::address::{Address, Area};
use super::grid::Grid;
use super::sheet::Sheet;
use super::value::is_value;
use crate::error::{Result, ensure};
use crate::import::{ReadOptions, limits};
use crate::notation::counted;
use crate::note::{Cure, Note};
use crate::progress::Progress;
use std::collections::{BTreeMap, BTreeSet};

/// `names` are those of all sheets of the file.
pub fn apply<'a>(mut sheet: Sheet<'a>, options: &ReadOptions, names: &[String]) -> Result<Sheet<'a>> {
    if options.corrections.is_empty() && options.range.is_none() {
        return Ok(sheet);
    }
    let file = sheet.file;
    let grid = Grid::of(&sheet, &Progress::default())?;
    let mut overlay = Overlay { grid: &grid, corrected: BTreeMap::new() };
    for correction in &options.corrections {
        let is_orphan = correction.sheet.as_ref().is_some_and(|name| !names.contains(name));
        match grid.locate(correction) {
            Some(cell) => drop(overlay.corrected.insert(cell, &correction.now)),
            None if correction.sheet == grid.name || is_orphan => {
                let text = format!("{file} has changed where you corrected {correction}, so that no longer applies.");
                sheet.notes.push(Note::check(text).cured_by(Cure::SeeData));
            }
            None => {}
        }
    }
    let corners = overlay.corrected.keys().copied().chain(options.range.map(|range| range.last));
    let is_within_limits =
        |cell: Address| cell.row as usize <= limits::ROWS && (cell.column as usize) < limits::COLUMNS;
    ensure!(
        corners.clone().all(is_within_limits),
        "A correction or a range of {file} lies beyond the limits of a table."
    );
    if !overlay.corrected.is_empty() {
        sheet
            .notes
            .push(Note::done(format!("{file} is read with {}.", counted(overlay.corrected.len(), "corrected cell"))));
    }
    sheet.notes.extend(options.range.and_then(|range| overlay.runs_on(file, range)));
    let margin = options
        .range
        .map_or_else(|| corners.map(|cell| cell.column).fold(grid.columns.start, u32::min), |range| range.first.column);
    let text = overlay.text(&sheet, margin, options.range);
    sheet.with_text(text, margin)
}

struct Overlay<'a> {
    grid: &'a Grid,
    corrected: BTreeMap<Address, &'a str>,
}

impl Overlay<'_> {
    fn cell(&self, row: u32, column: u32) -> &str {
        let at = Address { row, column };
        self.corrected.get(&at).copied().unwrap_or_else(|| self.grid.cell(at))
    }

    fn filled(&self, row: u32, columns: impl Iterator<Item = u32>) -> Vec<&str> {
        columns.map(|column| self.cell(row, column)).filter(|cell| !cell.is_empty()).collect()
    }

    /// The titles right above a range, and those that open the sheet. They may state its unit.
    fn titles(&self, range: Area) -> BTreeMap<u32, &str> {
        let over_range = |row: u32| self.filled(row, range.columns());
        let is_title = |cells: &[&str]| cells.len() <= 1 && !cells.iter().any(|cell| is_value(cell));
        let above = || self.grid.rows().filter(|row| *row < range.first.row);
        let opening = above().map(|row| (row, self.filled(row, self.grid.columns.clone())));
        let nearest = above().rev().map(|row| (row, over_range(row)));
        let titles =
            opening.take_while(|(_, cells)| is_title(cells)).chain(nearest.take_while(|(_, cells)| is_title(cells)));
        titles.filter_map(|(row, cells)| Some((row, *cells.first()?))).collect()
    }

    /// A range stays as it was drawn, so it would miss rows that a later edition adds.
    fn runs_on(&self, file: &str, range: Area) -> Option<Note> {
        let [last, next] = [0, 1].map(|down| self.filled(range.last.row + down, range.columns()));
        (next.len() >= last.len() && next.iter().any(|cell| is_value(cell))).then(|| {
            Note::check(format!("Only {range} of {file} is read, though the row below it looks like data."))
                .cured_by(Cure::SeeData)
        })
    }

    /// Each row stays on its line.
    fn text(&self, sheet: &Sheet, margin: u32, range: Option<Area>) -> String {
        let titles = range.map(|range| self.titles(range)).unwrap_or_default();
        let rows: BTreeSet<u32> = self.grid.rows().chain(self.corrected.keys().map(|cell| cell.row)).collect();
        let widest = self.corrected.keys().map(|cell| cell.column + 1).max().unwrap_or(0);
        let mut text = String::new();
        let mut next_row = 0;
        for row in rows
            .into_iter()
            .filter(|row| range.is_none_or(|range| range.rows().contains(row)) || titles.contains_key(row))
        {
            text.push_str(&"\n".repeat((row - next_row) as usize));
            next_row = row + 1;
            let end = range.map_or(self.grid.end_of(row).max(widest), |range| range.last.column + 1);
            match titles.get(&row) {
                Some(title) => sheet.separator.write_line(&mut text, [*title].into_iter()),
                None => sheet.separator.write_line(&mut text, (margin..end).map(|column| self.cell(row, column))),
            }
        }
        text
    }
}
