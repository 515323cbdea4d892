//! Sheets of xlsx, xlsb, xls and ods files, as tab-separated text with one line a row.

use crate::error::{Result, ensure, unusable};
use crate::import::limits;
use crate::progress::Progress;
use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};
use std::fmt::Write;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub struct Workbook<'a> {
    file: &'a str,
    book: Sheets<Cursor<&'a [u8]>>,
}

/// Runs the workbook library, whose panics on damaged files are bad input like its errors.
fn guarded<T>(file: &str, work: impl FnOnce() -> Result<T, calamine::Error>) -> Result<T> {
    let damaged = "is damaged, protected by a password, or not a workbook";
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(|error| unusable!("{file} {damaged} ({error}).")),
        Err(_) => Err(unusable!("{file} {damaged}.")),
    }
}

impl<'a> Workbook<'a> {
    pub fn open(file: &'a str, bytes: &'a [u8], progress: &Progress) -> Result<Self> {
        if bytes.starts_with(ZIP) {
            check_unpacked_size(file, bytes, progress)?;
        }
        Ok(Self { file, book: guarded(file, || calamine::open_workbook_auto_from_rs(Cursor::new(bytes)))? })
    }

    /// Each sheet of cells, and whether it is visible.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    pub fn text(&mut self, sheet: &str, progress: &Progress) -> Result<String> {
        let file = self.file;
        let range = guarded(file, || self.book.worksheet_range(sheet))?;
        ensure!(range.width() <= limits::COLUMNS, "{file} has more than the limit of 1,000 columns.");
        let mut text = "\n".repeat(range.start().map_or(0, |(row, _)| (row as usize).min(limits::ROWS)));
        for row in range.rows() {
            progress.check()?;
            for (column, cell) in row.iter().enumerate() {
                text.push_str(if column > 0 { "\t" } else { "" });
                write_cell(&mut text, cell);
            }
            text.push('\n');
            ensure!(text.len() as u64 <= limits::WORKBOOK, "{file} unpacks to more than the limit of 1 GB.");
        }
        Ok(text)
    }
}

fn write_cell(text: &mut String, cell: &Data) {
    let start = text.len();
    // Writing to a string cannot fail.
    let _ = match cell {
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            write!(text, "{year:04}-{month:02}-{day:02}")
        }
        Data::DateTime(duration) => write!(text, "{:.2} hours", 24.0 * duration.as_f64()),
        Data::String(string) => write!(text, "\"{}\"", string.replace(['\r', '\n'], " ").replace('"', "\"\"")),
        other => write!(text, "{other}"),
    };
    // A true number such as 1.234 gains a zero, so that it cannot be taken for a thousand and more.
    if matches!(cell, Data::Float(_)) && text[start..].split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3)
    {
        text.push('0');
    }
}

/// Refuses a workbook by the size it declares, which is quick, and then by the size it has.
fn check_unpacked_size(file: &str, bytes: &[u8], progress: &Progress) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut size =
        archive.decompressed_size().filter(|size| *size > u128::from(limits::WORKBOOK)).map_or(0, |_| u64::MAX);
    for index in 0..archive.len() {
        progress.check()?;
        if size <= limits::WORKBOOK
            && let Ok(part) = archive.by_index(index)
        {
            size += std::io::copy(&mut part.take(limits::WORKBOOK + 1), &mut std::io::sink()).unwrap_or(0);
        }
    }
    ensure!(size <= limits::WORKBOOK, "{file} unpacks to more than the limit of 1 GB. Save the sheet as CSV.");
    Ok(())
}
