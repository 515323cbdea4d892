//! The number formats and the hidden rows and columns of an Excel 97 workbook, which calamine does not give.
//!
//! The file is a run of records, each a type, a length and a body (Microsoft's [MS-XLS], section 2.4).

use super::address::Address;
use super::format::NumberFormat;
use super::marks::Marks;
use crate::import::limits;
use std::collections::BTreeMap;
use std::io::{Cursor, Read};

const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041e;
const FONT: u16 = 0x0031;
const STYLE: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const COLUMNS: u16 = 0x007d;
/// A formula, a number and a packed number. Each begins with its row, its column and its style.
const NUMBERS: [u16; 3] = [0x0006, 0x0203, 0x027e];
const PACKED_NUMBERS: u16 = 0x00bd;
/// The built-in formats 0% and 0.00%.
const PERCENTAGES: [u16; 2] = [9, 10];

struct Record<'a> {
    kind: u16,
    body: &'a [u8],
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Up to the end of the workbook's own records, or of a sheet's.
fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let kind = word(stream, 0).filter(|kind| *kind != END)?;
        let (body, rest) = stream.get(4..)?.split_at_checked(word(stream, 2)?.into())?;
        stream = rest;
        Some(Record { kind, body })
    })
}

/// A format's code is in Latin-1 or in UTF-16, as a flag says.
fn code(body: &[u8]) -> Option<String> {
    let (flags, letters) = body.get(4..)?.split_first()?;
    let units: Vec<u16> = letters.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair)).collect();
    Some(if flags & 1 == 0 {
        letters.iter().copied().map(char::from).collect()
    } else {
        String::from_utf16_lossy(&units)
    })
}

/// The number format of each style.
fn styles(stream: &[u8]) -> Vec<NumberFormat> {
    let of_kind = |kind: u16| records(stream).filter(move |record| record.kind == kind);
    let own = of_kind(FORMAT).filter_map(|record| Some((word(record.body, 0)?, NumberFormat::of(&code(record.body)?))));
    let formats: BTreeMap<u16, NumberFormat> =
        PERCENTAGES.map(|id| (id, NumberFormat::of("0%"))).into_iter().chain(own).collect();
    let are_struck: Vec<bool> =
        of_kind(FONT).map(|record| word(record.body, 2).is_some_and(|flags| flags & 8 != 0)).collect();
    // The fonts are numbered without a 4.
    let is_struck = |font: u16| are_struck.get(usize::from(font - u16::from(font > 4))) == Some(&true);
    let style = |record: Record| NumberFormat {
        is_struck: word(record.body, 0).is_some_and(is_struck),
        ..word(record.body, 2).and_then(|id| formats.get(&id).copied()).unwrap_or_default()
    };
    of_kind(STYLE).map(style).collect()
}

pub fn marks(file: &[u8], sheet: usize) -> Option<Marks> {
    let mut stream = Vec::new();
    let mut parts = cfb::CompoundFile::open(Cursor::new(file)).ok()?;
    parts.open_stream("Workbook").ok()?.take(file.len() as u64).read_to_end(&mut stream).ok()?;
    let styles = styles(&stream);
    let start =
        u32::from_le_bytes(*records(&stream).filter(|record| record.kind == SHEET).nth(sheet)?.body.first_chunk()?);
    let mut marks = Marks::default();
    for Record { kind, body } in records(stream.get(start as usize..)?) {
        let Some((row, column)) = word(body, 0).zip(word(body, 2)) else { continue };
        let mut style = |right: usize, at: usize| {
            let format = word(body, at)
                .and_then(|style| styles.get(usize::from(style)))
                .filter(|format| **format != NumberFormat::default());
            marks.formats.extend(
                format.map(|format| (Address { row: row.into(), column: u32::from(column) + right as u32 }, *format)),
            );
        };
        match kind {
            _ if NUMBERS.contains(&kind) => style(0, 4),
            PACKED_NUMBERS => (0..body.len().saturating_sub(6) / 6).for_each(|right| style(right, 4 + 6 * right)),
            ROW if word(body, 12)? & 0x20 != 0 => drop(marks.hidden_rows.insert(row.into())),
            // Here the two words are the first column and the last.
            COLUMNS if word(body, 8)? & 1 != 0 => {
                marks.hidden_columns.extend(usize::from(row)..=usize::from(column).min(limits::COLUMNS))
            }
            _ => {}
        }
    }
    Some(marks)
}
