//! A row of cells, each of which knows where on the sheet it was written.

use super::address::Address;

#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    pub line: u32,
    pub cells: Vec<String>,
    /// A cell that was made up in reshaping a table has none.
    pub origins: Vec<Option<Address>>,
}

/// A cell on its way to another row.
#[derive(Debug, Clone, Default)]
pub struct Entry {
    pub text: String,
    pub origin: Option<Address>,
}

impl Entry {
    pub fn reworded(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..self }
    }
}

impl Row {
    pub fn of(line: u32, entries: impl IntoIterator<Item = Entry>) -> Self {
        let (cells, origins) = entries.into_iter().map(|entry| (entry.text, entry.origin)).unzip();
        Self { line, cells, origins }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn entry(&self, column: usize) -> Entry {
        Entry { text: self.cell(column).into(), origin: self.origins.get(column).copied().flatten() }
    }

    pub fn push(&mut self, entry: Entry) {
        self.origins.resize(self.cells.len(), None);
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
