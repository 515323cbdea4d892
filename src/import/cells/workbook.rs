//! Sheets of xlsx, xlsb, xls and ods files, as tab-separated text with one line a row.

use super::address::Address;
use super::format::{NumberFormat, drop_lone_dollars};
use super::marks::{Marks, Merge, attribute};
use super::page::{Page, UNCALCULATED};
use super::{ods, xls};
use crate::error::{Result, ensure, unusable};
use crate::import::limits;
use crate::progress::Progress;
use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Sheets};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// More filled cells than this beyond the limit of columns are a table that is too wide, and no slip of the hand.
const MOST_STRAYS: usize = 3;
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub struct Content {
    pub text: String,
    /// The sheet's marks, with the columns counted as in the text.
    pub marks: Marks,
    /// The empty columns at the left, which the text leaves out.
    pub margin: u32,
}

pub struct Workbook<'a> {
    file: &'a str,
    bytes: &'a [u8],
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
        let name: Vec<u8> = "EncryptedPackage".bytes().flat_map(|letter| [letter, 0]).collect();
        ensure!(
            !bytes.starts_with(COMPOUND_FILE) || memchr::memmem::find(bytes, &name).is_none(),
            "{file} is protected by a password. Save a copy without one."
        );
        Ok(Self { file, bytes, book: guarded(file, || calamine::open_workbook_auto_from_rs(Cursor::new(bytes)))? })
    }

    /// Each sheet of cells, and whether it is visible.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    /// Gives the stored values of a sheet, and `with_formats` also its marks and number formats.
    pub fn read(&mut self, sheet: &str, with_formats: bool, progress: &Progress) -> Result<Content> {
        let file = self.file;
        let bytes = self.bytes;
        let position =
            self.book.sheets_metadata().iter().position(|known| known.name == sheet).filter(|_| with_formats);
        let is_within_limits = |page: &Page| progress.check().is_ok() && page.bytes() as u64 <= limits::WORKBOOK;
        let (page, marks) = guarded(file, || match &mut self.book {
            Sheets::Xlsx(book) => {
                let marks = || position.and_then(|position| xlsx_marks(bytes, position)).unwrap_or_default();
                let mut cells = |marks: &Marks| stream(book, sheet, with_formats, marks, &is_within_limits);
                // The marks are sought while the cells are read. They seldom change a cell.
                let (page, marks) = rayon::join(|| cells(&Marks::default()), marks);
                Ok((if marks.uncalculated.is_empty() { page } else { cells(&marks) }?, marks))
            }
            other => {
                let mut marks = position.and_then(|position| older_marks(other, bytes, position)).unwrap_or_default();
                Ok((fill(&other.worksheet_range(sheet)?, &std::mem::take(&mut marks.formats), with_formats), marks))
            }
        })?;
        progress.check()?;
        ensure!(is_within_limits(&page), "{file} unpacks to more than the limit of 1 GB.");
        ensure!(page.strays <= MOST_STRAYS, "{file} has more than the limit of 1,000 columns.");
        let margin = page.margin();
        Ok(Content { text: page.into_text(), marks: marks.moved(0, margin), margin })
    }
}

fn part(bytes: &[u8], name: &str) -> Option<String> {
    std::io::read_to_string(zip::ZipArchive::new(Cursor::new(bytes)).ok()?.by_name(name).ok()?).ok()
}

/// The marks of a sheet, or `None` where the file is damaged, which reading its cells will show.
fn xlsx_marks(bytes: &[u8], position: usize) -> Option<Marks> {
    let index = part(bytes, "xl/workbook.xml")?;
    let links = part(bytes, "xl/_rels/workbook.xml.rels")?;
    let entry = index.split('<').filter(|tag| attribute(tag, "sheetId").is_some()).nth(position)?;
    let id = entry.split_once(":id=\"")?.1.split('"').next()?;
    let target = attribute(links.split('<').find(|tag| attribute(tag, "Id") == Some(id))?, "Target")?;
    let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    Marks::of(archive.by_name(&path).ok()?, index.contains("fullCalcOnLoad=\"1\"")).ok()
}

/// The marks of a sheet in an older format. An xlsb file tells only its merged cells.
fn older_marks(book: &mut Sheets<Cursor<&[u8]>>, bytes: &[u8], position: usize) -> Option<Marks> {
    let (merged, marks) = match book {
        Sheets::Xls(book) => (book.merge_cells_by_sheet_id(position).ok()?, xls::marks(bytes, position)),
        Sheets::Xlsb(book) => (book.merge_cells_by_sheet_id(position).ok()?, None),
        _ => return ods::marks(&part(bytes, "content.xml")?, position),
    };
    let merge = |range: calamine::Dimensions| Merge {
        top: Address { row: range.start.0, column: range.start.1 },
        last_row: range.end.0,
    };
    Some(Marks { merges: merged.into_iter().map(merge).collect(), ..marks.unwrap_or_default() })
}

fn stream(
    book: &mut calamine::Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    with_formats: bool,
    marks: &Marks,
    goes_on: &impl Fn(&Page) -> bool,
) -> Result<Page, calamine::XlsxError> {
    let mut page = Page::new(with_formats);
    let mut cells = book.worksheet_cells_reader(sheet)?;
    let codes = cells
        .styles()
        .iter()
        .filter(|_| with_formats)
        .map(|style| style.number_format.as_ref().map_or("", |format| &format.format_code));
    let mut formats: Vec<NumberFormat> = codes.map(NumberFormat::of).collect();
    drop_lone_dollars(formats.iter_mut());
    while let Some((cell, style)) = cells.next_cell_with_style_id()?.filter(|_| goes_on(&page)) {
        let (row, column) = cell.get_position();
        let at = Address { row, column };
        let value =
            if marks.uncalculated.contains(&at) { &DataRef::SharedString(UNCALCULATED) } else { cell.get_value() };
        page.add(at, value, formats.get(style).copied().unwrap_or_default());
    }
    Ok(page)
}

/// Fills a page from a sheet in one of the formats that calamine reads whole.
fn fill(range: &calamine::Range<Data>, formats: &BTreeMap<Address, NumberFormat>, with_formats: bool) -> Page {
    let mut page = Page::new(with_formats);
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, cell) in range.used_cells() {
        let value = match cell {
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::DateTime(moment) => DataRef::DateTime(*moment),
            other => DataRef::String(other.to_string()),
        };
        let at = Address { row: top + row as u32, column: left + column as u32 };
        page.add(at, &value, formats.get(&at).copied().unwrap_or_default());
    }
    page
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
