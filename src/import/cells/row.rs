//! A row of cells, each of which knows where on the sheet it was written.

use super::address::Address;
use crate::records::Role;
use std::collections::BTreeMap;

#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    pub line: u32,
    pub cells: Vec<String>,
    /// A cell that was made up in reshaping a table has none.
    pub origins: Vec<Option<Address>>,
    /// In a header that a layout has made, the columns whose roles the layout knows.
    pub roles: BTreeMap<usize, Role>,
}

/// A cell on its way to another row.
#[derive(Debug, Clone, Default)]
pub struct Entry {
    pub text: String,
    pub origin: Option<Address>,
    pub role: Option<Role>,
}

impl Entry {
    /// The header of a column whose role is known.
    pub fn naming(self, text: impl Into<String>, role: Role) -> Self {
        Self { text: text.into(), role: Some(role), ..self }
    }

    pub fn reworded(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..self }
    }
}

impl Row {
    pub fn of(line: u32, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut row = Self { line, cells: Vec::new(), origins: Vec::new(), roles: BTreeMap::new() };
        entries.into_iter().for_each(|entry| row.push(entry));
        row
    }

    /// Gives a column of a header its role, and the name by which it is shown.
    pub fn name(&mut self, column: usize, name: String, role: Role) {
        self.cells[column] = name;
        self.roles.insert(column, role);
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn entry(&self, column: usize) -> Entry {
        Entry {
            text: self.cell(column).into(),
            origin: self.origins.get(column).copied().flatten(),
            role: self.roles.get(&column).copied(),
        }
    }

    pub fn push(&mut self, entry: Entry) {
        self.origins.resize(self.cells.len(), None);
        self.roles.extend(entry.role.map(|role| (self.cells.len(), role)));
        self.cells.push(entry.text);
        self.origins.push(entry.origin);
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// All its text in one cell.
    pub fn as_title(&self) -> Self {
        Self::of(self.line, [Entry::default().reworded(self.cells.join(" ").trim())])
    }
}
