//! A slip in a file: the text of a contract, or a sheet of a workbook.

use super::Slip;
use crate::error::{Result, unusable};
use crate::import::Source;
use crate::import::cells::encoding::decode;
use crate::import::cells::markup::is_markup;
use crate::import::cells::opening::Sheets;
use crate::import::cells::sheet::Sheet;
use crate::import::cells::workbook::is_workbook;
use crate::import::tables::heading::says;
use crate::progress::Progress;
use crate::vocabulary::Sense;

impl Slip {
    pub(in crate::import) fn of_sheet(sheet: &Sheet) -> Result<Self> {
        Self::read(&sheet.head.iter().map(|row| row.cells.join("\t")).collect::<Vec<_>>().join("\n"))
    }

    /// Of a workbook's sheets, one whose name says that it is the structure comes first.
    pub fn of(source: &Source, progress: &Progress) -> Result<Self> {
        let in_file = |error| unusable!("{}: {error}", source.name);
        if !is_workbook(&source.bytes) {
            let (text, _) = decode(&source.name, &source.bytes, source.options.encoding.as_deref())?;
            if !is_markup(&text) && !source.name.ends_with(".csv") {
                return Self::read(&text).map_err(in_file);
            }
        }
        let mut sheets = Sheets::of(source, progress)?.open;
        sheets.sort_by_key(|sheet| !sheet.name.as_ref().is_some_and(|name| says(name, Sense::Structure)));
        sheets
            .iter()
            .find_map(|sheet| Self::of_sheet(sheet).ok())
            .map_or_else(|| Self::of_sheet(&sheets[0]).map_err(in_file), Ok)
    }
}
