//! What is drawn over a sheet: its tables, their roles, and the cells that were corrected, traced or unreadable.

use crate::import::{Address, Area, Grid, unpadded};
use crate::records::Role;
use egui::Color32;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

pub struct Outline {
    pub area: Area,
    pub name: String,
    pub colour: Color32,
}

pub struct Markings<'a> {
    pub grid: &'a Grid,
    pub outlines: Vec<Outline>,
    /// The header cells of the table in view, each with its role.
    pub headers: BTreeMap<Address, Option<Role>>,
    pub corrected: BTreeMap<Address, &'a str>,
    pub faults: BTreeSet<Address>,
    pub traced: BTreeSet<Address>,
    /// The cells that an open question is about.
    pub in_question: Vec<Area>,
    /// Why a cell's row is left out of its table, if it is.
    pub left_out: &'a dyn Fn(Address) -> Option<String>,
}

impl Markings<'_> {
    pub fn text(&self, cell: Address) -> Cow<'_, str> {
        unpadded(self.corrected.get(&cell).copied().unwrap_or_else(|| self.grid.cell(cell)))
    }

    pub(super) fn is_hidden(&self, cell: Address) -> bool {
        self.grid.is_row_hidden(cell.row) || self.grid.is_column_hidden(cell.column)
    }

    pub(super) fn remark(&self, cell: Address) -> Option<String> {
        let remarks = [
            self.corrected
                .contains_key(&cell)
                .then(|| format!("Corrected. The file has \"{}\".", unpadded(self.grid.cell(cell)))),
            self.faults
                .contains(&cell)
                .then(|| "This cell cannot be read. Select it and type what it should be.".into()),
            self.headers.contains_key(&cell).then(|| "Click to give this column a role.".into()),
            (self.left_out)(cell).map(|reason| format!("Left out: {reason}.")),
            self.is_hidden(cell).then(|| "Hidden in the file.".into()),
        ];
        remarks.into_iter().flatten().reduce(|all, remark| all + " " + &remark)
    }
}
