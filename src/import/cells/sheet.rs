//! Any file as rows of text, each with its line number.

use super::address::Address;
use super::marks::Marks;
use super::overlay;
use super::row::Row;
use super::workbook::{Content, Workbook, is_workbook};
use super::{encoding, markup, separator};
use crate::error::{Result, ensure, unusable};
use crate::import::{Separator, Source, limits};
use crate::note::{Note, Notes};
use crate::progress::Progress;
use csv::StringRecord;
use rayon::prelude::*;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::Read;

/// The rows looked at to find the header, and shown in the preview.
pub const HEAD: usize = 200;
/// The bytes that one thread scans at a time.
const PIECE: usize = 1 << 18;

/// A cell without the spaces and invisible marks around it.
#[inline]
pub fn trim(cell: &str) -> &str {
    let plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if plain(cell.as_bytes().first()) && plain(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}')
    })
}

/// Some whole lines of a sheet.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    first_line: u32,
}

pub struct Sheet<'a> {
    pub file: &'a str,
    text: Cow<'a, str>,
    pub separator: Separator,
    /// The sheet's name, in a workbook.
    pub name: Option<String>,
    /// The first rows that are not blank.
    pub head: Vec<Row>,
    pub marks: Marks,
    /// For a table that was cut from a sheet or reshaped, the file's line of each line of the text.
    source_lines: Vec<u32>,
    /// And where each of its cells was written.
    origins: Vec<Vec<Option<Address>>>,
    /// The columns at the left that the text leaves out.
    pub margin: u32,
    pub notes: Notes,
}

/// The sheets of a file.
#[derive(Default)]
pub struct Sheets<'a> {
    pub open: Vec<Sheet<'a>>,
    /// Of all sheets of a workbook, and of those that are hidden.
    pub names: Vec<String>,
    pub hidden: Vec<String>,
    /// Whether the options named the open ones.
    pub are_named: bool,
}

impl<'a> Sheet<'a> {
    /// The sheets that the options name, or else all that are visible and not empty. A text file has one.
    pub fn all(source: &'a Source, progress: &Progress) -> Result<Sheets<'a>> {
        let mut sheets = Self::untouched(source, progress)?;
        let edit = |sheet| overlay::apply(sheet, &source.options, &sheets.names);
        sheets.open = std::mem::take(&mut sheets.open).into_iter().map(edit).collect::<Result<_>>()?;
        Ok(sheets)
    }

    /// The same, without the user's corrections and range.
    pub fn untouched(source: &'a Source, progress: &Progress) -> Result<Sheets<'a>> {
        let mut sheets = if is_workbook(&source.bytes) {
            Self::of_workbook(source, progress)?
        } else {
            Sheets { open: vec![Self::of_text(source)?], ..Sheets::default() }
        };
        sheets.open.retain(|sheet| !sheet.head.is_empty());
        ensure!(!sheets.open.is_empty(), "{} is empty.", source.name);
        Ok(sheets)
    }

    fn of_text(source: &'a Source) -> Result<Self> {
        let (file, label) = (source.name.as_str(), source.options.encoding.as_deref());
        let (mut text, guessed) = if source.bytes.starts_with(b"\x1f\x8b") {
            let mut bytes = Vec::new();
            let unpacked =
                flate2::read::MultiGzDecoder::new(&*source.bytes).take(limits::FILE + 1).read_to_end(&mut bytes);
            let size = unpacked.map_err(|error| unusable!("{file} is a damaged gzip file ({error})."))?;
            ensure!(size as u64 <= limits::FILE, "{file} unpacks to more than the limit of 2 GB.");
            encoding::decode(file, &bytes, label).map(|(text, guessed)| (Cow::Owned(text.into_owned()), guessed))?
        } else {
            encoding::decode(file, &source.bytes, label)?
        };
        ensure!(u32::try_from(text.len()).is_ok(), "{file} is larger than the limit of 2 GB.");
        if memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| text.as_bytes().get(at + 1) != Some(&b'\n')) {
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        let is_markup = markup::is_markup(&text);
        if is_markup {
            text = markup::text_of(&text).into();
        }
        let separator = if is_markup {
            Separator::Tab
        } else {
            source.options.separator.unwrap_or_else(|| separator::detect(&text))
        };
        let mut sheet = Self::new(file, separator.prepare(text), separator, None).with_head()?;
        sheet.notes.extend(
            guessed.map(|name| Note::done(format!("{file} does not state its encoding, and was read as {name}."))),
        );
        Ok(sheet)
    }

    fn of_workbook(source: &'a Source, progress: &Progress) -> Result<Sheets<'a>> {
        let file = source.name.as_str();
        let mut book = Workbook::open(file, &source.bytes, progress)?;
        let listed = book.sheets();
        let names: Vec<String> = listed.iter().map(|(name, _)| name.clone()).collect();
        let find = |wanted: &str| {
            let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).cloned()
        };
        let named: Option<Vec<String>> =
            source.options.sheet.as_deref().and_then(|wanted| {
                find(wanted).map(|name| vec![name]).or_else(|| wanted.split(" + ").map(find).collect())
            });
        let (visible, hidden): (Vec<_>, Vec<_>) = listed.into_iter().partition(|(_, is_visible)| *is_visible);
        let mut sheets = Sheets {
            are_named: named.is_some(),
            hidden: hidden.into_iter().map(|(name, _)| name).collect(),
            names,
            open: Vec::new(),
        };
        for name in named.unwrap_or_else(|| visible.into_iter().map(|(name, _)| name).collect()) {
            let Content { text, marks, margin } = book.read(&name, source.options.literal, progress)?;
            sheets
                .open
                .push(Self { marks, margin, ..Self::new(file, text.into(), Separator::Tab, Some(name)) }.with_head()?);
        }
        Ok(sheets)
    }

    /// The same sheet, without a copy of its text.
    pub fn borrowed(&self) -> Sheet<'_> {
        Sheet {
            text: Cow::Borrowed(&self.text),
            name: self.name.clone(),
            head: self.head.clone(),
            marks: self.marks.clone(),
            source_lines: self.source_lines.clone(),
            origins: self.origins.clone(),
            notes: self.notes.clone(),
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
                rows.push(Row { line, cells: cells.iter().map(|cell| (*cell).into()).collect(), origins });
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
        let marks = Marks { hidden_columns, hidden_rows: self.marks.hidden_rows.clone(), ..Marks::default() };
        Self {
            marks,
            source_lines,
            origins,
            notes: self.notes.clone(),
            ..Self::new(self.file, text.into(), separator, self.name.clone())
        }
        .with_head()
    }

    /// The same sheet with other text, line for line, which begins at another column.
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
    fn new(file: &'a str, text: Cow<'a, str>, separator: Separator, name: Option<String>) -> Self {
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
        }
    }

    fn with_head(self) -> Result<Self> {
        Ok(Self { head: self.first_rows(HEAD)?, ..self })
    }

    pub fn whole(&self) -> Piece<'_> {
        Piece { text: &self.text, first_line: 1 }
    }

    /// The text, cut at line ends. A cut inside a quoted cell makes the scan of the piece before it fail.
    pub fn pieces(&self) -> Vec<Piece<'_>> {
        let (mut rest, mut texts) = (&*self.text, Vec::new());
        while !rest.is_empty() {
            let end = rest
                .as_bytes()
                .get(PIECE..)
                .and_then(|tail| memchr::memchr(b'\n', tail))
                .map_or(rest.len(), |at| PIECE + at + 1);
            texts.push(&rest[..end]);
            rest = &rest[end..];
        }
        let lines: Vec<usize> =
            texts.par_iter().map(|text| memchr::memchr_iter(b'\n', text.as_bytes()).count()).collect();
        let pieces = texts.into_iter().zip(lines).scan(1, |next, (text, lines)| {
            Some(Piece { text, first_line: std::mem::replace(next, *next + lines as u32) })
        });
        pieces.collect()
    }

    /// Calls `visit` with each row's line and trimmed cells, for as long as it answers true.
    pub fn scan(
        &self,
        piece: Piece,
        progress: &Progress,
        mut visit: impl FnMut(u32, &[&str]) -> Result<bool>,
    ) -> Result<()> {
        let checked = |line: u32, cells: &[&str]| {
            ensure!(
                cells.len() <= limits::COLUMNS,
                "{}, line {line}: there are more than the limit of 1,000 columns.",
                self.file
            );
            ensure!(
                cells.iter().all(|cell| cell.len() <= limits::CELL),
                "{}, line {line}: a cell is longer than the limit of 32,768 bytes.",
                self.file
            );
            visit(line, cells)
        };
        if piece.text.len() > 2 * PIECE || piece.text.contains('"') {
            self.scan_quoted(piece, progress, checked)
        } else {
            self.scan_plain(piece, checked).and_then(|()| progress.advance(piece.text.len()))
        }
    }

    /// Without quotation marks, cells end at each separator. That is twice as fast to find.
    fn scan_plain(&self, piece: Piece, mut visit: impl FnMut(u32, &[&str]) -> Result<bool>) -> Result<()> {
        let (text, mut line, mut start, mut cells) = (piece.text, piece.first_line, 0, Vec::new());
        let separator = self.separator.byte();
        for end in cell_ends(text.as_bytes(), separator) {
            cells.push(trim(&text[start..end]));
            start = end + 1;
            if text.as_bytes().get(end) != Some(&separator) {
                if !visit(line, &cells)? {
                    break;
                }
                cells.clear();
                line += 1;
            }
        }
        Ok(())
    }

    fn scan_quoted(
        &self,
        piece: Piece,
        progress: &Progress,
        mut visit: impl FnMut(u32, &[&str]) -> Result<bool>,
    ) -> Result<()> {
        let (file, text) = (self.file, piece.text.as_bytes());
        let mut reader = self.separator.reader(piece.text);
        let mut record = StringRecord::new();
        let (mut line, mut start, mut reported) = (piece.first_line, 0, 0);
        while reader.read_record(&mut record).map_err(|error| unusable!("{file}, line {line}: {error}."))? {
            let end = reader.position().byte() as usize;
            while start < end && matches!(text[start], b'\r' | b'\n') {
                line += u32::from(text[start] == b'\n');
                start += 1;
            }
            let raw = &text[start..end];
            let breaks = raw.iter().filter(|byte| **byte == b'\n').count() as u32;
            ensure!(
                breaks <= u32::from(raw.ends_with(b"\n") && raw.len() > record.as_slice().len())
                    && !record.as_slice().ends_with('\n')
                    || quotes_close(raw, self.separator.byte()),
                "{file}, line {line}: a quotation mark opens here and does not close, which would swallow the next \
                 rows."
            );
            if !visit(line, &record.iter().map(trim).collect::<Vec<_>>())? {
                break;
            }
            (line, start) = (line + breaks, end);
            if end - reported > PIECE / 4 || end == text.len() {
                progress.advance(end - std::mem::replace(&mut reported, end))?;
            }
        }
        Ok(())
    }
}

/// The places of the separators and line ends, then the text's end. Cells are short, so it looks at eight bytes at
/// once.
fn cell_ends(text: &[u8], separator: u8) -> Vec<usize> {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    let equal = |word: u64, byte: u8| {
        let differing = word ^ u64::from_le_bytes([byte; 8]);
        !(((differing & LOW) + LOW) | differing | LOW)
    };
    let ((words, rest), mut ends) = (text.as_chunks::<8>(), Vec::with_capacity(text.len() / 6));
    for (block, words) in words.chunks(8).enumerate() {
        // The product gathers each byte's top bit into one byte.
        let bits =
            |word: u64| ((equal(word, separator) | equal(word, b'\n')) >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let mut found = words.iter().rev().fold(0, |found, word| found << 8 | bits(u64::from_le_bytes(*word)));
        while found != 0 {
            ends.push(64 * block + found.trailing_zeros() as usize);
            found &= found - 1;
        }
    }
    ends.extend(
        (text.len() - rest.len()..=text.len())
            .filter(|at| text.get(*at).is_none_or(|byte| [separator, b'\n'].contains(byte))),
    );
    ends
}

/// Whether each quoted cell of a row ends with a quotation mark right before a separator or the row's end.
fn quotes_close(row: &[u8], separator: u8) -> bool {
    let mut bytes = row.iter().copied().peekable();
    let (mut quoted, mut cell_start) = (false, true);
    while let Some(byte) = bytes.next() {
        if byte == b'"' && !quoted {
            quoted = cell_start;
        } else if byte == b'"' && bytes.next_if_eq(&b'"').is_none() {
            quoted = false;
            if bytes.peek().is_some_and(|next| ![separator, b'\r', b'\n', b' '].contains(next)) {
                return false;
            }
        }
        cell_start = byte == separator;
    }
    !quoted
}
