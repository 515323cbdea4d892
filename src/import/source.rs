//! A file as it was received, and the user's answers on how to read it.

use super::cells::address::{Address, Area};
use super::doubts::Answers;
use super::limits;
use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::records::Role;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

choice! {
    pub enum DecimalMark {
        Point = "point", "Point: 1,234.56";
        Comma = "comma", "Comma: 1.234,56";
    }
}

choice! {
    pub enum DateOrder {
        DayFirst = "day-first", "Day first: 31/12";
        MonthFirst = "month-first", "Month first: 12/31";
    }
}

choice! {
    pub enum LossSign {
        Negative = "negative", "A loss has a minus sign";
        Positive = "positive", "A minus sign marks a recovery";
    }
}

choice! {
    pub enum Separator {
        Tab = "tab", "Tab";
        Semicolon = "semicolon", "Semicolon";
        Bar = "bar", "Bar";
        Comma = "comma", "Comma";
        None = "none", "None: one column";
        /// Two or more spaces, as in a printed report.
        Gap = "gap", "Wide gaps";
        Space = "space", "Spaces";
    }
}

/// What the user put in place of a cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Correction {
    pub sheet: Option<String>,
    pub cell: Address,
    pub was: String,
    pub now: String,
    /// The digest by which its row is known again in a later edition of the file.
    pub row_digest: String,
}

impl std::fmt::Display for Correction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sheet = self.sheet.as_ref().map(|name| format!("{name}!")).unwrap_or_default();
        write!(f, "{sheet}{} from \"{}\" to \"{}\"", self.cell, super::unpadded(&self.was), self.now)
    }
}

/// What a reading heeds beyond one table of stored values in a sheet, with one claim or band in each row.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Heeds {
    /// Number formats, hidden rows and sheets, and cells that hold an error are noticed.
    pub formats: bool,
    /// Tables are sought within sheets, chosen by their content, reshaped, and joined.
    pub layouts: bool,
    /// Columns of claim numbers, valuations, expenses, sections and the like are recognised, and rows are merged by them.
    pub details: bool,
    /// Terms in words, shares in place of amounts, kinds of year, and a title's unit are understood.
    pub wording: bool,
    /// The table is checked against its own totals, and against the account's other tables.
    pub totals: bool,
    /// Events, causes and shares of claims are read, as are policies with many sites, facultative cover, past loss
    /// ratios, and the date in a title.
    pub particulars: bool,
    /// Cover sheets, a format's locale and words, struck rows and long sheets' layouts are read, and rival readings
    /// are weighed.
    pub doubts: bool,
}

impl Default for Heeds {
    fn default() -> Self {
        Self {
            formats: true,
            layouts: true,
            details: true,
            wording: true,
            totals: true,
            particulars: true,
            doubts: true,
        }
    }
}

/// What the options fix only because it was recognised so, and not because the user chose it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Pins {
    pub sheet: bool,
    pub roles: BTreeSet<Role>,
}

impl Pins {
    pub fn is_empty(&self) -> bool {
        !self.sheet && self.roles.is_empty()
    }
}

/// Whatever is `None` or absent is worked out from the file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    /// A sheet, or the title of a table; several are joined by " + ".
    pub sheet: Option<String>,
    pub encoding: Option<String>,
    pub separator: Option<Separator>,
    /// The header's line, from 1; 0 for a file without one.
    pub header_line: Option<u32>,
    pub decimal_mark: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    /// The sign with which a listing writes a loss.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_sign: Option<LossSign>,
    /// What 1 stands for in the amounts, overruling any unit that the file states.
    pub unit: Option<f64>,
    /// The headers that make up each role. Several are added up; none leaves the role out.
    pub columns: BTreeMap<Role, Vec<String>>,
    /// Leave out and list the rows with an unreadable cell, instead of refusing the file.
    pub skip_bad_rows: bool,
    /// The month in which years such as 2019/20 begin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub year_starts: Option<i8>,
    /// The cells of the table, with its header.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Area>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub corrections: Vec<Correction>,
    /// The user has said that its amounts are right, however they compare with the account's other tables.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_unit_confirmed: bool,
    /// The sheets of its file that have figures and were not understood, while a main table was not found.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unexplained_sheets: Vec<String>,
    #[serde(skip_serializing_if = "Answers::is_empty")]
    pub answers: Answers,
    #[serde(skip_serializing_if = "Pins::is_empty")]
    pub pins: Pins,
    pub heeds: Heeds,
    /// The job can put questions, so a doubt is read by its favourite, in place of the first match or an error.
    #[serde(skip)]
    pub may_guess: bool,
    /// Roles that the job in hand does not use, so that an unreadable cell of theirs does not stop it.
    #[serde(skip)]
    pub unneeded: BTreeSet<Role>,
    /// In a market's profile, a column of PMLs beside the sums insured has a role of its own.
    #[serde(skip)]
    pub is_of_market: bool,
}

impl ReadOptions {
    /// A column has one role, so it leaves the one that it had.
    pub fn give_role(&mut self, role: Role, headers: Vec<String>) {
        self.columns.values_mut().for_each(|taken| taken.retain(|header| !headers.contains(header)));
        self.columns.insert(role, headers);
        self.pins.roles.remove(&role);
    }

    /// The user's own choices alone.
    pub fn unpinned(&self) -> Self {
        let mut own = Self { pins: Pins::default(), ..self.clone() };
        own.columns.retain(|role, _| !self.pins.roles.contains(role));
        own.sheet.take_if(|_| self.pins.sheet);
        own
    }

    /// An answer may move whatever was recognised.
    pub fn answer(&mut self, key: &str, answer: &str) {
        *self = self.unpinned();
        self.answers.give(key, answer);
    }

    /// Lets the columns be found anew, on the sheet that the options now name.
    pub fn forget_columns(&mut self) {
        self.columns.clear();
        self.pins = Pins::default();
    }

    /// Another range has other columns. Without one, the table is looked for again.
    pub fn set_range(&mut self, sheet: Option<String>, range: Option<Area>) {
        self.sheet = sheet;
        self.range = range;
        self.header_line = None;
        self.forget_columns();
    }
}

/// A file's content. Copies share it, and are equal only to each other, so comparing studies costs nothing.
#[derive(Clone, Default)]
pub struct Bytes(Arc<Vec<u8>>);

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self(Arc::new(bytes))
    }
}

impl std::ops::Deref for Bytes {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl PartialEq for Bytes {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Bytes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.len())
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Source {
    pub name: String,
    /// The path that it came from, to notice changes and to reload. Only a path within the study's folder is saved with
    /// it.
    pub path: Option<PathBuf>,
    #[serde(skip)]
    pub bytes: Bytes,
    pub options: ReadOptions,
    /// It was typed in the window, so a change to a cell is no correction.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_typed: bool,
    /// Its bytes are no file, but what was read from one: see `extract`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_extract: bool,
}

/// The start of a long file, read on every thread, since filling fresh memory is what takes the time. It leaves `file`
/// at the place from which to read on.
fn read_blocks(path: &Path, file: &mut std::fs::File, size: usize) -> std::io::Result<Vec<u8>> {
    const BLOCK: usize = 1 << 22;
    if size < BLOCK {
        return Ok(Vec::new());
    }
    let mut bytes = vec![0; size];
    bytes.par_chunks_mut(BLOCK).enumerate().try_for_each(|(place, block)| {
        let mut own = std::fs::File::open(path)?;
        own.seek(SeekFrom::Start((place * BLOCK) as u64))?;
        own.read_exact(block)
    })?;
    file.seek(SeekFrom::Start(size as u64))?;
    Ok(bytes)
}

impl Source {
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into().into(), ..Self::default() }
    }

    /// A table to type into, with a column for each of some roles.
    pub fn typed(name: &str, roles: &[Role]) -> Self {
        let header = roles.iter().map(Role::to_string).collect::<Vec<_>>().join("\t") + "\n";
        let options = ReadOptions { separator: Some(Separator::Tab), ..ReadOptions::default() };
        Self { options, is_typed: true, ..Self::from_bytes(name, header) }
    }

    /// Whether both are of one edition of one file.
    pub fn is_same_file(&self, other: &Self) -> bool {
        !self.is_typed && self.name == other.name && self.path == other.path && self.bytes.len() == other.bytes.len()
    }

    pub fn from_path(path: &Path) -> Result<Self> {
        let failed = |error: std::io::Error| match error.kind() {
            std::io::ErrorKind::NotFound => unusable!("There is no file {}.", path.display()),
            _ => unusable!("{} cannot be read: {}.", path.display(), crate::disk::cause(&error)),
        };
        let mut file = std::fs::File::open(path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        ensure!(!metadata.is_dir(), "{} is a folder, not a file.", path.display());
        let too_large = || unusable!("{} is larger than the limit of 2 GB.", path.display());
        if metadata.len() > limits::FILE {
            return Err(too_large());
        }
        let mut bytes = read_blocks(path, &mut file, metadata.len() as usize).map_err(failed)?;
        file.take(limits::FILE + 1).read_to_end(&mut bytes).map_err(failed)?;
        if bytes.len() as u64 > limits::FILE {
            return Err(too_large());
        }
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        // A study stores its paths as text.
        let path = std::path::absolute(path).ok().filter(|path| path.to_str().is_some());
        Ok(Self { path, ..Self::from_bytes(&name, bytes) })
    }

    /// The file as it is now on disk, if that differs from this copy.
    pub fn changed_on_disk(&self) -> Option<Self> {
        let fresh = Self::from_path(self.path.as_ref().filter(|path| path.is_file())?).ok()?;
        (*fresh.bytes != *self.bytes).then(|| Self { options: self.options.clone(), ..fresh })
    }
}
