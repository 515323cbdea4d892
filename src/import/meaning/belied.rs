//! A header may name a role that the cells of its column cannot play.

use super::figures::{data_rows, mostly};
use super::mapping::Mapping;
use super::shapes::is_day;
use crate::import::cells::value::is_value;
use crate::import::tables::heading::mentions;
use crate::records::Role;
use crate::vocabulary::Sense;
use std::collections::BTreeSet;

/// A code such as CL2018-513 has a digit and no space, and is no number or date.
fn is_code(cell: &str) -> bool {
    cell.len() >= 5 && cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains([' ', '$', ',']) && !is_value(cell)
}

impl Mapping<'_> {
    /// In many languages one word is the claim, its number and its cost. A threshold does not change from claim to claim.
    pub(super) fn drop_belied_roles(&mut self) {
        let rows = data_rows(self.layout);
        let has_other_numbers = |own: usize| self.free_columns().any(|other| other != own && self.holds_numbers(other));
        let is_no_amount = |column: &usize| {
            (mostly(&rows, *column, is_code) || mostly(&rows, *column, is_day))
                && !self.is_own_name(*column)
                && has_other_numbers(*column)
        };
        let varies = |column: &usize| {
            let figures: BTreeSet<&str> = rows.iter().map(|row| row.cell(*column)).collect();
            rows.len() > 10 && 2 * figures.len() > rows.len() && !self.is_own_name(*column)
        };
        let is_loss_belied = self.guessed(Role::Loss).is_some_and(|column| is_no_amount(&column));
        let is_threshold_belied = self.guessed(Role::ReportingThreshold).is_some_and(|column| varies(&column));
        if is_loss_belied {
            self.roles.remove(&Role::Loss);
        }
        if is_threshold_belied {
            self.roles.remove(&Role::ReportingThreshold);
        }
        let names_claims =
            |column: &usize| mentions(&self.layout.headings[*column], Sense::Losses) && mostly(&rows, *column, is_code);
        let numbers = self.free_columns().find(names_claims);
        if let Some(column) = numbers.filter(|_| self.is_open(Role::ClaimNumber)) {
            self.assign(Role::ClaimNumber, vec![column]);
        }
    }
}
