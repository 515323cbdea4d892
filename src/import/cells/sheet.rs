//! Any file as rows of text, each with its line number.

use super::address::Address;
use super::marks::Marks;
use super::row::Row;
use crate::error::Result;
use crate::import::Separator;
use crate::note::Notes;
use crate::progress::Progress;
use crate::records::Role;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The rows looked at to find the header.
pub const HEAD: usize = 200;

pub struct Sheet<'a> {
    pub file: &'a str,
    pub(super) text: Cow<'a, str>,
    pub separator: Separator,
    /// The sheet's name, in a workbook.
    pub name: Option<String>,
    /// The first rows that are not blank.
    pub head: Vec<Row>,
    pub marks: Marks,
    /// For a table that was cut from a sheet or reshaped, the file's line of each line of the text.
    source_lines: Vec<u32>,
    /// For a table that was cut from a sheet or reshaped, the address at which each of its cells was written.
    origins: Vec<Vec<Option<Address>>>,
    /// The columns at the left that the text leaves out.
    pub margin: u32,
    pub notes: Notes,
    /// The columns whose roles a layout knows.
    pub roles: BTreeMap<usize, Role>,
    /// The lines of the sheets of its workbook that hold no table.
    pub cover: Arc<[String]>,
}

impl<'a> Sheet<'a> {
    /// A view of the sheet that does not copy its text.
    pub fn borrowed(&self) -> Sheet<'_> {
        Sheet {
            text: Cow::Borrowed(&self.text),
            name: self.name.clone(),
            head: self.head.clone(),
            marks: self.marks.clone(),
            source_lines: self.source_lines.clone(),
            origins: self.origins.clone(),
            notes: self.notes.clone(),
            roles: self.roles.clone(),
            cover: self.cover.clone(),
            ..*self
        }
    }

    /// Every row that is not blank.
    pub fn rows(&self) -> Result<Vec<Row>> {
        self.first_rows(usize::MAX)
    }

    fn first_rows(&self, most: usize) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        self.scan(self.whole(), &Progress::default(), |line, cells| {
            if cells.iter().any(|cell| !cell.is_empty()) {
                let origins = (0..cells.len()).map(|column| self.origin(line, column)).collect();
                rows.push(Row {
                    line,
                    cells: cells.iter().map(|cell| (*cell).into()).collect(),
                    origins,
                    roles: BTreeMap::new(),
                });
            }
            Ok(rows.len() < most)
        })?;
        Ok(rows)
    }

    /// A sheet of other rows, which keep their lines for messages. A gap between two rows stays one.
    pub fn with_rows(&self, rows: &[Row], hidden_columns: BTreeSet<usize>) -> Result<Self> {
        let separator = match self.separator {
            kept @ (Separator::Comma | Separator::Semicolon) => kept,
            _ => Separator::Tab,
        };
        let mut text = String::new();
        let mut source_lines: Vec<u32> = Vec::new();
        let mut origins = Vec::new();
        for row in rows {
            let gap = source_lines.last().map_or(0, |last| row.line.saturating_sub(last + 1).min(2)) as usize;
            text.push_str(&"\n".repeat(gap));
            separator.write_line(&mut text, row.cells.iter().map(String::as_str));
            origins.extend(std::iter::repeat_n(Vec::new(), gap).chain([row.origins.clone()]));
            source_lines.extend(std::iter::repeat_n(row.line, gap + 1));
        }
        let marks = Marks {
            hidden_columns,
            hidden_rows: self.marks.hidden_rows.clone(),
            struck_rows: self.marks.struck_rows.clone(),
            counts_from_1904: self.marks.counts_from_1904,
            ..Marks::default()
        };
        Self {
            marks,
            source_lines,
            cover: self.cover.clone(),
            roles: rows.iter().flat_map(|row| row.roles.clone()).collect(),
            origins,
            notes: self.notes.clone(),
            ..Self::new(self.file, text.into(), separator, self.name.clone())
        }
        .with_head()
    }

    /// A copy of the sheet with other text, line for line, which begins at another column.
    pub fn with_text(self, text: String, margin: u32) -> Result<Self> {
        let marks = self.marks.moved(self.margin, margin);
        Self { marks, margin, notes: self.notes, ..Self::new(self.file, text.into(), self.separator, self.name) }
            .with_head()
    }

    /// Whether its cells stand otherwise than in the file.
    pub fn is_rearranged(&self) -> bool {
        !self.origins.is_empty()
    }

    /// Where a cell of the text was written.
    pub fn origin(&self, line: u32, column: usize) -> Option<Address> {
        match self.origins.get(line as usize - 1) {
            Some(row) => row.get(column).copied().flatten(),
            None => Some(Address { row: line - 1, column: self.margin + column as u32 }),
        }
    }

    /// The line of the file that a line of the text comes from.
    pub fn source_line(&self, line: u32) -> u32 {
        self.source_lines.get(line as usize - 1).copied().unwrap_or(line)
    }

    /// It is ready once it has its head.
    pub(super) fn new(file: &'a str, text: Cow<'a, str>, separator: Separator, name: Option<String>) -> Self {
        Self {
            file,
            text,
            separator,
            name,
            head: Vec::new(),
            marks: Marks::default(),
            source_lines: Vec::new(),
            origins: Vec::new(),
            margin: 0,
            notes: Notes::new(),
            cover: Arc::default(),
            roles: BTreeMap::new(),
        }
    }

    pub(super) fn with_marks(self, marks: Marks, margin: u32) -> Self {
        Self { marks, margin, ..self }
    }

    pub(super) fn with_head(self) -> Result<Self> {
        Ok(Self { head: self.first_rows(HEAD)?, ..self })
    }
}
