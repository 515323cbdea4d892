//! A header may name a role that the cells of its column cannot play.

use super::figures::{Figures, data_rows, mostly};
use super::mapping::Mapping;
use super::shapes::is_day;
use crate::choice::Choice;
use crate::import::cells::row::Row;
use crate::import::cells::value::is_value;
use crate::import::tables::heading::mentions;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;
use std::collections::BTreeSet;

/// Fewer rows may look alike, or differ, by chance.
const LEAST_ROWS: usize = 8;

/// A code such as CL2018-513 has a digit and no space, and is no number or date.
fn is_code(cell: &str) -> bool {
    cell.len() >= 5 && cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains([' ', '$', ',']) && !is_value(cell)
}

/// Whether a number such as 18005910 begins with the last two digits of a year that its row names.
fn begins_with_its_year(row: &Row, column: usize) -> bool {
    let year = &row.cell(column)[..2];
    let in_full = format!("20{year}");
    row.cells.iter().any(|cell| *cell == in_full || (is_day(cell) && (cell.contains(&in_full) || cell.ends_with(year))))
}

/// Long numbers that lie close together are the claims' own. A short listing of large losses may lie fairly close too, so
/// those that are less close must also rise from row to row, or begin with their year.
fn holds_codes(rows: &[&Row], column: usize) -> bool {
    const CLOSE: f64 = 1.1;
    const FAIRLY_CLOSE: f64 = 1.5;
    let are_serial = || {
        let numbers = Figures::of(rows, column);
        let is_long = |row: &&Row| row.cell(column).len() >= 7 && row.cell(column).bytes().all(|b| b.is_ascii_digit());
        let lie_within = |factor: f64| numbers.given().all(|number| factor * number > numbers.greatest());
        let are_dated = || 2 * rows.iter().filter(|row| begins_with_its_year(row, column)).count() > rows.len();
        rows.len() >= LEAST_ROWS
            && rows.iter().all(is_long)
            && (lie_within(CLOSE) || (lie_within(FAIRLY_CLOSE) && (numbers.given().is_sorted() || are_dated())))
            && !mostly(rows, column, |cell| cell.ends_with("00") || is_day(cell))
    };
    mostly(rows, column, is_code) || are_serial()
}

impl Mapping<'_> {
    /// In many languages one word is the claim, its number and its cost. A threshold does not change from claim to claim.
    pub(super) fn is_belied(&self, role: Role, column: usize) -> bool {
        if !self.options.may_guess || self.layout.headings[column].name == role.key() {
            return false;
        }
        let figures = || Figures::of(&data_rows(self.layout), column);
        match (self.kind, role) {
            (TableKind::Profile, Role::Share) => figures().median() > 100.0,
            (TableKind::Profile, Role::Risks) => {
                self.layout.headings[column].is_of_percentages()
                    || (figures().total() > 0.0 && figures().greatest() < 1.0)
            }
            (TableKind::Claims, Role::Loss) => {
                let rows = data_rows(self.layout);
                (holds_codes(&rows, column) || mostly(&rows, column, is_day))
                    && (0..self.layout.headings.len()).any(|other| other != column && self.holds_numbers(other))
            }
            (TableKind::Claims, Role::ReportingThreshold) => {
                let rows = data_rows(self.layout);
                let figures: BTreeSet<&str> = rows.iter().map(|row| row.cell(column)).collect();
                rows.len() >= 2 * LEAST_ROWS && 4 * figures.len() > 3 * rows.len()
            }
            _ => false,
        }
    }

    /// Codes under the word for a loss are the claims' numbers.
    pub(super) fn take_codes_of_claims(&mut self) {
        let names_claims = |column: &usize| {
            mentions(&self.layout.headings[*column], Sense::Losses) && holds_codes(&data_rows(self.layout), *column)
        };
        let numbers = self.free_columns().find(names_claims);
        if let Some(column) = numbers.filter(|_| self.is_open(Role::ClaimNumber)) {
            self.assign(Role::ClaimNumber, vec![column]);
        }
    }
}
