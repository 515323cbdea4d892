//! Opens a file of any format as sheets.

use super::archive::with_matching_times;
use super::marks::Marks;
use super::markup::{self, Exported};
use super::sheet::Sheet;
use super::workbook::{Content, Workbook, is_workbook};
use super::{encoding, overlay, separator};
use crate::error::{Result, ensure, unusable};
use crate::import::{Separator, Source, limits};
use crate::note::Note;
use crate::progress::Progress;
use std::borrow::Cow;
use std::io::Read;

#[derive(Default)]
pub struct Sheets<'a> {
    pub open: Vec<Sheet<'a>>,
    /// The names of all sheets of a workbook, and of those that are hidden.
    pub names: Vec<String>,
    pub hidden: Vec<String>,
    /// Whether the options named the open ones.
    pub are_named: bool,
}

impl<'a> Sheets<'a> {
    /// The sheets that the options name, or else all that are visible and not empty. A text file has one.
    pub fn of(source: &'a Source, progress: &Progress) -> Result<Self> {
        let mut sheets = Self::untouched(source, progress)?;
        let edit = |sheet| overlay::apply(sheet, &source.options, &sheets.names);
        sheets.open = std::mem::take(&mut sheets.open).into_iter().map(edit).collect::<Result<_>>()?;
        Ok(sheets)
    }

    /// Opens a file's sheets without the user's corrections and range.
    pub fn untouched(source: &'a Source, progress: &Progress) -> Result<Self> {
        let mut sheets =
            if is_workbook(&source.bytes) { Self::of_workbook(source, progress)? } else { Self::of_text(source)? };
        sheets.open.retain(|sheet| !sheet.head.is_empty());
        ensure!(!sheets.open.is_empty(), "{} is empty.", source.name);
        Ok(sheets)
    }

    /// Gives the names of the sheets to open, while none is open yet.
    fn choose(&mut self, wanted: Option<&str>) -> Vec<String> {
        let find = |wanted: &str| {
            let by_number = || self.names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            self.names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).cloned()
        };
        let named = wanted
            .and_then(|wanted| find(wanted).map(|name| vec![name]).or_else(|| wanted.split(" + ").map(find).collect()));
        self.are_named = named.is_some();
        named.unwrap_or_else(|| self.names.iter().filter(|name| !self.hidden.contains(name)).cloned().collect())
    }

    fn of_workbook(source: &'a Source, progress: &Progress) -> Result<Self> {
        let file = source.name.as_str();
        let bytes = with_matching_times(&source.bytes);
        let mut book = Workbook::open(file, &bytes, progress)?;
        let mut sheets = Self::default();
        for (name, is_visible) in book.sheets() {
            sheets.hidden.extend((!is_visible).then(|| name.clone()));
            sheets.names.push(name);
        }
        for name in sheets.choose(source.options.sheet.as_deref()) {
            let Content { text, marks, margin } = book.read(&name, source.options.heeds, progress)?;
            sheets
                .open
                .push(Sheet::new(file, text.into(), Separator::Tab, Some(name)).with_marks(marks, margin).with_head()?);
        }
        Ok(sheets)
    }

    fn of_text(source: &'a Source) -> Result<Self> {
        let file = source.name.as_str();
        let (text, guessed) = text_of(source)?;
        let mut sheets = if markup::is_markup(&text) {
            Self::of_markup(source, markup::sheets_of(file, &text)?)?
        } else {
            let separator = source.options.separator.unwrap_or_else(|| separator::detect(&text));
            Self {
                open: vec![Sheet::new(file, separator.prepare(text), separator, None).with_head()?],
                ..Self::default()
            }
        };
        for sheet in &mut sheets.open {
            sheet.notes.extend(
                guessed.map(|name| Note::done(format!("{file} does not state its encoding, and was read as {name}."))),
            );
        }
        Ok(sheets)
    }

    fn of_markup(source: &'a Source, exported: Vec<Exported>) -> Result<Self> {
        let mut sheets =
            Self { names: exported.iter().flat_map(|sheet| sheet.name.clone()).collect(), ..Self::default() };
        let chosen = sheets.choose(source.options.sheet.as_deref());
        for Exported { name, text, merges } in exported {
            if name.as_ref().is_none_or(|name| chosen.contains(name)) {
                let marks = Marks { merges, ..Marks::default() };
                sheets.open.push(
                    Sheet::new(&source.name, text.into(), Separator::Tab, name).with_marks(marks, 0).with_head()?,
                );
            }
        }
        Ok(sheets)
    }
}

/// Unpacked and decoded, with the name of an encoding that had to be guessed.
fn text_of(source: &Source) -> Result<(Cow<'_, str>, Option<&'static str>)> {
    let file = source.name.as_str();
    let label = source.options.encoding.as_deref();
    let (mut text, guessed) = if source.bytes.starts_with(b"\x1f\x8b") {
        let mut bytes = Vec::new();
        let unpacked = flate2::read::MultiGzDecoder::new(&*source.bytes).take(limits::FILE + 1).read_to_end(&mut bytes);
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
    Ok((text, guessed))
}
