//! The zip archive that a modern workbook is.

use super::marks::{Marks, may_have_marks};
use super::xml::{Node, walk};
use crate::error::{Result, ensure};
use crate::import::limits;
use crate::progress::Progress;
use std::borrow::Cow;
use std::io::{Cursor, Read};

pub const ZIP: &[u8] = b"PK\x03\x04";

/// A zip file states each part's time twice. Some mail gateways change only one, which Excel does not mind.
pub fn with_matching_times(bytes: &[u8]) -> Cow<'_, [u8]> {
    // The time and the date take four bytes, at these places in the two headers (PKWARE's APPNOTE, 4.3.7 and 4.3.12).
    const IN_PART: usize = 10;
    const IN_DIRECTORY: usize = 12;
    let mut mended = Cow::Borrowed(bytes);
    let Some(archive) = bytes.starts_with(ZIP).then(|| zip::ZipArchive::new(Cursor::new(bytes)).ok()).flatten() else {
        return mended;
    };
    for entry in (0..archive.len()).filter_map(|index| archive.by_index_data(index).ok()) {
        let [own, listed] =
            [entry.header_start() as usize + IN_PART, entry.central_header_start() as usize + IN_DIRECTORY]
                .map(|at| at..at + 4);
        if let Some((_, time)) = bytes.get(own.clone()).zip(bytes.get(listed)).filter(|(one, other)| one != other) {
            mended.to_mut()[own].copy_from_slice(time);
        }
    }
    mended
}

pub fn part(bytes: &[u8], name: &str) -> Option<String> {
    std::io::read_to_string(zip::ZipArchive::new(Cursor::new(bytes)).ok()?.by_name(name).ok()?).ok()
}

/// Where the sheets of an xlsx file lie.
#[derive(Default)]
pub struct Contents {
    paths: Vec<Option<String>>,
    /// The workbook asks for its formulas to be worked out when it is opened.
    is_stale: bool,
}

impl Contents {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let mut targets = std::collections::BTreeMap::new();
        walk(part(bytes, "xl/_rels/workbook.xml.rels")?.as_bytes(), |node| {
            if let Node::Open(tag) = node {
                targets.extend(tag.attribute("Id").zip(tag.attribute("Target")));
            }
        })
        .ok()?;
        let path = |target: &String| target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into);
        let mut contents = Self::default();
        walk(part(bytes, "xl/workbook.xml")?.as_bytes(), |node| match node {
            Node::Open(tag) if tag.name() == "sheet" => {
                contents.paths.push(tag.attribute("id").and_then(|id| targets.get(&id)).map(path))
            }
            Node::Open(tag) => contents.is_stale |= tag.attribute("fullCalcOnLoad").is_some_and(|flag| flag == "1"),
            _ => {}
        })
        .ok()?;
        Some(contents)
    }

    /// The marks of a sheet, or `None` where it has none or is damaged, which reading its cells will show.
    pub fn marks(&self, bytes: &[u8], position: usize) -> Option<Marks> {
        let path = self.paths.get(position)?.as_ref()?;
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        let has_any = may_have_marks(archive.by_name(path).ok()?);
        Marks::of(archive.by_name(path).ok().filter(|_| has_any)?, self.is_stale)
    }
}

/// Refuses a workbook by the size it declares, which is quick, and then by the size it has.
pub fn check_unpacked_size(file: &str, bytes: &[u8], progress: &Progress) -> Result<()> {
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
