//! Finds what separates the cells of a text file.

use super::value::is_value;
use crate::choice::Choice;
use crate::import::Separator;
use std::borrow::Cow;

impl Separator {
    /// The byte between cells, once [`Self::prepare`] has run.
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Tab | Self::Gap | Self::Space => b'\t',
            Self::Semicolon => b';',
            Self::Bar => b'|',
            Self::Comma => b',',
            Self::None => 0x1f,
        }
    }

    /// Turns runs of spaces into tabs, where they are the separator.
    pub(super) fn prepare(self, text: Cow<'_, str>) -> Cow<'_, str> {
        let gap = match self {
            Self::Gap => "  ",
            Self::Space => " ",
            _ => return text,
        };
        let line = |line: &str| {
            line.split(gap).map(str::trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join("\t") + "\n"
        };
        Cow::Owned(text.lines().map(line).collect())
    }

    /// Text without quotation marks is twice as quick to scan, so only a cell that needs them gets them.
    pub(super) fn write_line<'a>(self, text: &mut String, cells: impl Iterator<Item = &'a str>) {
        let separator = char::from(self.byte());
        for (column, cell) in cells.enumerate() {
            text.extend((column > 0).then_some(separator));
            if cell.contains(['"', '\r', '\n', separator]) {
                text.extend(["\"", &cell.replace(['\r', '\n'], " ").replace('"', "\"\""), "\""]);
            } else {
                text.push_str(cell);
            }
        }
        text.push('\n');
    }

    pub(super) fn reader(self, text: &str) -> csv::Reader<&[u8]> {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(self.byte()).has_headers(false).flexible(true).buffer_capacity(1 << 16);
        builder.from_reader(text.as_bytes())
    }
}

/// How the start of a file looks under one separator.
struct Trial {
    separator: Separator,
    /// Characters that end up in cells which read as numbers or dates.
    readable: usize,
    /// Rows that split into several cells.
    split: usize,
    /// Cells in the last row of text before the first number.
    header_width: Option<usize>,
}

impl Trial {
    fn of(separator: Separator, sample: &str) -> Self {
        let text = separator.prepare(sample.into());
        let mut trial = Self { separator, readable: 0, split: 0, header_width: None };
        let mut in_table = false;
        for row in separator.reader(&text).records().take(80).flatten() {
            let readable = row.iter().filter(|cell| is_value(cell)).map(|cell| cell.trim().len() + 1).sum::<usize>();
            trial.readable += readable;
            trial.split += usize::from(row.len() > 1);
            // A title may hold a date, so only a row of several cells starts the table.
            in_table |= readable > 0 && row.len() > 1;
            if readable == 0 && !in_table {
                trial.header_width = Some(row.len());
            }
        }
        trial
    }
}

/// The separator under which most of the text reads as values.
pub fn detect(text: &str) -> Separator {
    let sample = &text[..text.floor_char_boundary(1 << 15)];
    let first = sample.lines().next().unwrap_or_default().trim_matches(['"', '\r']);
    if let Some(&[byte]) = first.strip_prefix("sep=").map(str::as_bytes)
        && let Some(stated) = Separator::ALL.iter().find(|separator| separator.byte() == byte)
    {
        return *stated;
    }
    let trials: Vec<Trial> = Separator::ALL.iter().map(|separator| Trial::of(*separator, sample)).collect();
    let printed = |trial: &Trial| matches!(trial.separator, Separator::Gap | Separator::Space);
    let most =
        |of_printed: bool| trials.iter().filter(|trial| printed(trial) == of_printed).map(|trial| trial.readable).max();
    let (usual, spaced) = (most(false).unwrap_or(0), most(true).unwrap_or(0));
    let use_printed = spaced > 3 * usual && trials[..4].iter().all(|trial| trial.split < 2);
    let best = if use_printed { spaced } else { usual };
    let close = trials.iter().filter(|trial| printed(trial) == use_printed && 10 * trial.readable >= 7 * best);
    // "12,5" reads both as one number and as two: under a header of one cell it is one.
    let sensible =
        close.filter(|trial| trial.separator == Separator::None || (trial.split > 0 && trial.header_width != Some(1)));
    let chosen = sensible.rev().max_by_key(|trial| if best == 0 { trial.split } else { 0 });
    let fallback =
        || trials.iter().rev().filter(|trial| printed(trial) == use_printed).max_by_key(|trial| trial.readable);
    chosen.or_else(fallback).map_or(Separator::Comma, |trial| trial.separator)
}
