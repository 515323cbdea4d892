//! Sheets of xlsx, xlsb, xls and ods files, as tab-separated text with one line a row.

use super::address::Address;
use super::archive::{Contents, ZIP, check_unpacked_size, part};
use super::format::{NumberFormat, settle};
use super::marks::{Marks, Merge};
use super::page::{Page, UNCALCULATED};
use super::{ods, xls};
use crate::error::{Result, ensure, unusable};
use crate::import::{Heeds, limits};
use crate::progress::Progress;
use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Sheets};
use std::collections::BTreeMap;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// More filled cells than this beyond the limit of columns are a table that is too wide, and no slip of the hand.
const MOST_STRAYS: usize = 3;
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
    contents: Contents,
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
        let contents = bytes.starts_with(ZIP).then(|| Contents::of(bytes)).flatten().unwrap_or_default();
        Ok(Self {
            file,
            bytes,
            contents,
            book: guarded(file, || calamine::open_workbook_auto_from_rs(Cursor::new(bytes)))?,
        })
    }

    /// Each sheet of cells, and whether it is visible.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    /// Gives the stored values of a sheet, and its marks and number formats as far as those are heeded.
    pub fn read(&mut self, sheet: &str, heeds: Heeds, progress: &Progress) -> Result<Content> {
        let file = self.file;
        let bytes = self.bytes;
        let position =
            self.book.sheets_metadata().iter().position(|known| known.name == sheet).filter(|_| heeds.formats);
        let is_within_limits = |page: &Page| progress.check().is_ok() && page.bytes() as u64 <= limits::WORKBOOK;
        let (page, mut marks) = guarded(file, || match &mut self.book {
            Sheets::Xlsx(book) => {
                let marks = || position.and_then(|position| self.contents.marks(bytes, position)).unwrap_or_default();
                let mut cells = |marks: &Marks| stream(book, sheet, heeds, marks, &is_within_limits);
                // The marks are sought while the cells are read. They seldom change a cell.
                let (page, marks) = rayon::join(|| cells(&Marks::default()), marks);
                Ok((if marks.uncalculated.is_empty() { page } else { cells(&marks) }?, marks))
            }
            other => {
                let mut marks = position.and_then(|position| older_marks(other, bytes, position)).unwrap_or_default();
                settle(marks.formats.values_mut(), heeds);
                Ok((fill(&other.worksheet_range(sheet)?, &std::mem::take(&mut marks.formats), heeds.formats), marks))
            }
        })?;
        progress.check()?;
        ensure!(is_within_limits(&page), "{file} unpacks to more than the limit of 1 GB.");
        ensure!(page.strays <= MOST_STRAYS, "{file} has more than the limit of 1,000 columns.");
        marks.struck_rows = page.struck_rows();
        marks.counts_from_1904 = heeds.doubts
            && match &self.book {
                Sheets::Xlsx(book) => book.has_1904_epoch(),
                Sheets::Xlsb(book) => book.has_1904_epoch(),
                Sheets::Xls(book) => book.has_1904_epoch(),
                _ => false,
            };
        let margin = page.margin();
        Ok(Content { text: page.into_text(), marks: marks.moved(0, margin), margin })
    }
}

/// The marks of a sheet in an older format. An xlsb file tells only its merged cells.
fn older_marks(book: &mut Sheets<Cursor<&[u8]>>, bytes: &[u8], position: usize) -> Option<Marks> {
    let (merged, marks) = match book {
        Sheets::Xls(book) => (book.merge_cells_by_sheet_id(position).ok()?, xls::marks(bytes, position)),
        Sheets::Xlsb(book) => (book.merge_cells_by_sheet_id(position).ok()?, None),
        _ => return ods::marks(&part(bytes, "styles.xml").unwrap_or_default(), &part(bytes, "content.xml")?, position),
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
    heeds: Heeds,
    marks: &Marks,
    goes_on: &impl Fn(&Page) -> bool,
) -> Result<Page, calamine::XlsxError> {
    let mut page = Page::new(heeds.formats);
    let mut cells = book.worksheet_cells_reader(sheet)?;
    let of_style = |style: &calamine::Style| NumberFormat {
        is_struck: style.font.as_ref().is_some_and(calamine::Font::has_strikethrough),
        ..NumberFormat::of(style.number_format.as_ref().map_or("", |format| &format.format_code))
    };
    let mut formats: Vec<NumberFormat> = cells.styles().iter().filter(|_| heeds.formats).map(of_style).collect();
    settle(formats.iter_mut(), heeds);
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
