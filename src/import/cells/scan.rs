//! Splits a sheet's text into cells, a piece at a time.

use super::row::{Entry, Row};
use super::sheet::Sheet;
use super::value::is_value;
use crate::error::{Result, ensure, unusable};
use crate::import::limits;
use crate::progress::Progress;
use csv::StringRecord;
use rayon::prelude::*;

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
    /// About how many it has; 0 if they were not counted.
    pub lines: usize,
}

impl Sheet<'_> {
    pub fn whole(&self) -> Piece<'_> {
        Piece { text: &self.text, first_line: 1, lines: 0 }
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
            Some(Piece { text, first_line: std::mem::replace(next, *next + lines as u32), lines: lines + 1 })
        });
        pieces.collect()
    }

    /// The rows that could be headers or titles, between the head and the last few: those that have no digit, or stand
    /// under a blank row.
    pub fn odd_rows(&self) -> Vec<Row> {
        const FOOTNOTES: u32 = 5;
        let is_blank =
            |line: &str| line.bytes().all(|byte| byte == self.separator.byte() || byte.is_ascii_whitespace());
        let pieces = self.pieces();
        let end = pieces.last().map_or(0, |last| last.first_line + last.lines as u32);
        let wanted = self.head.last().map_or(0, |row| row.line)..end.saturating_sub(FOOTNOTES);
        let of_piece = |piece: &Piece| {
            let mut rows = Vec::new();
            let mut is_under_blank = false;
            let mut start = 0;
            for (end, line) in memchr::memchr_iter(b'\n', piece.text.as_bytes()).zip(piece.first_line..) {
                let text = &piece.text[std::mem::replace(&mut start, end + 1)..end];
                let has_digit = text.bytes().any(|byte| byte.is_ascii_digit());
                let is_odd = !has_digit || is_under_blank;
                is_under_blank = !has_digit && is_blank(text);
                if is_odd && !is_under_blank && wanted.contains(&line) {
                    let cells = self.separator.reader(text).into_records().flatten().next().unwrap_or_default();
                    rows.push(Row::of(line, cells.iter().map(|cell| Entry::default().reworded(trim(cell)))));
                }
            }
            rows
        };
        pieces.par_iter().flat_map_iter(of_piece).collect()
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
        if piece.text.len() > 2 * PIECE || memchr::memchr(b'"', piece.text.as_bytes()).is_some() {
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
            let is_one_line = breaks <= u32::from(raw.ends_with(b"\n") && raw.len() > record.as_slice().len())
                && !record.as_slice().ends_with('\n');
            ensure!(
                is_one_line
                    || (quotes_close(raw, self.separator.byte()) && !swallows_rows(&record, self.separator.byte())),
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

/// Two stray quotation marks in one column make one cell of all between them, with a row's separators for each line.
fn swallows_rows(record: &StringRecord, separator: u8) -> bool {
    let holds_rows = |cell: &str| {
        let count = |wanted: u8| cell.bytes().filter(|byte| *byte == wanted).count();
        let mut pieces = cell.split([char::from(separator), '\n']);
        count(b'\n') > 0 && count(separator) == count(b'\n') * (record.len() - 1) && pieces.any(is_value)
    };
    record.len() > 1 && record.iter().any(holds_rows)
}
